from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core.admin.base import ModelAdmin, TabularInline
from core.admin.coded import CodedAdmin
from core.admin.display import EMPTY, Panel, admin_url, link, record_link, right_aligned
from core.admin_imports import ImportExportAdmin
from core.i18n import say
from core.money import trimmed
from core.text import Text
from tariffs.admin.marks import missing_mark, standing_badge
from tariffs.models import Levy, LevyRate, VatRate, VatTreatment
from tariffs.resources import LevyRateResource, LevyResource, VatRateResource, VatTreatmentResource
from tariffs.vocabulary import LevyBase, LevyClass, Tariff


def _figure(row: LevyRate) -> str:
    return missing_mark() if row.rate is None else say(trimmed(row.rate))


def _scope(row: LevyRate) -> str:
    parts = (
        row.level and Text("Level {level}", level=row.level),
        row.tariff and Tariff(row.tariff),
        row.levy_class and LevyClass(row.levy_class),
    )
    return say([part for part in parts if part]) or EMPTY


@admin.register(Levy)
class LevyAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (LevyResource,)
    list_display = ("local_name", "code", "commodity", "municipality")
    list_filter = ("commodity",)
    list_select_related = ("municipality",)

    def get_panels(self, request: HttpRequest, record: Levy) -> list[Panel]:
        if not self.may(request, "view", LevyRate):
            return []
        rows = [
            (
                record_link(row, row.days_text),
                _scope(row),
                _figure(row),
                say(LevyBase(row.base)),
                standing_badge(row.standing),
            )
            for row in record.rates.all()
        ]
        add = link(admin_url(LevyRate, "add", levy=record.pk), _("Add a rate"))
        headers = (_("days"), _("only for"), _("rate"), _("unit"), _("standing of the source"))
        return [Panel(_("levy rates"), headers, rows, [add] if self.may(request, "add", LevyRate) else [])]


@admin.register(LevyRate)
class LevyRateAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (LevyRateResource,)
    list_display = ("levy", "first_day", "last_day", "scope", "figure", "unit", "source")
    list_filter = ("levy", "standing", "base", "level", "tariff", "levy_class")
    list_select_related = ("levy",)
    search_fields = ("levy__name_de", "levy__name_en", "legal_basis", "note")
    fieldsets = (
        (None, {"fields": ("levy", ("first_day", "last_day"), ("rate", "base"))}),
        (_("Only for"), {"fields": ("level", "tariff", "levy_class")}),
        (_("Source"), {"fields": ("legal_basis", "standing", "note")}),
    )

    @admin.display(description=_("only for"), ordering="level")
    def scope(self, row: LevyRate) -> str:
        return _scope(row)

    @admin.display(description=_("rate"), ordering="rate")
    def figure(self, row: LevyRate) -> str:
        return right_aligned(_figure(row))

    @admin.display(description=_("unit"))
    def unit(self, row: LevyRate) -> str:
        return say(LevyBase(row.base))

    @admin.display(description=_("legal basis"), ordering="standing")
    def source(self, row: LevyRate) -> str:
        remark = format_html(
            '<div class="text-xs whitespace-normal">{} {}</div>', standing_badge(row.standing), row.note
        )
        return format_html("<div>{}{}</div>", row.legal_basis, remark)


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
