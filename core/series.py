"""Interval data in memory: whole millionths of a kWh, so that sums are exact."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from core.clock import Commodity
from core.periods import Period

KWH_PLACES = 6
# Keeps the sum of years of intervals inside 64 bits.
MAX_INTERVAL_KWH = Decimal(20_000_000)


def to_micro_kwh(kwh: Decimal) -> int:
    return int(kwh.scaleb(KWH_PLACES).to_integral_value("ROUND_HALF_UP"))


def to_kwh(micro_kwh: int | np.integer) -> Decimal:
    return Decimal(int(micro_kwh)).scaleb(-KWH_PLACES)


@lru_cache(maxsize=256)
def day_offsets(commodity: Commodity, period: Period) -> NDArray[np.int64]:
    """The index of each day's first interval, and then the number of all intervals."""
    days = (*period.each_day(), period.end)
    return np.array([commodity.intervals_in(Period(period.start, day)) for day in days], dtype=np.int64)


@lru_cache(maxsize=1024)
def _span(commodity: Commodity, whole: Period, part: Period) -> tuple[slice, datetime, timedelta]:
    """Which intervals of the whole the part has, when the first starts, and how long each is."""
    if part & whole != part:
        raise ValueError(f"{part} is not inside {whole}")
    first, end = (commodity.intervals_between(whole.start, day) for day in (part.start, part.end))
    return slice(first, end), commodity.day_start(part.start), commodity.interval


@dataclass(frozen=True, eq=False)
class Series:
    """A value for every interval of `period`: gas by the hour, electricity by the quarter hour."""

    commodity: Commodity
    period: Period
    micro_kwh: NDArray[np.int64]

    def during(self, period: Period) -> Series:
        if period == self.period:
            return self
        return Series(self.commodity, period, self.micro_kwh[_span(self.commodity, self.period, period)[0]])

    def highest(self, period: Period) -> tuple[int, datetime]:
        """The largest value of these days, and when its interval starts. Of equal ones, the first."""
        span, start, interval = _span(self.commodity, self.period, period)
        index = int(self.micro_kwh[span].argmax())
        return self.micro_kwh.item(span.start + index), start + interval * index

    def less(self, part: Series | None) -> Series:
        if part is None:
            return self
        return Series(self.commodity, self.period, self.micro_kwh - part.during(self.period).micro_kwh)

    @cached_property
    def total_kwh(self) -> Decimal:
        return to_kwh(self.micro_kwh.sum())

    def daily_totals(self) -> list[Decimal]:
        return self._by_day(np.add)

    def daily_peaks(self) -> list[Decimal]:
        """Each day's largest interval, in kWh."""
        return self._by_day(np.maximum)

    def _by_day(self, operation: np.ufunc) -> list[Decimal]:
        starts = day_offsets(self.commodity, self.period)[:-1]
        return [to_kwh(value) for value in operation.reduceat(self.micro_kwh, starts).tolist()]
