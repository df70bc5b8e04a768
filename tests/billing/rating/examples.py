"""Requests and supplies in Vienna, whose 2016 rates the worked examples use.

Level 3: 1.7774 ct/kWh in band 1, 1.1169 above, and 3 EUR a month (2015: 1.6207, 0.9828 and 2.50).
Level 2: 0.2402 ct/kWh in band A, 0.1985 in B, 0.1381 in C, and 4.97 EUR per kWh/h and year.
Level 2 by the day: 0.3603 ct/kWh in band A, and 2.0425 ct per kWh/h.
"""

from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np

from billing.rating.gas.supply import GasSupply, Terms
from core.clock import QUARTER_HOUR, VIENNA, Commodity
from core.periods import Period, Timeline
from core.series import Series
from tariffs.book.figures import Table
from tariffs.vocabulary import Tariff

HEATING = [170, 150, 130, 80, 40, 14, 13, 13, 30, 80, 120, 160]


def days(first, last):
    return Period.of(date.fromisoformat(first), date.fromisoformat(last))


def household(first="2016-01-01", last="2016-12-31", **fields):
    volume_given = any(name.endswith("_m3") for name in fields)
    request = {"kind": "gas", "area": "vienna", "level": 3, "tariff": "non-load-metered"}
    return request | {"first_day": first, "last_day": last} | ({} if volume_given else {"energy_kwh": 10_000}) | fields


def hourly(period, load, peaks=None):
    """An even load, but for the first hour of each gas day in `peaks`."""
    values = [load] * Commodity.GAS.intervals_in(period)
    for day, peak in (peaks or {}).items():
        values[Commodity.GAS.intervals_in(Period(period.start, date.fromisoformat(day)))] = peak
    return values


def plant(first="2016-06-01", last="2016-06-30", *, load=1000, peaks=None, **fields):
    request = {"kind": "gas", "area": "vienna", "level": 2, "tariff": "load-metered", "contracted_capacity": 3000}
    values = hourly(days(first, last), load, peaks)
    return request | {"first_day": first, "last_day": last, "interval_kwh": values} | fields


def terms(capacity, tariff=Tariff.LOAD_METERED):
    return Terms(tariff=tariff, contracted_capacity=Decimal(capacity))


def plant_supply(book, period, agreed, *, known=None, load=1000, peaks=None, **facts):
    """For what a request cannot say: changing terms, or hourly values `known` beyond the days billed."""
    known = known or period
    series = Series(Commodity.GAS, known, np.array(hourly(known, load, peaks), dtype=np.int64) * 10**6)
    return GasSupply(period=period, area=book.area("vienna"), level=2, terms=Timeline(agreed), series=series, **facts)


def with_band(book, code, **rates):
    """The book with other rates in one band of every table."""
    rows = (
        (key, period, replace(band, **rates) if band.code == code else band)
        for key, entries in book.bands.entries.items()
        for period, band in entries
    )
    return replace(book, bands=Table(rows))


def column(result, component, field="amount"):
    return [line[field] for line in result["lines"] if line["component"] == component]


def rated_amounts(rated, component):
    return [str(line.amount) for line in rated.lines if line.component == component]


def electricity(first, last=None, *, area="vienna", level=7, tariff="non-load-metered", **fields):
    request = {"kind": "electricity", "area": area, "level": level, "tariff": tariff}
    return request | {"first_day": first, "last_day": last or first} | fields


def quarter_hours(first, last=None, kwh=1, at=None):
    """An even load, but for the quarter hours in `at`, each named by its start on Vienna's clock."""
    period = days(first, last or first)
    values, start = [kwh] * Commodity.ELECTRICITY.intervals_in(period), Commodity.ELECTRICITY.day_start(period.start)
    for time, value in (at or {}).items():
        values[(datetime.fromisoformat(time).replace(tzinfo=VIENNA).astimezone(UTC) - start) // QUARTER_HOUR] = value
    return values


def metered(first, last=None, *, kwh=1, at=None, tariff="load-metered", **fields):
    return electricity(first, last, tariff=tariff, interval_kwh=quarter_hours(first, last, kwh, at), **fields)


def charges(result):
    """The amounts by component, without the levies."""
    components = dict.fromkeys(line["component"] for line in result["lines"] if line["component"] != "levy")
    return {component: column(result, component) for component in components}
