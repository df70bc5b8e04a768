"""Stored interval data by month, and the page that uploads more."""

from itertools import pairwise
from typing import Any

import numpy as np
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from numpy.typing import NDArray
from unfold.decorators import action

from core.admin.base import ReadOnlyAdmin
from core.admin.display import EMPTY, Panel, right_aligned
from core.admin_uploads import Outcome, Upload, UploadPage
from core.clock import Commodity
from core.i18n import say
from core.money import trimmed
from core.periods import Period
from core.resources.columns import Headers
from core.series import day_offsets, to_kwh
from core.tables.writing import TEXT_FORMAT, write_xlsx
from core.text import Month, Text
from metering.formats import LIMITS, plain, read_series
from metering.importing import SeriesReport, import_series, summarise
from metering.models import SeriesMonth
from metering.series import Quality, unpack

COLUMN_HELP = {
    "metering_point": _("The id of 33 characters."),
    "start": _(
        "When the hour (gas) or quarter hour (electricity) begins: 01.03.2020 06:00 on Vienna's clock,"
        " or 2020-03-01T06:00+01:00."
    ),
    "kwh": _("The energy in the interval. An empty value is missing, not zero."),
    "direction": _(
        "Consumption or feed-in. If empty: consumption. For electricity also “community” or “balancing”: the part"
        " of the consumption that an energy community covered, or that was drawn as balancing energy."
    ),
    "quality": _("Measured or estimated. If empty: measured."),
}


class SeriesUploadPage(UploadPage):
    limits = LIMITS

    def columns(self) -> list[list[str]]:
        headers = Headers(plain.COLUMNS)
        return [
            [say(Text("Column")), say(Text("Required")), say(Text("Content"))],
            *(
                [headers.header_for(name), say(Text("yes")) if name in plain.REQUIRED else "", str(content)]
                for name, content in COLUMN_HELP.items()
            ),
        ]

    def template(self) -> bytes:
        explanations = self.columns()
        return write_xlsx(
            {say(Text("Data")): [[row[0] for row in explanations[1:]]], say(Text("Explanations")): explanations},
            column_formats=[TEXT_FORMAT, "DD.MM.YYYY hh:mm", "General", TEXT_FORMAT, TEXT_FORMAT],
        )

    def run(self, upload: Upload, *, dry_run: bool) -> Outcome:
        reports = import_series(read_series(upload.content, decimal_mark=upload.decimal_mark), preview=dry_run)
        reports.sort(key=lambda report: not report.counts["replaced"])  # keeps them inside a shortened preview
        headers = [_("Metering point"), _("Register"), _("From"), _("To"), _("Total (kWh)")]
        headers += [_("New"), _("Replaced"), _("Missing")]
        return Outcome(
            summary=summarise(reports),
            changes_anything=any(report.counts["added"] or report.counts["replaced"] for report in reports),
            headers=[str(header) for header in headers],
            rows=[_preview(report) for report in reports],
        )


@admin.register(SeriesMonth)
class SeriesMonthAdmin(ReadOnlyAdmin):
    list_display = ("metering_point", "month_shown", "register", "total", "peak", "missing", "is_current")
    list_filter = ("is_current", "register")
    list_select_related = ("metering_point",)
    search_fields = ("metering_point__code",)
    date_hierarchy = "month"
    fields = readonly_fields = ("metering_point", "month_shown", "register", "is_current", "updated_at")
    actions_list = ("upload",)

    @action(description=_("Import"), icon="upload", permissions=["import"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        return SeriesUploadPage(self, request).respond()

    def has_import_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("metering.add_seriesmonth")

    @admin.display(description=_("month"), ordering="month")
    def month_shown(self, row: SeriesMonth) -> str:
        return say(Month(row.month))

    @admin.display(description=_("Total (kWh)"))
    def total(self, row: SeriesMonth) -> str:
        return right_aligned(_kwh(unpack(row)[0].sum()))

    @admin.display(description=_("Highest interval (kWh)"))
    def peak(self, row: SeriesMonth) -> str:
        return right_aligned(_kwh(unpack(row)[0].max()))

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
        return [Panel(_("Values by day"), [day_header, *figures], rows)]


def _preview(report: SeriesReport) -> list[str]:
    series = report.series
    counts = (*(report.counts[name] for name in ("added", "replaced")), report.missing_count)
    cells = (series.metering_point, series.register, report.start, report.end, trimmed(series.total_kwh), *counts)
    return [say(cell) for cell in cells]


def _figures(values: NDArray[np.int64], qualities: NDArray[np.uint8]) -> list[str]:
    amounts = [_kwh(values.sum()), _kwh(values.max())] if qualities.any() else [EMPTY, EMPTY]
    return [*amounts, _count(qualities, Quality.ESTIMATED), _count(qualities, Quality.MISSING)]


def _kwh(micro_kwh: np.integer) -> str:
    return say(trimmed(to_kwh(micro_kwh), 3))


def _count(qualities: NDArray[np.uint8], quality: Quality) -> str:
    return say(int((qualities == quality).sum()))
