from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.admin.base import ModelAdmin, StackedInline, TabularInline
from core.admin.coded import CodedAdmin
from core.admin.display import right_aligned
from core.admin_imports import ImportExportAdmin
from core.i18n import say
from core.money import trimmed
from tariffs.admin.marks import missing_mark, source_remark
from tariffs.models import Levy, LevyRate, VatRate, VatTreatment
from tariffs.resources import LevyRateResource, LevyResource, VatRateResource, VatTreatmentResource
from tariffs.vocabulary import LevyBase


class LevyRateInline(StackedInline):
    model = LevyRate
    fields = (("first_day", "last_day"), "rate", ("legal_basis", "standing"), "note")


@admin.register(Levy)
class LevyAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (LevyResource,)
    list_display = ("local_name", "code", "commodity", "municipality")
    list_filter = ("commodity",)
    list_select_related = ("municipality",)
    inlines = (LevyRateInline,)


@admin.register(LevyRate)
class LevyRateAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (LevyRateResource,)
    list_display = ("levy", "first_day", "last_day", "figure", "unit", "legal_basis", "remark")
    list_filter = ("levy", "standing")
    list_select_related = ("levy",)
    search_fields = ("levy__name_de", "levy__name_en", "legal_basis", "note")
    fields = ("levy", "first_day", "last_day", "rate", "legal_basis", "standing", "note")

    @admin.display(description=_("rate"), ordering="rate")
    def figure(self, row: LevyRate) -> str:
        return right_aligned(missing_mark() if row.rate is None else say(trimmed(row.rate)))

    @admin.display(description=_("unit"))
    def unit(self, row: LevyRate) -> str:
        return say(LevyBase(row.levy.base))

    @admin.display(description=_("note"))
    def remark(self, row: LevyRate) -> str:
        return source_remark(row.standing, row.note)


class VatRateInline(TabularInline):
    model = VatRate
    fields = ("first_day", "last_day", "percent")


@admin.register(VatTreatment)
class VatTreatmentAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (VatTreatmentResource,)
    inlines = (VatRateInline,)


@admin.register(VatRate)
class VatRateAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (VatRateResource,)
    list_display = fields = ("treatment", "first_day", "last_day", "percent")
    list_filter = list_select_related = ("treatment",)
    search_fields = ("treatment__code", "treatment__name_de", "treatment__name_en")
