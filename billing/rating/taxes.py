"""Levies and VAT."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.rating.lines import Line, Rated, percent_of
from billing.rating.vocabulary import Unit
from core.clock import Commodity
from core.money import ZERO, to_cents
from core.periods import Period
from core.text import Name, Text
from tariffs.book import Cell, LevyKind, TariffBook, Vat
from tariffs.vocabulary import Component, LevyBase

STANDARD_VAT = "standard"
NETWORK_CHARGES = (
    Component.ENERGY,
    Component.CAPACITY,
    Component.EXCESS,
    Component.FLAT,
    Component.REDUCTION,
    Component.METERING,
)


@dataclass(frozen=True, kw_only=True)
class TaxStatus:
    municipality: str | None = None
    #: By the levy's code.
    exemptions: Mapping[str, Sequence[Period]] = field(default_factory=dict)
    #: The first that holds on a line's last day applies.
    vat_treatments: Sequence[tuple[Period, str]] = ()


@dataclass(frozen=True)
class VatTotal:
    percent: Decimal
    net: Decimal
    wording: Name

    @property
    def amount(self) -> Decimal:
        return to_cents(percent_of(self.percent, self.net))


@dataclass(frozen=True)
class Levies:
    """The levies on `rated`, whose energy was drawn during `supplied`."""

    commodity: Commodity
    rated: Rated
    supplied: Period | None
    status: TaxStatus
    book: TariffBook

    def lines(self) -> Iterator[Line]:
        for levy, days, cell in self._due():
            if cell.value is None:
                continue
            quantity, unit, rate = self._terms(levy, days, cell.value)
            if quantity:
                yield Line(
                    component=Component.LEVY,
                    description=levy.name,
                    period=days,
                    quantity=quantity,
                    unit=unit,
                    rate=rate,
                    legal_basis=cell.legal_basis,
                    working=Text("On the utilisation and metering charges.") if unit is Unit.EUR else None,
                )

    def notices(self) -> Iterator[Text]:
        for levy, days, cell in self._due():
            if cell.value is None:
                for year in days.by_year():
                    yield Text(
                        "“{levy}” is due in {year}, but its rate is not known, so it is not included.",
                        levy=levy.name,
                        year=year.start.year,
                    )

    def _due(self) -> Iterator[tuple[LevyKind, Period, Cell]]:
        for levy in self.book.levies.values():
            applies = levy.commodity in ("", self.commodity) and levy.municipality in (None, self.status.municipality)
            if applies and (period := self._days_of(levy)):
                for liable in period.without(self.status.exemptions.get(levy.code, ())):
                    parts = self.book.split(liable, lambda day, code=levy.code: self.book.levy_rates.on(code, day))  # type: ignore[misc]
                    yield from ((levy, days, cell) for days, cell in parts if cell)

    def _days_of(self, levy: LevyKind) -> Period | None:
        if levy.base is LevyBase.NETWORK_CHARGES:
            periods = [line.period for line in self.rated.lines if line.component in NETWORK_CHARGES]
            return Period.around(periods) if periods else None
        return self.supplied

    def _terms(self, levy: LevyKind, days: Period, rate: Decimal) -> tuple[Decimal, Unit, Decimal]:
        if levy.base is LevyBase.NETWORK_CHARGES:
            return self._charged_before(days.end) - self._charged_before(days.start), Unit.EUR, rate.scaleb(-2)
        volume = self.rated.standard_volume
        return volume(days) if volume else ZERO, Unit.STANDARD_M3, rate

    def _charged_before(self, day: date) -> Decimal:
        """Where the levy changes inside a line's days, the line is divided by days."""
        charged = (
            Fraction(line.amount) * (line.period & Period(date.min, day)).days / line.period.days
            for line in self.rated.lines
            if line.component in NETWORK_CHARGES
        )
        return to_cents(sum(charged))


def vat_of(line: Line, status: TaxStatus, book: TariffBook) -> Vat:
    day = line.period.last_day
    agreed = next((code for days, code in status.vat_treatments if day in days), STANDARD_VAT)
    return book.vat(line.vat_treatment or agreed, day)


def vat_totals(taxed: Sequence[tuple[Line, Vat]]) -> list[VatTotal]:
    """Once per rate, on the sum of its lines. Untaxed lines stay apart by their reason, which has to be printed."""
    groups: dict[tuple[Decimal, str], list[tuple[Line, Vat]]] = defaultdict(list)
    for line, vat in taxed:
        groups[vat.percent, "" if vat.percent else vat.treatment].append((line, vat))
    return [
        VatTotal(
            percent, sum((line.amount for line, _ in group), ZERO), max((vat.wording for _, vat in group), key=str)
        )
        for (percent, _), group in sorted(groups.items(), reverse=True)
    ]
