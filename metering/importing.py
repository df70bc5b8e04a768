"""Checks and stores files of interval data."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.db import transaction

from core.clock import VIENNA, Commodity
from core.tables import InvalidFile, Problem
from core.text import Text
from metering.formats import FileSeries
from metering.models import MeteringPoint
from metering.series import store_series


@dataclass(frozen=True)
class SeriesReport:
    series: FileSeries
    interval: timedelta
    #: How many values were `added`, `replaced` and `unchanged`. Empty if the file was only checked.
    counts: Counter[str] = field(default_factory=Counter)

    @property
    def start(self) -> datetime:
        return self.series.start_of(0).astimezone(VIENNA)

    @property
    def end(self) -> datetime:
        return (self.series.start_of(-1) + self.interval).astimezone(VIENNA)

    @property
    def missing_count(self) -> int:
        """The intervals from start to end that have no row, or an empty value."""
        return (self.series.start_of(-1) - self.series.start_of(0)) // self.interval + 1 - self.series.value_count


def check_series(all_series: Sequence[FileSeries]) -> list[SeriesReport]:
    """Checks what can be checked without master data."""
    reports = [SeriesReport(series, series.apparent_interval) for series in all_series]
    if problems := [problem for report in reports for problem in report.series.problems(report.interval)]:
        raise InvalidFile(problems)
    return reports


@transaction.atomic
def import_series(all_series: Sequence[FileSeries], *, preview: bool = False) -> list[SeriesReport]:
    """Stores all of one file's series, or raises `InvalidFile`. A preview counts the changes and undoes them."""
    points = MeteringPoint.objects.in_bulk({series.metering_point for series in all_series}, field_name="code")
    reports, problems = [], []
    for series in all_series:
        if point := points.get(series.metering_point):
            reports.append(SeriesReport(series, Commodity(point.commodity).interval))
            problems += series.problems(reports[-1].interval)
            if point.commodity == Commodity.GAS and series.register is not series.register.direction:
                reason = Text(
                    "“{register}” exists only for electricity, and {point} is a gas point.",
                    register=series.register,
                    point=point.code,
                )
                problems.append(Problem(reason, int(series.rows.min())))
        else:
            reason = Text("Metering point {point} is not known. Enter it first.", point=series.metering_point)
            problems.append(Problem(reason, int(series.rows.min())))
    if problems:
        raise InvalidFile(problems)
    # Points are locked in one order, so that two imports cannot wait for each other.
    for report in sorted(reports, key=lambda report: report.series.metering_point):
        for delivery in report.series.deliveries(report.interval):
            report.counts.update(store_series(points[report.series.metering_point], report.series.register, delivery))
    if preview:
        transaction.set_rollback(True)
    return reports


def summarise(reports: Sequence[SeriesReport]) -> Text:
    counts = sum((report.counts for report in reports), Counter[str]())
    return Text(
        "New values: {added}. Replaced: {replaced}. Unchanged: {unchanged}.",
        added=counts["added"],
        replaced=counts["replaced"],
        unchanged=counts["unchanged"],
    )
