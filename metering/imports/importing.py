"""Checks the series of a file against the master data, and stores all of them or none."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.db import transaction

from core import jobs
from core.clock import Commodity
from core.db.bulk import fetch, id_list
from core.periods import Period
from core.tables import InvalidFile, Problem
from core.tables.problems import shortened
from core.text import Text
from metering.access import days_by_point
from metering.formats import FileSeries
from metering.formats.statements import Unclear
from metering.models import MeteringPoint, SeriesMonth
from metering.plausibility import Stretch, check_values, histories
from metering.series import store_deliveries
from metering.supply import supplies
from metering.vocabulary import Register

#: Bounds the memory and the size of a query.
SERIES_AT_ONCE, VALUES_AT_ONCE = 900, 200_000


@dataclass(frozen=True)
class SeriesReport:
    series: FileSeries
    #: None if the file was checked without master data, or the register is not billed.
    point: MeteringPoint | None = None
    #: How many values were `added`, `replaced` and `unchanged`.
    counts: Counter[str] = field(default_factory=Counter)
    findings: list[Text] = field(default_factory=list)

    @property
    def days(self) -> Period:
        return self.series.days(Commodity(self.point.commodity) if self.point else Commodity.ELECTRICITY)


def check_series(all_series: Sequence[FileSeries]) -> list[SeriesReport]:
    """Checks what can be checked without master data."""
    if problems := [problem for series in all_series for problem in series.problems(series.interval)]:
        raise InvalidFile(problems)
    return [SeriesReport(series) for series in all_series]


@transaction.atomic
def import_series(
    all_series: Sequence[FileSeries], *, preview: bool = False, party_id: int | None = None
) -> list[SeriesReport]:
    """Raises `InvalidFile`. A preview only counts the changes. A party may deliver only for its own points and days."""
    reports = _match(all_series, party_id)
    billed = sorted((each for each in reports if each.point), key=lambda each: (each.point and each.point.pk) or 0)
    done = 0
    for batch in _batches(billed):
        _find_implausible(batch)
        parts = [(report, delivery) for report in batch for delivery in report.series.deliveries()]
        deliveries = [(report.point, report.series.register, delivery) for report, delivery in parts if report.point]
        for (report, _), counts in zip(parts, store_deliveries(deliveries, dry_run=preview), strict=True):
            report.counts.update(counts)
        done += len(batch)
        jobs.report_progress((1 + done / len(billed)) / 2)  # reading the file was the first half
    return reports


def _match(all_series: Sequence[FileSeries], party_id: int | None) -> list[SeriesReport]:
    billed = [series for series in all_series if not series.foreign_register]
    if not billed:
        question = Text(
            "The file holds only “{register}”, which is neither consumption nor feed-in."
            " If it is, state the direction.",
            register=shortened(all_series[0].foreign_register),
        )
        raise Unclear("direction", question)
    if not all(series.metering_point for series in billed):
        raise Unclear("metering_point", Text("The file does not name its metering point. State it."))
    points = _points_named(list({series.metering_point for series in billed}))
    allowed = days_by_point(party_id, points.values()) if party_id else None
    reports, problems = [], []
    for series in all_series:
        point, row = points.get(series.metering_point), int(series.rows.min())
        if series.foreign_register:
            reports.append(SeriesReport(series))
        elif point is None or (allowed is not None and point.pk not in allowed):
            reason = Text(
                "Metering point {point} is not known. Enter it first.", point=shortened(series.metering_point)
            )
            problems.append(Problem(reason, row))
        elif unfit := _problems(series, point, row):
            problems += unfit
        else:
            reports.append(SeriesReport(series.in_steps_of(Commodity(point.commodity).interval), point))
            if not reports[-1].series.value_count:
                problems.append(Problem(Text("No interval of {point} is complete.", point=point.code), row))
            elif allowed is not None and (foreign := reports[-1].days.without(allowed[point.pk])):
                reason = Text("You do not supply {point} on {days}.", point=point.code, days=foreign[0])
                problems.append(Problem(reason, row))
    if problems:
        raise InvalidFile(problems)
    _require_direction([report.point for report in reports if report.point and not report.series.stated_register])
    return reports


def _points_named(codes: Sequence[str]) -> dict[str, MeteringPoint]:
    return {
        point.code: point
        for first in range(0, len(codes), SERIES_AT_ONCE)
        for point in fetch(MeteringPoint.objects.filter(code__in=codes[first : first + SERIES_AT_ONCE]).order_by())
    }


def _problems(series: FileSeries, point: MeteringPoint, row: int) -> list[Problem]:
    if point.commodity == Commodity.GAS and series.register is not series.register.direction:
        reason = Text(
            "“{register}” exists only for electricity, and {point} is a gas point.",
            register=series.register,
            point=point.code,
        )
        return [Problem(reason, row)]
    return series.problems(Commodity(point.commodity).interval)


def _require_direction(points: Sequence[MeteringPoint]) -> None:
    """Values without a direction are consumption, unless the point is known to feed in."""
    for first in range(0, len(points), SERIES_AT_ONCE):
        some = [point.pk for point in points[first : first + SERIES_AT_ONCE]]
        feeding = SeriesMonth.objects.filter(metering_point__in=id_list(some), register=Register.FEED_IN)
        injecting = MeteringPoint.objects.filter(pk__in=supplies().injecting_points(some))
        if code := feeding.values_list("metering_point__code", flat=True).first() or injecting.first():
            question = Text("{point} feeds in, and the file gives no direction. State it.", point=str(code))
            raise Unclear("direction", question)


def _batches(reports: Sequence[SeriesReport]) -> Iterator[list[SeriesReport]]:
    batch: list[SeriesReport] = []
    values = 0
    for report in reports:
        batch.append(report)
        values += report.series.value_count
        if len(batch) >= SERIES_AT_ONCE or values >= VALUES_AT_ONCE:
            yield batch
            batch, values = [], 0
    if batch:
        yield batch


def _find_implausible(batch: Sequence[SeriesReport]) -> None:
    ids = {report.point.pk for report in batch if report.point}
    capacities, stored = (
        supplies().contracted_capacities(ids),
        histories(ids, Period.around(report.days for report in batch)),
    )
    for report in batch:
        if (point := report.point) and (point.pk in capacities or (point.pk, report.series.register) in stored):
            series, highest = report.series, int(report.series.micro_kwh.argmax())
            total, peak = int(series.micro_kwh.sum()), int(series.micro_kwh[highest])
            new = Stretch(report.days, series.value_count, total, peak, series.start_at(highest))
            history, commodity = stored[point.pk, series.register], Commodity(point.commodity)
            report.findings.extend(check_values(new, history, capacities[point.pk], commodity, series.register))
