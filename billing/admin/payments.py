from typing import Any

from django.contrib import admin
from django.contrib.admin.views.autocomplete import AutocompleteJsonView
from django.db.models import Q
from django.http import HttpRequest
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from billing.models import Payment
from billing.resources import PaymentResource
from core.admin.base import ModelAdmin
from core.admin_imports import ImportExportAdmin
from core.i18n import say_euros


def describe(invoice: Any) -> str:
    """The number alone is not enough, since each issuer counts from 1."""
    return f"{invoice} · {invoice.recipient} → {invoice.issuer} · {say_euros(invoice.gross)}"


class InvoiceSearch(AutocompleteJsonView):
    def get_queryset(self) -> Any:
        # A number's digits also occur in metering point IDs, so matches by number come first.
        found = super().get_queryset().alias(by_number=Q(number__icontains=self.term.strip()))
        return found.select_related("issuer", "recipient").order_by("-by_number", "-pk")

    def serialize_result(self, obj: Any, to_field_name: str) -> dict[str, str]:
        return {"id": str(obj.pk), "text": describe(obj)}


@admin.register(Payment)
class PaymentAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (PaymentResource,)
    fields = ("invoice", "day", "amount", "reference")
    list_display = ("day", "invoice", "issuer", "payer", "amount", "reference")
    list_select_related = ("invoice__issuer", "invoice__recipient")
    search_fields = ("invoice__number", "invoice__issuer__name", "invoice__recipient__name", "reference")
    autocomplete_fields = ("invoice",)
    date_hierarchy = "day"

    def get_urls(self) -> list[URLPattern]:
        search = self.admin_site.admin_view(InvoiceSearch.as_view(admin_site=self.admin_site))
        return [path("invoices/", search, name="billing_payment_invoices"), *super().get_urls()]

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        field: Any = super().formfield_for_foreignkey(db_field, request, **options)
        field.label_from_instance, field.widget.url_name = describe, "%s:billing_payment_invoices"
        return field

    @admin.display(description=_("issuer"), ordering="invoice__issuer__name")
    def issuer(self, payment: Payment) -> Any:
        return payment.invoice.issuer

    @admin.display(description=_("payer"), ordering="invoice__recipient__name")
    def payer(self, payment: Payment) -> Any:
        return payment.invoice.recipient
