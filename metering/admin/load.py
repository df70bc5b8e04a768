"""A metering point's load as a chart, and what its meter data lacks or is odd in."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

import numpy as np
from django.utils.translation import gettext_lazy as _

from core.admin.display import Panel, link, record_link, record_url
from core.charts import ALERT, COLOURS, Chart, Layer
from core.clock import HOUR, Commodity
from core.i18n import say
from core.money import trimmed
from core.periods import Period, add_months
from core.series import day_offsets, to_kwh
from core.text import Month, Text
from metering.models import MeteringPoint, SeriesMonth
from metering.plausibility import Stretch, check_readings, check_values
from metering.series import StoredSeries, unpack
from metering.supply import supplies
from metering.vocabulary import Quality, Register

MONTHS_SHOWN = 12
LOAD_UNITS = {Commodity.GAS: "kWh/h", Commodity.ELECTRICITY: "kW"}


def recent_months(point: MeteringPoint) -> list[SeriesMonth]:
    """Of every register, oldest first."""
    current = point.series.filter(is_current=True)
    latest = current.values_list("month", flat=True).first()
    return list(current.filter(month__gt=add_months(latest, -MONTHS_SHOWN)).order_by("month")) if latest else []


def load_panel(point: MeteringPoint, months: Sequence[SeriesMonth]) -> Panel:
    register = min((Register(row.register) for row in months), key=list(Register).index)
    own, commodity = [row for row in months if row.register == register], Commodity(point.commodity)
    days = Period(own[0].month, add_months(own[-1].month, 1))
    values, qualities = StoredSeries(commodity, own).during(days)
    starts, highest = day_offsets(commodity, days)[:-1], int(values.argmax())
    peaks, worst = np.maximum.reduceat(values, starts), np.maximum.reduceat(qualities, starts)
    labels: list[object] = [*days.each_day()]
    if len(own) > 2:
        labels = [Month(day) if day.day == 15 else "" for day in days.each_day()]
    chart = _chart(point, peaks, worst, list(days.each_day()), labels)
    note = Text(
        "{register}, the highest load of each day. The peak is {peak} {unit}, at {time}.",
        register=register,
        peak=_load(values[highest], commodity),
        unit=LOAD_UNITS[commodity],
        time=commodity.day_start(days.start) + commodity.interval * highest,
    )
    return Panel(_("Load"), note=say(note), chart=chart, links=[record_link(row, Month(row.month)) for row in own])


def month_chart(row: SeriesMonth) -> Chart:
    month, commodity = Period.month_of(row.month), Commodity(row.metering_point.commodity)
    counts = np.diff(day_offsets(commodity, month)).tolist()
    days = [day for day, count in zip(month.each_day(), counts, strict=True) for _each in range(count)]
    labels = [day if place == 0 or day != days[place - 1] else "" for place, day in enumerate(days)]
    return _chart(row.metering_point, *unpack(row), days, labels)


def checks_panel(point: MeteringPoint, months: Sequence[SeriesMonth], *, may_estimate: bool) -> Panel | None:
    rows = [(say(finding),) for finding in _findings(point, months)]
    links = [link(record_url(point, "estimate"), _("Estimate missing values"))] if may_estimate and months else []
    return Panel(_("Checks of the meter data"), [_("Finding")], rows, links) if rows or links else None


def _findings(point: MeteringPoint, months: Sequence[SeriesMonth]) -> Iterator[Text]:
    commodity, capacities = Commodity(point.commodity), supplies().contracted_capacities([point.pk])[point.pk]
    for row in months:
        register, month = Register(row.register), Period.month_of(row.month)
        others = [Stretch.of(other) for other in months if other.register == register and other is not row]
        own = list(check_values(Stretch.of(row), others, capacities, commodity, register))
        if missing := commodity.intervals_in(month) - row.value_count:
            own.append(Text("Intervals without a value in {month}: {count}.", month=Month(row.month), count=missing))
        yield from (Text("{what}: {why}", what=register, why=finding) for finding in own)
    for meter in point.meters.all():
        for meter_register in meter.registers:
            yield from check_readings(meter, meter_register)


def _load(micro_kwh: int | np.integer, commodity: Commodity) -> Decimal:
    return trimmed(to_kwh(micro_kwh) * (HOUR // commodity.interval))


def _chart(
    point: MeteringPoint, values: np.ndarray, qualities: np.ndarray, days: Sequence[date], labels: Sequence[object]
) -> Chart:
    commodity, capacities = Commodity(point.commodity), supplies().contracted_capacities([point.pk])[point.pk]
    loads = [_load(value, commodity) for value in values.tolist()]

    def of_quality(wanted: Quality) -> list[Decimal | None]:
        return [load if quality == wanted else None for load, quality in zip(loads, qualities.tolist(), strict=True)]

    layers = [
        Layer(Text("measured"), of_quality(Quality.MEASURED)),
        Layer(Text("estimated"), of_quality(Quality.ESTIMATED)),
        Layer(Text("Peak load"), [max(loads)] * len(loads), is_line=True, colour=COLOURS[6]),
        Layer(Text("Contracted capacity"), [capacities.on(day) for day in days], is_line=True, colour=ALERT),
    ]
    return Chart(_("The load, with its peak and the contracted capacity"), LOAD_UNITS[commodity], labels, layers)
