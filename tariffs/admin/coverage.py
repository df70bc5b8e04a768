"""Finds the electricity rates that need no energy rate, because their time windows price every quarter hour."""

from collections import defaultdict
from functools import lru_cache
from itertools import product
from typing import Any

from tariffs.models import ElectricityRate, TimeWindow, WindowRate
from tariffs.windows import LEAP_YEAR, QUARTERS_A_DAY, Window


def ids_covered_by_windows() -> list[int]:
    windows: dict[tuple[int, str], list[TimeWindow]] = defaultdict(list)
    for window in TimeWindow.objects.select_related("version"):
        windows[window.version_id, window.code].append(window)
    priced: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    for rate in WindowRate.objects.select_related("version").order_by():
        for window in windows[rate.version_id, rate.window]:
            priced[rate.version_id, rate.tariff, rate.area_id, rate.level].append((window, window.period & rate.period))
    covered = []
    for row in ElectricityRate.objects.filter(energy_rate=None).select_related("version").order_by():
        places = product({row.area_id, None}, {row.level, None})
        fitting = [entry for place in places for entry in priced[row.version_id, row.tariff, *place]]
        changes = {day for _, days in fitting for day in (days.start, days.end) if day in row.period}
        if all(
            _leave_no_gap(frozenset(window.window for window, days in fitting if day in days))
            for day in {row.period.start, *changes}
        ):
            covered.append(row.pk)
    return covered


@lru_cache
def _leave_no_gap(windows: frozenset[Window]) -> bool:
    seasons = {frozenset(window for window in windows if window.in_season(day)) for day in LEAP_YEAR.each_day()}
    return all(len({quarter for each in season for quarter in each.quarters}) == QUARTERS_A_DAY for season in seasons)
