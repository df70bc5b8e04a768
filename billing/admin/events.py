"""One-off charges, balancing days and curtailments, as lists and on a contract's page."""

from typing import ClassVar

from django.contrib import admin
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from billing.models import BalancingDay, BilledCharge, Charge, Curtailment, Invoice
from billing.resources import BalancingDayResource, ChargeResource, CurtailmentResource
from core.admin.base import COLLAPSED, ModelAdmin, StackedInline, TabularInline
from core.admin.frozen import FreezingAdmin
from core.admin_imports import ImportExportAdmin
from core.text import Text
from tariffs.vocabulary import MONTHLY_FEES

ONE_OFF_ITEMS = {"item": ~Q(category__in=MONTHLY_FEES)}
CONTRACT_SEARCH_FIELDS = ("contract__number", "contract__customer__name", "contract__metering_point__code")
IS_INVOICED = Exists(BilledCharge.objects.filter(charge=OuterRef("pk"), invoice__status=Invoice.Status.ISSUED))
RARE_CHARGE_FIELDS = (_("More"), {"classes": COLLAPSED, "fields": ("description", "free_reason", "instalments")})


class OpenChargeInline(StackedInline):
    """Invoiced charges are listed below the form, where they cannot be edited."""

    model = Charge
    choice_filters: ClassVar = ONE_OFF_ITEMS
    fieldsets = ((None, {"fields": (("day", "item"), ("quantity", "price"))}), RARE_CHARGE_FIELDS)
    verbose_name_plural = _("open charges")
    tab = True

    def get_queryset(self, request: HttpRequest) -> QuerySet[Charge]:
        return super().get_queryset(request).filter(~IS_INVOICED).select_related("item")


class BalancingDayInline(TabularInline):
    model = BalancingDay
    tab = True


class CurtailmentInline(TabularInline):
    model = Curtailment
    tab = True


@admin.register(Charge)
class ChargeAdmin(ImportExportAdmin, FreezingAdmin):
    resource_classes = (ChargeResource,)
    list_display = ("item", "day", "contract", "description", "quantity", "price", "invoiced")
    list_filter = ("item__category",)
    list_select_related = ("item", "contract")
    search_fields = (*CONTRACT_SEARCH_FIELDS, "item__name_de", "item__name_en", "description")
    autocomplete_fields = ("contract",)
    choice_filters: ClassVar = ONE_OFF_ITEMS
    date_hierarchy = "day"
    ordering = ("-day", "-pk")
    fieldsets = ((None, {"fields": ("contract", "day", "item", "quantity", "price")}), RARE_CHARGE_FIELDS)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Charge]:
        return super().get_queryset(request).annotate(on_issued_invoice=IS_INVOICED)

    def why_frozen(self, record: Charge) -> Text | None:
        return Text("This charge is on an issued invoice and cannot change.") if record.is_invoiced else None

    @admin.display(description=_("invoiced"), boolean=True, ordering="on_issued_invoice")
    def invoiced(self, charge: Charge) -> bool:
        return charge.on_issued_invoice  # type: ignore[attr-defined]


@admin.register(BalancingDay)
class BalancingDayAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (BalancingDayResource,)
    list_display = fields = ("contract", "day")
    list_select_related = autocomplete_fields = ("contract",)
    search_fields = CONTRACT_SEARCH_FIELDS
    date_hierarchy = "day"


@admin.register(Curtailment)
class CurtailmentAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (CurtailmentResource,)
    list_display = fields = ("contract", "day", "capacity", "notice")
    list_filter = ("notice",)
    list_select_related = autocomplete_fields = ("contract",)
    search_fields = CONTRACT_SEARCH_FIELDS
    date_hierarchy = "day"
