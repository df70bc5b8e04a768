from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.admin.base import ModelAdmin
from core.admin.coded import CodedAdmin
from core.admin_imports import ImportExportAdmin
from core.i18n import say
from core.text import Month
from tariffs.models import CalorificDistrict, MarketArea, Municipality, NetworkArea, PublishedCalorificValue
from tariffs.resources import (
    CalorificDistrictResource,
    MarketAreaResource,
    MunicipalityResource,
    NetworkAreaResource,
    PublishedCalorificValueResource,
)


@admin.register(MarketArea)
class MarketAreaAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (MarketAreaResource,)


@admin.register(NetworkArea)
class NetworkAreaAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (NetworkAreaResource,)
    list_display = ("local_name", "code", "market_area")
    list_filter = ("market_area",)


@admin.register(Municipality)
class MunicipalityAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (MunicipalityResource,)


@admin.register(CalorificDistrict)
class CalorificDistrictAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (CalorificDistrictResource,)


@admin.register(PublishedCalorificValue)
class PublishedCalorificValueAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (PublishedCalorificValueResource,)
    list_display = ("month_text", "market_area", "district", "value")
    list_filter = ("market_area", "district")
    list_select_related = ("market_area", "district")
    search_fields = ("market_area__name_de", "market_area__name_en", "district__code", "district__name_de")
    autocomplete_fields = ("district",)
    date_hierarchy = "month"

    @admin.display(description=_("month"), ordering="month")
    def month_text(self, value: PublishedCalorificValue) -> str:
        return say(Month(value.month))
