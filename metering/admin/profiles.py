from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from core.admin.base import ModelAdmin, TabularInline
from core.admin.coded import CodedAdmin
from core.admin.display import Panel, admin_url, link
from core.admin_imports import ImportExportAdmin
from core.i18n import say
from metering.models import LoadProfile, LoadProfileWeight
from metering.resources import LoadProfileResource, LoadProfileWeightResource


class MonthlyWeightInline(TabularInline):
    model = LoadProfileWeight
    fields = ("month", "weight")
    max_num = 12


@admin.register(LoadProfile)
class LoadProfileAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (LoadProfileResource,)
    list_display = ("local_name", "code", "shape", "note")
    list_filter = ("shape",)

    def get_inlines(self, request: HttpRequest, obj: LoadProfile | None) -> list[Any]:
        return [MonthlyWeightInline] if obj and obj.shape == LoadProfile.Shape.MONTHLY else []

    def get_readonly_fields(self, request: HttpRequest, obj: LoadProfile | None = None) -> tuple[str, ...]:
        return ("shape",) if obj and obj.weights.exists() else ()

    def get_panels(self, request: HttpRequest, record: LoadProfile) -> list[Panel]:
        if record.shape != LoadProfile.Shape.DAILY:
            return []
        days = list(record.weights.exclude(day=None).order_by("day").values_list("day", flat=True))
        rows = [(len(days), say(days[0]), say(days[-1]))] if days else []
        everything = link(admin_url(LoadProfileWeight, profile__id__exact=record.pk), _("Show all"))
        headers = (pgettext("count", "days"), _("first day"), _("last day"))
        return [Panel(_("load profile weights"), headers, rows, [everything])]


@admin.register(LoadProfileWeight)
class LoadProfileWeightAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (LoadProfileWeightResource,)
    list_display = ("profile", "month", "day", "weight")
    list_filter = list_select_related = ("profile",)
    search_fields = ("profile__code", "profile__name_de", "profile__name_en")
