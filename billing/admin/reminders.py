import io
import zipfile
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldBooleanWidget

from billing.admin.reminder_runs import SHOWN, account_link, cut_note, outcome_panel, preview_panels, summary
from billing.models import Reminder
from billing.receivables.dunning.printing import letter_pdf
from billing.receivables.reminders import REMINDING, result_of, start_reminding, to_be_posted
from core import jobs
from core.admin.base import ReadOnlyAdmin, refusals_as_messages
from core.admin.display import EMPTY, Panel, admin_url, badge, link, record_link, record_url
from core.admin.pages import RecordPages
from core.admin.progress import job_view, progress_response
from core.db.bulk import id_list
from core.i18n import say, say_euros
from core.models import Job
from core.models.jobs import JobState
from core.refusals import Refusal
from core.text import Text
from core.web.downloads import download

MOST_PRINTED = 500


class RemindingForm(forms.Form):
    without_unknown_fees = forms.BooleanField(
        label=_("Where the fee is not at hand, remind without a fee"), required=False, widget=UnfoldBooleanWidget
    )


class PostFilter(admin.SimpleListFilter):
    title = _("by post")
    parameter_name = "post"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("due", _("To be posted")), ("registered", _("To be posted as a registered letter"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Reminder]) -> QuerySet[Reminder]:
        if not self.value():
            return queryset
        due = queryset.filter(to_be_posted())
        return due.filter(stage=Reminder.STAGES[-1][0]) if self.value() == "registered" else due


@admin.register(Reminder)
class ReminderAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("__str__", "stage", "recipient", "issuer", "day", "due_date", "amount", "post")
    list_filter = (PostFilter, "stage")
    search_fields = ("recipient__name", "recipient__code", "contract__number", "items__posting__number")
    date_hierarchy = "day"
    fields = readonly_fields = ("stage", "account", "issuer", "contract", "day", "due_date", "amount", "post")
    actions = ("download", "mark_posted")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.add_reminder")

    def has_post_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.change_reminder")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Reminder]:
        return Reminder.objects.select_related("recipient", "issuer").annotate(must_be_posted=to_be_posted())

    def get_urls(self) -> list[URLPattern]:
        runs = [
            path(f"run/<int:job_id>/{page}/", self.admin_site.admin_view(view), name=f"billing_reminder_{page}")
            for page, view in (("result", self.result_view), ("progress", self.progress_view))
        ]
        return [*runs, *self.record_pages("pdf"), *super().get_urls()]

    @admin.display(description=_("recipient"))
    def account(self, reminder: Reminder) -> str:
        return account_link(reminder.recipient_id, str(reminder.recipient))

    @admin.display(description=_("by post"), ordering="posted_on")
    def post(self, reminder: Any) -> str:
        if not reminder.must_be_posted:
            return say(reminder.posted_on) or EMPTY
        is_registered = reminder.printed_data.get("dispatch")
        return badge(Text("Registered letter"), "danger") if is_registered else badge(_("To be posted"), "warning")

    def get_hint(self, request: HttpRequest, record: Reminder) -> Any:
        is_due = record.printed_data.get("dispatch") and not record.posted_on
        return _("Post this as a registered letter. An e-mail is not enough.") if is_due else ""

    def get_panels(self, request: HttpRequest, record: Reminder) -> list[Panel]:
        items = record.items.exclude(stage=None).select_related("posting")
        rows = [
            (record_link(i.posting), say(i.posting.due_date), i.get_stage_display(), say_euros(i.posting.open_amount))
            for i in items[:SHOWN]
        ]
        links = [link(record_url(record, "pdf"), _("Download PDF"))]
        headers = (_("open item"), _("due date"), _("stage"), _("open"))
        return [Panel(_("open items"), headers, rows, links, cut_note(len(rows), items.count()), figures_from=3)]

    def pdf_view(self, request: HttpRequest, reminder: Reminder) -> HttpResponseBase:
        return download(f"{reminder}.pdf", letter_pdf(reminder))

    @admin.action(description=_("Download their PDFs"), permissions=["view"])
    def download(self, request: HttpRequest, reminders: QuerySet[Reminder]) -> HttpResponseBase | None:
        with refusals_as_messages(request):
            if reminders.count() > MOST_PRINTED:
                raise Refusal(Text("Download at most {limit} at once. Narrow the filter.", limit=MOST_PRINTED))
            with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
                for reminder in reminders:
                    archive.writestr(f"{reminder}.pdf", letter_pdf(reminder))
            return download(f"{self.opts.verbose_name_plural}.zip", content.getvalue())
        return None

    @admin.action(description=_("Note as posted today"), permissions=["post"])
    def mark_posted(self, request: HttpRequest, reminders: QuerySet[Reminder]) -> None:
        chosen = Reminder.objects.filter(pk__in=id_list(reminders.values_list("pk", flat=True)), posted_on=None)
        count = chosen.update(posted_on=timezone.localdate())
        level = messages.SUCCESS if count else messages.WARNING
        self.message_user(request, say(Text("Reminders noted as posted: {count}.", count=count)), level)

    def add_view(self, request: Any, *args: Any, **options: Any) -> HttpResponse:
        self.require(request, "billing.add_reminder")
        today, form = timezone.localdate(), RemindingForm(request.POST if request.method == "POST" else None)

        def perform() -> HttpResponse:
            jobs.enqueue(job := start_reminding(today=today, user=request.user, **form.cleaned_data))
            return HttpResponseRedirect(_run_url(job, "result"))

        latest = Job.objects.filter(kind=REMINDING.code).first()
        links = [link(_run_url(latest, "result"), _("Result of the latest run"))] if latest else []
        panels = [] if form.is_bound else preview_panels(today, links)
        text = _("Enter the latest payments first. Each reminder gives two weeks, and the next follows after them.")
        return self.confirm(
            request, None, title=_("Write the reminders"), text=text, form=form, panels=panels, perform=perform
        )

    def result_view(self, request: HttpRequest, job_id: int) -> HttpResponse:
        job = self._job_or_404(request, job_id)
        view, tallies = job_view(job, _run_url(job, "progress")), result_of(job)
        links = [
            link(admin_url(Reminder, day=job.arguments["today"]), _("Reminders of that day")),
            link(admin_url(Reminder, post="due"), _("To be posted")),
        ]
        progress = job.progress()
        is_done = progress.state is JobState.DONE
        # A run of release 0.1 has kept no counts.
        hint = say(summary(tallies)) if is_done and (tallies or not progress.steps) else ""
        panels = [outcome_panel(str(_("result") if is_done else _("So far")), tallies, links)]
        title = say(Text("Reminder run of {day}", day=timezone.localdate(job.started_at)))
        context = {"title": title, "job": view, "hint": hint, "panels": panels}
        return self.record_page(request, None, "admin/billing/reminder_result.html", **context)

    def progress_view(self, request: HttpRequest, job_id: int) -> HttpResponse:
        return progress_response(self._job_or_404(request, job_id))

    def _job_or_404(self, request: HttpRequest, job_id: int) -> Job:
        if not self.has_view_permission(request):
            raise PermissionDenied
        return get_object_or_404(Job, pk=job_id, kind=REMINDING.code)


def _run_url(job: Job, page: str) -> str:
    return reverse(f"admin:billing_reminder_{page}", args=[job.pk])
