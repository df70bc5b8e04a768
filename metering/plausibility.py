"""Finds values that are off by an order of magnitude. They are stored all the same, since they may be true."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from core.clock import HOUR, Commodity
from core.db.bulk import id_list
from core.money import rounded, trimmed
from core.periods import Period, Timeline, add_months
from core.refusals import Refusal
from core.series import to_kwh
from core.text import Text
from metering.loading import profile_of
from metering.models import Meter, Reading, SeriesMonth
from metering.profiles import Profile
from metering.quantities import MeterUnit, register_advance
from metering.supply import supplies
from metering.vocabulary import Register

MAGNITUDE = 10
#: A shorter time says too little about what is usual.
ENOUGH = timedelta(days=7)
MONTHS_OF_HISTORY = 12
#: Less than any gas holds, so that a volume is never overrated.
LEAST_KWH_PER_M3 = 9


@dataclass(frozen=True)
class Stretch:
    """Interval values in brief. Energy is in millionths of a kWh."""

    days: Period
    count: int
    total: int
    peak: int
    peak_at: datetime | None = None

    @classmethod
    def of(cls, row: SeriesMonth) -> Stretch:
        return cls(Period.month_of(row.month), row.value_count, row.total, row.peak)


def histories(point_ids: Iterable[int], days: Period) -> dict[tuple[int, str], list[Stretch]]:
    """By point and register: the stored months from a year before these days."""
    months = (add_months(days.start.replace(day=1), -MONTHS_OF_HISTORY), days.last_day)
    rows = SeriesMonth.objects.filter(metering_point__in=id_list(point_ids), is_current=True, month__range=months)
    found = defaultdict(list)
    for point_id, register, month, count, total, peak in rows.order_by("month").values_list(
        "metering_point", "register", "month", "value_count", "total", "peak"
    ):
        found[point_id, register].append(Stretch(Period.month_of(month), count, total, peak))
    return found


def check_values(
    new: Stretch, history: Sequence[Stretch], capacities: Timeline[Decimal], commodity: Commodity, register: Register
) -> Iterator[Text]:
    per_hour, enough = HOUR // commodity.interval, ENOUGH // commodity.interval
    peak, when = trimmed(to_kwh(new.peak * per_hour)), new.peak_at or new.days
    capacity = max((value for _, value in capacities.within(new.days)), default=None)
    if capacity and register is Register.CONSUMPTION:
        values = {"peak": peak, "when": when, "capacity": trimmed(capacity)}
        if peak >= MAGNITUDE * capacity:
            yield Text("The load of {peak} ({when}) is ten times the contracted {capacity} or more.", **values)
        elif new.count >= enough and peak * MAGNITUDE <= capacity:
            yield Text("The highest load, {peak} ({when}), is a tenth of the contracted {capacity} or less.", **values)
    usual = [each for each in history if each.count >= enough]
    if not usual:
        return
    highest = max(each.peak for each in usual)
    if highest and new.peak >= MAGNITUDE * highest:
        before = trimmed(to_kwh(highest * per_hour))
        yield Text(
            "The load of {peak} ({when}) is ten times the highest so far, {before}, or more.",
            peak=peak,
            when=when,
            before=before,
        )
    lowest_mean = min(Fraction(each.total, each.count) for each in usual)
    if lowest_mean and new.count >= 24 * per_hour and MAGNITUDE * Fraction(new.total, new.count) <= lowest_mean:
        yield Text("The values of {days} average a tenth of the lowest month's or less.", days=new.days)


def check_readings(meter: Meter, register: str, *, since: date = date.min) -> Iterator[Text]:
    """For the readings from `since`, each against the stretch before it and against the contract."""
    readings = list(meter.readings.filter(is_current=True, register=register).order_by("boundary"))
    if len(readings) < 2:
        return
    profile, capacities = profile_of(meter.metering_point), supplies().contracted_capacities([meter.metering_point_id])
    before: Fraction | None = None
    for earlier, later in pairwise(readings):
        days = Period(earlier.boundary, later.boundary)
        advance = (register_advance(earlier.value, later.value, meter.digits) or 0) * meter.multiplier
        level = _level(advance, days, profile)
        if later.boundary >= since:
            yield from _check_advance(later, advance, days, capacities[meter.metering_point_id])
            if before and level is not None and not 1 / MAGNITUDE < level / before < MAGNITUDE:
                yield Text(
                    "Meter {meter}: the reading of {day} means {factor} times the earlier consumption.",
                    meter=later.register_name,
                    day=later.day,
                    factor=trimmed(rounded(level / before, 2)),
                )
        before = level or before


def _level(advance: Decimal, days: Period, profile: Profile) -> Fraction | None:
    try:
        weight = profile.weight(days)
    except Refusal:
        return None  # the run says what the profile lacks
    return Fraction(advance) / weight if weight and days.days >= ENOUGH.days else None


def _check_advance(reading: Reading, advance: Decimal, days: Period, capacities: Timeline[Decimal]) -> Iterator[Text]:
    capacity = max((value for _, value in capacities.within(days)), default=None)
    kwh = advance * (1 if reading.meter.unit == MeterUnit.ENERGY else LEAST_KWH_PER_M3)
    if capacity and kwh > capacity * 24 * days.days:
        yield Text(
            "Meter {meter}: the reading of {day} means more than the contracted capacity, drawn day and night.",
            meter=reading.register_name,
            day=reading.day,
        )
