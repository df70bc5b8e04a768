from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from billing.models import Payment
from billing.resources import PaymentResource
from core.admin.base import ModelAdmin
from core.admin_imports import ImportExportAdmin


@admin.register(Payment)
class PaymentAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (PaymentResource,)
    fields = ("invoice", "day", "amount", "reference")
    list_display = ("day", "invoice", "issuer", "payer", "amount", "reference")
    list_select_related = ("invoice__issuer", "invoice__recipient")
    search_fields = ("invoice__number", "invoice__issuer__name", "invoice__recipient__name", "reference")
    autocomplete_fields = ("invoice",)
    date_hierarchy = "day"

    @admin.display(description=_("issuer"), ordering="invoice__issuer__name")
    def issuer(self, payment: Payment) -> Any:
        return payment.invoice.issuer

    @admin.display(description=_("payer"), ordering="invoice__recipient__name")
    def payer(self, payment: Payment) -> Any:
        return payment.invoice.recipient
