from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.widgets import UnfoldAdminTextInputWidget

from billing.invoices.flags import close_flags
from billing.models import Correction, Invoice, InvoiceFlag
from billing.models.invoices import CONTENT_OF_INVOICE
from core.admin.base import ReadOnlyAdmin
from core.admin.display import Panel, admin_url, badge, link, record_link, record_url
from core.admin.pages import RecordPages
from core.i18n import say


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("reason"), max_length=300, widget=UnfoldAdminTextInputWidget)


def flag_state(flag: InvoiceFlag) -> str:
    if flag.closed_at is None:
        return badge(_("Open"), "warning")
    return format_html("{} {}", badge(_("Accepted")), flag.reason) if flag.reason else badge(_("Corrected"), "success")


def flags_panel(invoice: Invoice, *, may_close: bool) -> Panel | None:
    rows = [
        (
            say(flag.raised_at),
            str(flag),
            flag_state(flag),
            link(record_url(flag, "accept"), _("Leave it as it is")) if may_close and not flag.closed_at else "",
        )
        for flag in invoice.flags.all()
    ]
    return Panel(_("Changes since it was issued"), (_("raised at"), _("cause"), _("state"), ""), rows) if rows else None


@admin.register(InvoiceFlag)
class InvoiceFlagAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("invoice_link", "recipient", "text", "raised_at", "state")
    list_display_links = None
    list_filter = (("closed_at", admin.EmptyFieldListFilter), "cause")
    search_fields = ("invoice__number", "invoice__recipient__name", "invoice__contract__number")
    actions_list = ("correct",)

    @action(
        description=_("Correct all that are open"),
        icon="published_with_changes",
        permissions=["billing.add_correction"],
    )
    def correct(self, request: HttpRequest) -> HttpResponse:
        return HttpResponseRedirect(admin_url(Correction, "add"))

    def get_queryset(self, request: HttpRequest) -> QuerySet[InvoiceFlag]:
        return InvoiceFlag.objects.select_related("invoice__recipient").defer(*CONTENT_OF_INVOICE)

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("accept"), *super().get_urls()]

    @admin.display(description=_("invoice"), ordering="invoice__number")
    def invoice_link(self, flag: InvoiceFlag) -> str:
        return record_link(flag.invoice)

    @admin.display(description=_("recipient"))
    def recipient(self, flag: InvoiceFlag) -> str:
        return flag.invoice.recipient.name

    @admin.display(description=_("cause"), ordering="cause")
    def text(self, flag: InvoiceFlag) -> str:
        return format_html('<span class="block whitespace-normal">{}</span>', str(flag))

    @admin.display(description=_("state"), ordering="closed_at")
    def state(self, flag: InvoiceFlag) -> str:
        return flag_state(flag)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return HttpResponseRedirect(record_url(self.record_or_404(request, object_id).invoice))

    def accept_view(self, request: Any, flag: InvoiceFlag) -> HttpResponse:
        self.require(request, "billing.change_invoiceflag")
        form = ReasonForm(request.POST if request.method == "POST" else None)

        def perform() -> str:
            close_flags(InvoiceFlag.objects.filter(pk=flag.pk), user=request.user, **form.cleaned_data)
            return str(_("The invoice stays as it is."))

        return self.confirm(
            request, flag.invoice, title=_("Leave it as it is"), text=str(flag), form=form, perform=perform
        )
