"""§ 10(4)–(7) for bands A–F, which fill up through the calendar year.

Until a year closes, limits are scaled as if the contract ran to 31 December, and a month's capacity
band is the one reached so far. The invoice that closes the year knows better and settles the difference.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.rating.gas.bands import Rate, ScaledBands, band_rate, energy_code
from billing.rating.gas.capacity import CapacityMonth
from billing.rating.gas.consumption import Consumption, conversion_table
from billing.rating.gas.eligibility import check_day, check_mode_changes
from billing.rating.gas.gas_days import GasDay, gas_days
from billing.rating.gas.supply import GasSupply, cite
from billing.rating.lines import Line, Rated, WorkingTable
from billing.rating.vocabulary import Unit
from core.money import ZERO, trimmed
from core.periods import Period
from core.text import Text
from tariffs.book import TariffBook
from tariffs.book.figures import Figure
from tariffs.vocabulary import Component


@dataclass(frozen=True)
class EnergyPrice:
    band: str
    daily: bool
    rate: Figure


@dataclass(frozen=True)
class BandYear:
    supply: GasSupply
    book: TariffBook
    year: Period
    days: Sequence[GasDay]
    #: Whether the year's last day and consumption are known.
    closed: bool

    @property
    def contract_days(self) -> Period:
        span = self.supply.load_metered_span & self.year
        return span if self.closed else Period(span.start, self.year.end)

    def bands(self, day: date) -> ScaledBands:
        share = Fraction(self.contract_days.days, self.year.days)
        return ScaledBands(self.supply.bands(self.book, day, load_metered=True), share)

    def during(self, period: Period) -> list[GasDay]:
        return [day for day in self.days if day.day in period]

    def energy(self, days: Sequence[GasDay]) -> dict[EnergyPrice, list[tuple[date, Decimal]]]:
        filled = defaultdict(list)
        for day in days:
            for band, energy in self.bands(day.day).fill(day.before, day.after):
                rate = band_rate(self.supply, band, Rate.DAILY_ENERGY if day.billed_daily else Rate.ENERGY, day.day)
                price = EnergyPrice(band.code, day.billed_daily, Figure(rate, band.legal_basis))
                filled[price].append((day.day, energy))
        return filled

    def capacity(self, part: Period) -> CapacityMonth:
        month = self.during(Period.month_of(part.start))
        reached = (self.days if self.closed else month)[-1].after
        return CapacityMonth(
            self.supply, self.book, month, self.during(part), lambda day: self.bands(day).holding(reached)
        )


def rate_load_metered(supply: GasSupply, consumption: Consumption, book: TariffBook) -> Rated:
    days = gas_days(supply)
    billed = [day for day in days if day.day in supply.period]
    for day in billed:
        supply.bands(book, day.day, load_metered=True)  # a missing table is named before any missing parameter
        check_day(supply, day, book)
    check_mode_changes(supply, book)
    rated = Rated(energy=sum((day.after - day.before for day in billed), ZERO), capacity=max(d.peak for d in billed))
    for part in supply.period.by_year():
        year = _band_year(supply, book, days, part)
        rated.lines += [_energy_line(*filled) for filled in year.energy(year.during(part)).items()]
        months = [year.capacity(month) for month in part.by_month()]
        rated.lines += [line for month in months for line in month.lines()]
        if year.closed:
            rated.lines += _settlement(year, before=part.start)
        rated.tables += [_band_table(year, part), *filter(None, (month.daily_table() for month in months))]
    rated.conversions = consumption.conversions([supply.period])
    rated.tables.append(conversion_table(rated.conversions))
    return rated


def settle_band_year(supply: GasSupply, book: TariffBook) -> Rated:
    """The difference alone, for a contract whose end became known after `supply.period` was invoiced."""
    last_part = supply.period.by_year()[-1]
    year = _band_year(supply, book, gas_days(supply), last_part)
    return Rated(list(_settlement(year, before=last_part.end)), [_band_table(year, last_part)])


def _band_year(supply: GasSupply, book: TariffBook, days: list[GasDay], part: Period) -> BandYear:
    year = Period.year_of(part.start)
    return BandYear(supply, book, year, [day for day in days if day.day in year], supply.closes_year(part))


def _energy_line(price: EnergyPrice, days: list[tuple[date, Decimal]]) -> Line:
    return Line(
        component=Component.ENERGY,
        code=energy_code(price.band, daily=price.daily),
        description=(
            Text("Energy on days billed daily, band {band}", band=price.band)
            if price.daily
            else Text("Energy, band {band}", band=price.band)
        ),
        period=Period.of(min(days)[0], max(days)[0]),
        quantity=sum((energy for _, energy in days), ZERO),
        unit=Unit.KWH,
        rate=price.rate.value,
        legal_basis=price.rate.legal_basis,
    )


def _settlement(closed: BandYear, *, before: date) -> Iterator[Line]:
    """What the year's days before `before` cost now that it is closed, less what they cost until then."""
    running, first = replace(closed, closed=False), closed.days[0]
    earlier = Period(closed.contract_days.start, before)
    if closed.contract_days != running.contract_days:
        # Energy from before the series has no days of its own, so it takes the rates of the first known day.
        days = [replace(first, before=ZERO, after=first.before, is_balancing=False), *closed.during(earlier)]
        due, billed = closed.energy(days), running.energy(days)
        working = Text("The contract ends before the year does, so earlier energy moves to other bands.")
        for price in due | billed:
            line = _energy_line(price, [*due[price], *((day, -energy) for day, energy in billed[price])])
            if line.quantity:
                yield replace(line, period=earlier or Period.day_of(before), working=working)
    for part in Period(first.day, before).by_month():
        due_lines, billed_lines = closed.capacity(part).lines(), running.capacity(part).lines()
        if [line.amount for line in due_lines] != [line.amount for line in billed_lines]:
            working = Text("Billed anew, since the year's consumption ends in another capacity band.")
            yield from (line.reversed(working) for line in billed_lines)
            yield from due_lines


def _band_table(year: BandYear, part: Period) -> WorkingTable:
    days, scaled = year.during(part), year.bands(part.last_day)
    before, after = (dict(scaled.fill(ZERO, total)) for total in (days[0].before, days[-1].after))
    rows = [
        (
            band.code,
            band.upper_limit,
            (limit := scaled.limit(band)) and trimmed(limit),
            trimmed(before.get(band, ZERO)),
            trimmed(energy),
        )
        for band, energy in (after or {scaled.bands[0]: ZERO}).items()
    ]
    columns = [
        Text("Band"),
        Text("Limit a year (kWh)"),
        Text("Scaled limit (kWh)"),
        Text("kWh before {day}", day=part.start),
        Text("kWh up to {day}", day=part.last_day),
    ]
    note = Text(
        "The bands fill up through the calendar year. Their limits count {days} of its {year} days ({basis}).",
        days=year.contract_days.days,
        year=year.year.days,
        basis=cite("10 Abs. 4 und 7"),
    )
    return WorkingTable(Text("Bands in {year}", year=part.start.year), columns, rows, note)
