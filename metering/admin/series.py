"""Stored interval data by month."""

from itertools import pairwise
from typing import Any

import numpy as np
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _
from numpy.typing import NDArray
from unfold.decorators import action

from core.admin.base import ReadOnlyAdmin, refusals_as_messages
from core.admin.display import EMPTY, Panel, admin_url, right_aligned
from core.clock import Commodity
from core.i18n import say
from core.money import trimmed
from core.periods import Period
from core.series import day_offsets, to_kwh
from core.text import Month, Text
from core.web.downloads import xlsx_download
from metering.admin.load import month_chart
from metering.models import MeterFile, SeriesMonth
from metering.series import unpack
from metering.series_sheets import series_sheets
from metering.vocabulary import Quality


@admin.register(SeriesMonth)
class SeriesMonthAdmin(ReadOnlyAdmin):
    list_display = ("metering_point", "month_shown", "register", "total_kwh", "peak_kwh", "missing", "is_current")
    list_filter = ("is_current", "register")
    list_select_related = ("metering_point",)
    search_fields = ("metering_point__code",)
    date_hierarchy = "month"
    fields = readonly_fields = ("metering_point", "month_shown", "register", "is_current", "created_at", "replaced_at")
    actions_list = ("upload",)
    actions = ("export",)

    @action(description=_("Import"), icon="upload", permissions=["metering.add_meterfile"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        return HttpResponseRedirect(admin_url(MeterFile, "add"))

    @admin.action(description=_("Export to Excel"), permissions=["view"])
    def export(self, request: HttpRequest, months: QuerySet[SeriesMonth]) -> HttpResponseBase | None:
        with refusals_as_messages(request):
            return xlsx_download(str(self.opts.verbose_name_plural), series_sheets(months))
        return None

    @admin.display(description=_("month"), ordering="month")
    def month_shown(self, row: SeriesMonth) -> str:
        return say(Month(row.month))

    @admin.display(description=_("Total (kWh)"))
    def total_kwh(self, row: SeriesMonth) -> str:
        return right_aligned(_kwh(row.total))

    @admin.display(description=_("Highest interval (kWh)"))
    def peak_kwh(self, row: SeriesMonth) -> str:
        return right_aligned(_kwh(row.peak))

    @admin.display(description=_("Missing"))
    def missing(self, row: SeriesMonth) -> str:
        return right_aligned(_count(unpack(row)[1], Quality.MISSING))

    def get_hint(self, request: HttpRequest, record: SeriesMonth) -> Any:
        return "" if record.is_current else _("A later import changed values of this month. This is the earlier state.")

    def get_panels(self, request: HttpRequest, record: SeriesMonth) -> list[Panel]:
        values, qualities = unpack(record)
        commodity, month = Commodity(record.metering_point.commodity), Period.month_of(record.month)
        rows = [[say(Text("Whole month")), *_figures(values, qualities)]]
        for day, (first, end) in zip(month.each_day(), pairwise(day_offsets(commodity, month)), strict=True):
            rows.append([say(day), *_figures(values[first:end], qualities[first:end])])
        figures = [_("Total (kWh)"), _("Highest interval (kWh)"), _("Estimated"), _("Missing")]
        day_header = _("gas day") if commodity is Commodity.GAS else _("day")
        return [Panel(_("Values by day"), [day_header, *figures], rows, figures_from=1, chart=month_chart(record))]


def _figures(values: NDArray[np.int64], qualities: NDArray[np.uint8]) -> list[str]:
    amounts = [_kwh(values.sum()), _kwh(values.max())] if qualities.any() else [EMPTY, EMPTY]
    return [*amounts, _count(qualities, Quality.ESTIMATED), _count(qualities, Quality.MISSING)]


def _kwh(micro_kwh: int | np.integer) -> str:
    return say(trimmed(to_kwh(micro_kwh), 3))


def _count(qualities: NDArray[np.uint8], quality: Quality) -> str:
    return say(int((qualities == quality).sum()))
