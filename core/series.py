"""Interval data in memory: whole millionths of a kWh, so that sums are exact."""

from __future__ import annotations

from dataclasses import dataclass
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


@dataclass(frozen=True, eq=False)
class Series:
    """A value for every interval of `period`: gas by the hour, electricity by the quarter hour."""

    commodity: Commodity
    period: Period
    micro_kwh: NDArray[np.int64]

    def during(self, period: Period) -> Series:
        if period == self.period:
            return self
        if period & self.period != period:
            raise ValueError(f"{period} is not inside {self.period}")
        first, end = (self.commodity.intervals_between(self.period.start, day) for day in (period.start, period.end))
        return Series(self.commodity, period, self.micro_kwh[first:end])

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
