"""§ 2(1): divides energy among the time windows. None stands for all times that no window covers."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from billing.rating.electricity.supply import spread_by_days
from billing.rating.supply import Metered
from core.clock import QUARTER_HOUR, VIENNA, Commodity
from core.money import ZERO, to_quantity
from core.periods import Period, merge_equal
from core.refusals import InvalidInput
from core.series import Series, to_kwh
from core.text import Text
from tariffs.book.electricity import EnergyPrices
from tariffs.book.windows import QUARTERS_A_DAY, Window, quarter_of
from tariffs.vocabulary import MeterRegister

ByWindow = dict[Window | None, Decimal]
Indexes = NDArray[np.intp]


def intervals_by_window(series: Series, windows: tuple[Window, ...]) -> ByWindow:
    starts, runs_by_window = _runs(series.period, windows)
    sums = np.add.reduceat(series.micro_kwh, starts)
    return {window: to_quantity(to_kwh(sums[runs].sum())) for window, runs in runs_by_window}


@lru_cache(maxsize=256)
def _runs(period: Period, windows: tuple[Window, ...]) -> tuple[Indexes, list[tuple[Window | None, Indexes]]]:
    """Where each run of quarter hours in one window starts, and which of the runs each window has."""
    days = []
    for day in period.each_day():
        face = np.full(QUARTERS_A_DAY, len(windows))
        for label, window in enumerate(windows):
            if window.in_season(day):
                face[window.quarters] = label
        days.append(face[_clock_quarters(day)])
    labels = np.concatenate(days)
    starts = np.flatnonzero(np.diff(labels, prepend=-1))
    runs = ((window, np.flatnonzero(labels[starts] == label)) for label, window in enumerate((*windows, None)))
    return starts, [(window, own) for window, own in runs if len(own)]


def _clock_quarters(day: date) -> list[int]:
    """What the clock shows as each interval starts. A change of the clock skips four quarters or repeats them."""
    count, start = Commodity.ELECTRICITY.intervals_in(Period.day_of(day)), Commodity.ELECTRICITY.day_start(day)
    if count == QUARTERS_A_DAY:
        return list(range(count))
    return [quarter_of((start + QUARTER_HOUR * index).astimezone(VIENNA).time()) for index in range(count)]


def registers_by_window(registers: Sequence[Metered], period: Period, prices: EnergyPrices) -> ByWindow:
    """A register is spread over the seasons by days."""
    energy: ByWindow = defaultdict(lambda: ZERO)
    for metered in registers:
        days = (metered.period & period).each_day()
        for season, window in merge_equal((Period.day_of(day), _window(metered.register, day, prices)) for day in days):
            energy[window] += spread_by_days(metered, season)
    return energy


def _window(register: MeterRegister, day: date, prices: EnergyPrices) -> Window | None:
    counted = {window.register: window for window in prices.windows if window.register and window.in_season(day)}
    if register is not MeterRegister.TOTAL:
        return counted.get(register)
    peak, off_peak = counted.get(MeterRegister.PEAK), counted.get(MeterRegister.OFF_PEAK)
    if prices.rate_in(peak) != prices.rate_in(off_peak):
        raise InvalidInput(
            Text("This tariff prices peak and off-peak hours differently. It needs both registers, or interval data.")
        )
    return peak
