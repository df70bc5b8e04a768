from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from unfold.contrib.filters.admin import AutocompleteSelectFilter

from billing.admin.flags import flags_panel
from billing.admin.holds import party_link
from billing.documents import DamagedDocument, pdf_response
from billing.invoice_sheets import invoice_sheets
from billing.models import Invoice, Payment
from billing.runs.summary import require_idle
from core.admin.base import ReadOnlyAdmin, refusals_as_messages
from core.admin.display import admin_url, badge, link, record_link, record_url, xlsx_download
from core.admin.pages import RecordPages
from core.i18n import say, say_euros
from core.money import ZERO


@admin.register(Invoice)
class InvoiceAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("name", "state", "issuer", "recipient", "contract", "days", "net", "gross", "issue_date")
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
    actions = ("export",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Invoice]:
        return Invoice.objects.defer("printed_data")

    @admin.display(description=_("invoice"), ordering="number")
    def name(self, invoice: Invoice) -> str:
        return str(invoice)

    @admin.display(description=_("status"), ordering="status")
    def state(self, invoice: Invoice) -> str:
        return badge(Invoice.Status(invoice.status), "success" if invoice.is_issued else "warning")

    @admin.display(description=_("service period"), ordering="last_day")
    def days(self, invoice: Invoice) -> str:
        return format_html(
            '<span class="whitespace-nowrap">{} –</span> <span class="whitespace-nowrap">{}</span>',
            say(invoice.first_day),
            say(invoice.last_day),
        )

    @admin.action(description=_("Export with their lines to Excel"), permissions=["view"])
    def export(self, request: HttpRequest, invoices: QuerySet[Invoice]) -> HttpResponseBase | None:
        with refusals_as_messages(request):
            return xlsx_download(str(self.opts.verbose_name_plural), invoice_sheets(invoices))
        return None

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("pdf", "discard"), *super().get_urls()]

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        invoice = self.record_or_404(request, object_id)
        links = [(_("billing run"), record_link(invoice.run)), (_("recipient"), party_link(invoice.recipient))]
        if invoice.contract:
            links.append((_("contract"), record_link(invoice.contract)))
        if invoice.is_issued and self.may(request, "view", Payment):
            paid = say_euros(sum(payment.amount for payment in invoice.payments.all()) or ZERO)
            links.append((_("Paid"), link(admin_url(Payment, invoice__id__exact=invoice.pk), paid)))
        if invoice.is_issued and self.may(request, "add", Payment):
            links.append((_("payment received"), link(admin_url(Payment, "add", invoice=invoice.pk), _("Enter"))))
        return self.record_page(
            request,
            invoice,
            "admin/billing/invoice/page.html",
            status=self.state(invoice),
            links=links,
            panels=list(
                filter(None, [flags_panel(invoice, may_close=request.user.has_perm("billing.change_invoiceflag"))])
            ),
            pdf_url=record_url(invoice, "pdf"),
            discard_url=record_url(invoice, "discard"),
            may_discard=_may_discard(request, invoice),
        )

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
