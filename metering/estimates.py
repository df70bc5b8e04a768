"""Estimates what was not measured. An estimate is stored as such, and a true value later replaces it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

import numpy as np
from django.db import transaction
from numpy.typing import NDArray

from core.clock import VIENNA, Commodity
from core.money import rounded
from core.periods import Period
from core.refusals import InvalidInput
from core.series import day_offsets, to_kwh
from core.text import Text
from metering.loading import profile_of
from metering.models import Meter, MeteringPoint, Reading
from metering.quantities import ReadingMethod, register_advance
from metering.series import StoredSeries, lock_points, store_series
from metering.vocabulary import Delivery, Quality, Register

LONGEST_INTERPOLATED = timedelta(hours=2)
#: The days that are tried as a comparable one, all of them the same day of the week.
COMPARABLE = (-7, -14, 7, -21, -28, 14, -364)
#: How far measured days are looked for to scale the load profile.
REACH = timedelta(days=366)
DAYS_FOR_SCALING = 28
MOST_DAYS = 400


@dataclass(frozen=True, eq=False)
class Estimate:
    start: datetime
    micro_kwh: NDArray[np.int64]
    method: Text

    @property
    def total_kwh(self) -> Decimal:
        return to_kwh(self.micro_kwh.sum())


def estimate_gaps(point: MeteringPoint, register: Register, days: Period) -> list[Estimate]:
    """One for each day of each gap. It stores nothing."""
    if days.days > MOST_DAYS:
        raise InvalidInput(Text("Estimate at most {count} days at once.", count=MOST_DAYS))
    return list(_Estimator(point, register, Period(days.start - REACH, days.end + REACH)).estimates(days))


@transaction.atomic
def fill_gaps(point: MeteringPoint, register: Register, days: Period) -> int:
    """Returns how many values were added."""
    lock_points([point.pk])  # a true value that arrives meanwhile must not be overwritten
    commodity = Commodity(point.commodity)
    start, size = commodity.day_start(days.start), commodity.intervals_in(days)
    values, qualities = np.zeros(size, np.int64), np.zeros(size, np.uint8)
    for estimate in estimate_gaps(point, register, days):
        first = (estimate.start - start) // commodity.interval
        places = slice(first, first + len(estimate.micro_kwh))
        values[places], qualities[places] = estimate.micro_kwh, Quality.ESTIMATED
    return store_series(point, register, Delivery(start, values, qualities))["added"]


class _Estimator:
    def __init__(self, point: MeteringPoint, register: Register, reach: Period) -> None:
        self.point, self.reach, self.commodity = point, reach, Commodity(point.commodity)
        self.values, self.qualities = StoredSeries.of(point, register, reach).during(reach)
        self.measured = self.qualities == Quality.MEASURED
        self.offsets, self.start = day_offsets(self.commodity, reach), self.commodity.day_start(reach.start)
        self.profile = profile_of(point)

    def estimates(self, days: Period) -> Iterator[Estimate]:
        for day in days.each_day():
            for is_missing, run in groupby(self._places(day), lambda place: self.qualities[place] == Quality.MISSING):
                if is_missing:
                    gap = np.fromiter(run, np.int64)
                    values, method = self._interpolated(gap) or self._compared(day, gap) or self._profiled(day, gap)
                    yield Estimate(self._time(int(gap[0])), values, method)

    def _places(self, day: date) -> range:
        index = (day - self.reach.start).days
        return range(self.offsets[index], self.offsets[index + 1])

    def _time(self, place: int) -> datetime:
        return self.start + self.commodity.interval * place

    def _interpolated(self, gap: NDArray[np.int64]) -> tuple[NDArray[np.int64], Text] | None:
        """The gap may go on across the start or end of its day."""
        most = LONGEST_INTERPOLATED // self.commodity.interval
        near = np.flatnonzero(self.qualities[gap[0] - most : gap[-1] + most + 1]) + gap[0] - most
        before, after = near[near < gap[0]], near[near > gap[-1]]
        if not len(before) or not len(after) or after[0] - before[-1] - 1 > most:
            return None
        left, right = before[-1], after[0]
        rise = (self.values[right] - self.values[left]) * (gap - left) // (right - left)
        return _to_watt_hours(self.values[left] + rise), Text("Interpolated between its neighbours")

    def _compared(self, day: date, gap: NDArray[np.int64]) -> tuple[NDArray[np.int64], Text] | None:
        wanted = [self._time(place).astimezone(VIENNA).time() for place in gap.tolist()]
        for other in (day + timedelta(days=distance) for distance in COMPARABLE):
            by_clock = {self._time(place).astimezone(VIENNA).time(): place for place in self._places(other)}
            places = [by_clock[time] for time in wanted if time in by_clock]
            if len(places) == len(wanted) and self.measured[places].all():
                # A gas day's last hours have the next day's date.
                return self.values[places], Text(
                    "The same hours of {day}", day=self._time(places[0]).astimezone(VIENNA).date()
                )
        return None

    def _profiled(self, day: date, gap: NDArray[np.int64]) -> tuple[NDArray[np.int64], Text]:
        complete = np.flatnonzero(np.logical_and.reduceat(self.measured, self.offsets[:-1])).tolist()
        known = [self.reach.start + timedelta(days=index) for index in complete]
        nearest = sorted(known, key=lambda other: abs(other - day))[:DAYS_FOR_SCALING]
        if not (weight := sum(self.profile.weight(Period.day_of(other)) for other in nearest)):
            raise InvalidInput(
                Text("No whole day within a year of {day} was measured, so nothing can be estimated.", day=day)
            )
        energy = sum(int(self.values[self._places(other)].sum()) for other in nearest)
        each = energy * self.profile.weight(Period.day_of(day)) / weight / len(self._places(day))
        method = Text(
            "Load profile “{name}”, scaled to {count} measured days", name=self.profile.name, count=len(nearest)
        )
        return _to_watt_hours(np.full(len(gap), int(each), np.int64)), method


def _to_watt_hours(micro_kwh: NDArray[np.int64]) -> NDArray[np.int64]:
    return (micro_kwh + 500) // 1000 * 1000


def estimate_reading(meter: Meter, register: str, day: date, occasion: str) -> tuple[Reading, Text]:
    """An unsaved reading, from the true ones around the day or else the last two, by the load profile."""
    boundary, profile = Reading.boundary_of(day, occasion), profile_of(meter.metering_point)
    current = meter.readings.filter(is_current=True, register=register)
    true = list(current.exclude(method=ReadingMethod.CALCULATED).order_by("boundary"))
    if any(reading.boundary == boundary for reading in true):
        raise InvalidInput(
            Text("Meter {meter} was read on {day}, so it needs no estimate.", meter=meter.serial, day=day)
        )
    before = [reading for reading in true if reading.boundary < boundary]
    after = [reading for reading in true if reading.boundary > boundary]
    pair = [*before[-1:], *after[:1]] if after else before[-2:]
    weight = profile.weight(Period(pair[0].boundary, pair[1].boundary)) if len(pair) == 2 else 0
    if not weight:
        reason = Text("An estimate for meter {meter} needs two true readings, one of them earlier.", meter=meter.serial)
        raise InvalidInput(reason)
    advance = Fraction(register_advance(pair[0].value, pair[1].value, meter.digits) or 0)
    value = before[-1].value + rounded(advance * profile.weight(Period(before[-1].boundary, boundary)) / weight, 0)
    reading = Reading(
        meter=meter,
        register=register,
        day=day,
        occasion=occasion,
        value=value % 10**meter.digits if meter.digits else value,
        method=ReadingMethod.CALCULATED,
    )
    method = Text(
        "From the readings of {first} and {second}, by the load profile “{name}”",
        first=pair[0].day,
        second=pair[1].day,
        name=profile.name,
    )
    return reading, method
