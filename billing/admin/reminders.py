import io
import zipfile
from itertools import islice
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldBooleanWidget

from billing.models import Reminder
from billing.models.invoices import CONTENT
from billing.receivables.dunning.printing import reminder_pdf
from billing.receivables.reminders import due_reminders, party_ranges, start_reminding
from core import jobs
from core.admin.base import ReadOnlyAdmin, refusals_as_messages
from core.admin.display import Panel, admin_url, link, record_link, record_url
from core.admin.pages import RecordPages
from core.i18n import say, say_euros
from core.refusals import Refusal
from core.text import Text
from core.web.downloads import download

PREVIEWED, MOST_PRINTED = 200, 500


class RemindingForm(forms.Form):
    without_unknown_fees = forms.BooleanField(
        label=_("Where the fee is not at hand, remind without a fee"), required=False, widget=UnfoldBooleanWidget
    )


@admin.register(Reminder)
class ReminderAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("__str__", "stage", "recipient", "issuer", "day", "due_date", "amount")
    list_filter = ("stage",)
    list_select_related = ("recipient", "issuer")
    search_fields = ("recipient__name", "recipient__code", "contract__number", "invoices__number")
    date_hierarchy = "day"
    fields = readonly_fields = ("stage", "recipient", "issuer", "contract", "day", "due_date", "amount")
    actions = ("download",)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.add_reminder")

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("pdf"), *super().get_urls()]

    def get_hint(self, request: HttpRequest, record: Reminder) -> Any:
        return (
            _("Post this as a registered letter. An e-mail is not enough.")
            if record.printed_data.get("dispatch")
            else ""
        )

    def get_panels(self, request: HttpRequest, record: Reminder) -> list[Panel]:
        invoices = record.invoices.defer(*CONTENT)[:PREVIEWED]
        rows = [(record_link(each), say(each.due_date), say_euros(each.open_amount)) for each in invoices]
        links = [link(record_url(record, "pdf"), _("Download PDF"))]
        return [Panel(_("invoices"), (_("invoice"), _("due date"), _("open")), rows, links, figures_from=2)]

    def pdf_view(self, request: HttpRequest, reminder: Reminder) -> HttpResponseBase:
        return download(f"{reminder}.pdf", reminder_pdf(reminder))

    @admin.action(description=_("Download their PDFs"), permissions=["view"])
    def download(self, request: HttpRequest, reminders: QuerySet[Reminder]) -> HttpResponseBase | None:
        with refusals_as_messages(request):
            if reminders.count() > MOST_PRINTED:
                raise Refusal(Text("Download at most {limit} at once. Narrow the filter.", limit=MOST_PRINTED))
            with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
                for reminder in reminders:
                    archive.writestr(f"{reminder}.pdf", reminder_pdf(reminder))
            return download(f"{self.opts.verbose_name_plural}.zip", content.getvalue())
        return None

    def add_view(self, request: Any, *args: Any, **options: Any) -> HttpResponse:
        self.require(request, "billing.add_reminder")
        today, form = timezone.localdate(), RemindingForm(request.POST if request.method == "POST" else None)

        def perform() -> HttpResponse:
            jobs.enqueue(start_reminding(today=today, user=request.user, **form.cleaned_data))
            self.message_user(request, _("The reminders are being written. They appear here in a moment."))
            return HttpResponseRedirect(admin_url(Reminder))

        found = (due for ids in party_ranges(today) for due in due_reminders(today, (ids["first_id"], ids["last_id"])))
        rows = [
            (
                due.invoices[0].recipient.name,
                say([invoice.number for invoice in due.invoices[:5]]),
                dict(Reminder.STAGES)[due.stage],
                say(due.refusal.reason) if due.refusal else say_euros(due.fee),
                say_euros(due.amount),
            )
            for due in islice(found, PREVIEWED)
        ]
        headers = (_("recipient"), _("invoices"), _("stage"), _("Reminder fee"), _("open"))
        note = _("More are due than are shown here.") if len(rows) == PREVIEWED else ""
        text = _("Enter the latest payments first. Each reminder gives two weeks, and the next follows after them.")
        preview = Panel(_("Preview"), headers, rows, note=note, figures_from=4)
        panels = [preview if rows else Panel(_("Preview"), note=_("No reminder is due today."))]
        return self.confirm(
            request, None, title=_("Write the reminders"), text=text, form=form, panels=panels, perform=perform
        )
