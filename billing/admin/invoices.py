from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import (
    Http404,
    HttpRequest,
    HttpResponse,
    HttpResponseBase,
    HttpResponseRedirect,
)
from django.urls import URLPattern
from django.utils import timezone, translation
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from unfold.contrib.filters.admin import AutocompleteSelectFilter
from unfold.decorators import action
from unfold.widgets import UnfoldAdminSelectWidget

from billing.admin.corrections import start_page
from billing.admin.flags import ReasonForm, flags_panel
from billing.admin.holds import party_link
from billing.admin.postings import clearings_panel
from billing.documents import DamagedDocument, pdf_response, xml_response
from billing.models import Account, Email, Invoice, Payment, Posting
from billing.models.invoices import CONTENT, STANDING
from billing.reports.consumption_list import consumption_sheets, has_consumption_list
from billing.reports.invoice_sheets import invoice_sheets
from billing.reports.journal import issued_in, journal_rows, journal_sheets
from billing.runs.issuing import release_draft
from billing.runs.summary import require_idle
from core.admin.base import ReadOnlyAdmin, refusals_as_messages
from core.admin.display import EMPTY, Panel, admin_url, badge, link, record_link, record_url
from core.admin.forms import DayField
from core.admin.pages import RecordPages
from core.admin.paging import BoundedPaginator
from core.i18n import say
from core.periods import Period
from core.web.downloads import csv_download, xlsx_download
from tariffs.models import Operator


class JournalForm(forms.Form):
    first_day = DayField(label=_("Issued from"), initial=lambda: timezone.localdate().replace(day=1))
    last_day = DayField(label=_("Issued until"), initial=timezone.localdate)
    issuer = forms.ModelChoiceField(
        Operator.objects.all(), label=_("issuer"), required=False, empty_label=_("All"), widget=UnfoldAdminSelectWidget
    )
    kind = forms.ChoiceField(
        label=_("Format"), choices=[("xlsx", "Excel"), ("csv", "CSV")], widget=UnfoldAdminSelectWidget
    )


@admin.register(Invoice)
class InvoiceAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("name", "state", "issuer", "recipient", "contract", "days", "net", "gross", "day")
    list_filter = ("status", "kind", "run", ("issuer", AutocompleteSelectFilter))
    list_filter_submit = True
    list_select_related = ("issuer", "recipient", "contract")
    search_fields = (
        "number",
        "recipient__name",
        "recipient__code",
        "contract__number",
        "contract__metering_point__code",
    )
    show_full_result_count = False
    paginator = BoundedPaginator
    list_before_template = "admin/includes/bounded_list.html"
    actions = ("export",)
    actions_list = ("journal",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Invoice]:
        return Invoice.objects.defer(*CONTENT).prefetch_related("cancellation")

    @admin.display(description=_("invoice"), ordering="number")
    def name(self, invoice: Invoice) -> str:
        return str(invoice)

    @admin.display(description=_("status"), ordering="status")
    def state(self, invoice: Invoice) -> str:
        if invoice.is_cancelled or invoice.cancels_id:
            return badge(_("Cancelled") if invoice.is_cancelled else Invoice.Kind.CANCELLATION, "danger")
        return badge(Invoice.Status(invoice.status), "success" if invoice.is_issued else "warning")

    @admin.display(description=_("service period"), ordering="last_day")
    def days(self, invoice: Invoice) -> str:
        return format_html(
            '<span class="whitespace-nowrap">{} –</span> <span class="whitespace-nowrap">{}</span>',
            say(invoice.first_day),
            say(invoice.last_day),
        )

    @admin.display(description=_("Date"), ordering="issue_date")
    def day(self, invoice: Invoice) -> str:
        return say(invoice.issue_date) or EMPTY

    @admin.action(description=_("Export with their lines to Excel"), permissions=["view"])
    def export(self, request: HttpRequest, invoices: QuerySet[Invoice]) -> HttpResponseBase | None:
        with refusals_as_messages(request):
            return xlsx_download(str(self.opts.verbose_name_plural), invoice_sheets(invoices))
        return None

    @action(description=_("Journal for bookkeeping"), icon="download", permissions=["view"])
    def journal(self, request: HttpRequest) -> HttpResponse:
        form = JournalForm(request.POST if request.method == "POST" else None)

        def perform() -> Any:
            first_day, last_day, issuer, kind = map(form.cleaned_data.get, ("first_day", "last_day", "issuer", "kind"))
            invoices, name = issued_in(Period.of(first_day, last_day), issuer), f"journal-{first_day}-{last_day}"
            if kind == "xlsx":
                return xlsx_download(name, journal_sheets(invoices))
            return csv_download(name, journal_rows(invoices))

        text = _("The invoices and cancellations issued on these days, by component and tax rate.")
        if form.is_valid():  # a CSV file is streamed, so it cannot pass through `confirm`
            with refusals_as_messages(request):
                return perform()
            return HttpResponseRedirect(request.path)
        return self.confirm(request, None, title=_("Download"), text=text, form=form, perform=perform)

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("pdf", "xml", "consumption", "discard", "release", "correct"), *super().get_urls()]

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        invoice, may = self.record_or_404(request, object_id), request.user.has_perm
        is_standing = invoice.is_issued and not (invoice.cancels_id or invoice.is_cancelled)
        hold_reasons = [str(hold) for hold in invoice.holds.all()]
        offered = {
            "xml": (_("Download XML"), invoice.is_issued),
            "consumption": (_("Consumption by day"), has_consumption_list(invoice)),
            "release": (_("Release the draft"), hold_reasons and may("billing.issue_run")),
            "correct": (_("Cancel or correct"), is_standing and may("billing.add_correction")),
            "discard": (_("Discard the draft"), _may_discard(request, invoice)),
        }
        panels = [
            flags_panel(invoice, may_close=may("billing.change_invoiceflag")),
            self._money_panel(request, invoice),
        ]
        return self.record_page(
            request,
            invoice,
            "admin/billing/invoice/page.html",
            status=self.state(invoice),
            links=list(_links(invoice)),
            hold_reasons=hold_reasons,
            panels=list(filter(None, panels)),
            pdf_url=record_url(invoice, "pdf"),
            buttons=[(label, record_url(invoice, page)) for page, (label, is_offered) in offered.items() if is_offered],
        )

    def _money_panel(self, request: HttpRequest, invoice: Invoice) -> Panel | None:
        posting = getattr(invoice, "posting", None)
        if not posting or invoice.cancels_id or not self.may(request, "view", Payment):
            return None
        links = [record_link(each, each.get_stage_display()) for each in invoice.reminders.order_by("stage")]
        if self.may(request, "add", Payment) and not invoice.is_cancelled:
            links.append(link(admin_url(Payment, "add", invoice=invoice.pk), _("Enter a payment")))
        if self.may(request, "add", Posting) and posting.open_amount > 0:
            links.append(link(record_url(posting, "write_off"), _("Write off")))
        if self.may(request, "view", Account):
            links.append(record_link(Account(pk=invoice.recipient_id), _("open items")))
        return clearings_panel(posting, links)

    def correct_view(self, request: HttpRequest, invoice: Invoice) -> HttpResponse:
        return start_page(self, request, invoice)

    def release_view(self, request: Any, invoice: Invoice) -> HttpResponse:
        self.require(request, "billing.issue_run")
        form = ReasonForm(request.POST if request.method == "POST" else None)

        def perform() -> str:
            release_draft(invoice, user=request.user, **form.cleaned_data)
            return str(_("The draft is released. It is issued with the rest of its run."))

        text = " ".join(map(str, invoice.holds.all()))
        return self.confirm(request, invoice, title=_("Release the draft"), text=text, form=form, perform=perform)

    def xml_view(self, request: HttpRequest, invoice: Invoice) -> HttpResponse:
        if not invoice.is_issued:
            raise Http404
        with refusals_as_messages(request):
            return xml_response(invoice)
        return HttpResponseRedirect(record_url(invoice))

    def consumption_view(self, request: HttpRequest, invoice: Invoice) -> HttpResponseBase:
        if not has_consumption_list(invoice):
            raise Http404
        with refusals_as_messages(request), translation.override(invoice.language):
            return xlsx_download(f"{_('Consumption by day')} {invoice.number}", consumption_sheets(invoice))
        return HttpResponseRedirect(record_url(invoice))

    def pdf_view(self, request: HttpRequest, invoice: Invoice) -> HttpResponse:
        try:
            return pdf_response(invoice)
        except DamagedDocument as refusal:
            messages.error(request, say(refusal.reason))
            return HttpResponseRedirect(record_url(invoice))

    def discard_view(self, request: HttpRequest, invoice: Invoice) -> HttpResponse:
        if not _may_discard(request, invoice):
            raise PermissionDenied

        def perform() -> HttpResponse:
            require_idle(invoice.run)
            invoice.delete()
            messages.success(request, _("The draft is discarded."))
            return HttpResponseRedirect(record_url(invoice.run))

        text = _("The rest of the run can then be issued without it. The next drafting brings it back.")
        return self.confirm(request, invoice, title=_("Discard the draft"), text=text, perform=perform, danger=True)


def _may_discard(request: HttpRequest, invoice: Invoice) -> bool:
    return not invoice.is_issued and request.user.has_perm("billing.change_run")


def _replacements(cancelled: Invoice) -> QuerySet[Invoice]:
    is_part_payment = Q(kind=Invoice.Kind.PART_PAYMENT)
    return Invoice.objects.filter(
        STANDING,
        is_part_payment if cancelled.kind == Invoice.Kind.PART_PAYMENT else ~is_part_payment,
        source=cancelled.source,
        subject_id=cancelled.subject_id,
        first_day__lte=cancelled.last_day,
        last_day__gte=cancelled.first_day,
        pk__gt=cancelled.cancellation.pk,
    ).defer(*CONTENT)


def _links(invoice: Invoice) -> Iterator[tuple[object, str]]:
    yield _("billing run"), record_link(invoice.run)
    yield _("recipient"), party_link(invoice.recipient)
    related = {
        _("contract"): invoice.contract,
        _("cancels"): invoice.cancels,
        _("Cancelled by"): getattr(invoice, "cancellation", None),
    }
    yield from ((label, record_link(record)) for label, record in related.items() if record)
    if invoice.is_cancelled:
        yield from ((_("Replaced by"), record_link(each)) for each in _replacements(invoice))
    if invoice.release_reason:
        yield _("released by"), f"{invoice.released_by or EMPTY}: {invoice.release_reason}"
    if email := invoice.emails.first():
        yield _("e-mail"), record_link(email, Email.State(email.state))
