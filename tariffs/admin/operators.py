"""Operators, what they can charge for, and their price lists."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.admin.base import COLLAPSED, ModelAdmin, TabularInline
from core.admin.coded import CodedAdmin
from core.admin.parties import ADDRESS_FIELDS, PARTY_SEARCH_FIELDS
from core.admin_imports import ImportExportAdmin
from core.i18n import say
from tariffs.models import FeeItem, Operator, OperatorPrice
from tariffs.resources import FeeItemResource, OperatorPriceResource, OperatorResource


class PriceInline(TabularInline):
    model = OperatorPrice
    fields = ("item", "amount", "first_day", "last_day")
    autocomplete_fields = ("item",)
    verbose_name_plural = _("price list")
    tab = True

    def get_queryset(self, request: HttpRequest) -> QuerySet[OperatorPrice]:
        return super().get_queryset(request).select_related("item")


@admin.register(Operator)
class OperatorAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (OperatorResource,)
    list_display = ("name", "code", "city", "vat_id", "bills_here", "successor")
    list_filter = ("bills_here",)
    list_select_related = ("successor",)
    search_fields = (*PARTY_SEARCH_FIELDS, "other_names")
    autocomplete_fields = ("successor",)
    inlines = (PriceInline,)
    fieldsets = (
        (None, {"fields": ("code", "name", *ADDRESS_FIELDS, "email", ("phone", "fault_hotline"))}),
        (
            _("Invoices"),
            {"fields": ("bills_here", "vat_id", ("iban", "bic"), "invoice_prefix", "payment_days", "language")},
        ),
        (
            _("Other names and succession"),
            {"classes": COLLAPSED, "fields": ("other_names", "successor", "succeeded_on")},
        ),
    )


@admin.register(FeeItem)
class FeeItemAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (FeeItemResource,)
    list_display = ("local_name", "code", "commodity", "category", "pricing")
    list_filter = ("commodity", "category", "pricing", "includes_reactive_power")


@admin.register(OperatorPrice)
class OperatorPriceAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (OperatorPriceResource,)
    list_display = ("item", "operator", "amount", "unit", "first_day", "last_day")
    list_filter = (("operator", admin.RelatedOnlyFieldListFilter), "item__category")
    list_select_related = autocomplete_fields = ("operator", "item")
    search_fields = ("operator__name", "operator__code", "item__code", "item__name_de", "item__name_en")
    fields = ("operator", "item", "amount", "first_day", "last_day")

    @admin.display(description=_("unit"))
    def unit(self, price: OperatorPrice) -> str:
        return say(price.item.unit)
