"""The levies on a bill: on what was drawn, and on the network charges themselves."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial

from billing.rating.lines import LevyScope, Line, Measure, Rated
from billing.rating.taxes import TaxStatus
from billing.rating.vocabulary import Unit
from core.clock import Commodity
from core.money import to_cents
from core.periods import Period
from core.text import Text
from tariffs.book import LevyKind, LevyRule, TariffBook
from tariffs.vocabulary import Component, LevyBase

NETWORK_CHARGES = (
    Component.ENERGY,
    Component.CAPACITY,
    Component.EXCESS,
    Component.FLAT,
    Component.LOSSES,
    Component.REDUCTION,
    Component.METERING,
)
IN_HUNDREDTHS = (LevyBase.NETWORK_CHARGES, LevyBase.ENERGY, LevyBase.LOSS_ENERGY)
WORKINGS = {
    LevyBase.NETWORK_CHARGES: Text("On the charges for utilisation, losses and metering."),
    LevyBase.LOSS_ENERGY: Text("The part that goes with the charge for losses."),
    LevyBase.CAPACITY: Text("The part that goes with the billed capacity."),
    LevyBase.POINT: Text("The fixed part for each metering point."),
    LevyBase.MONTHS_BEGUN: Text("A twelfth for each month begun."),
}


@dataclass(frozen=True)
class Levies:
    commodity: Commodity
    rated: Rated
    status: TaxStatus
    book: TariffBook

    def lines(self) -> Iterator[Line]:
        for levy, base, days, rule in self._due:
            if rule.rate is not None:
                for measure in self._measures(base, days):
                    if measure.quantity and rule.rate:
                        yield Line(
                            component=Component.LEVY,
                            code=levy.code,
                            description=levy.name,
                            period=measure.period,
                            quantity=measure.quantity,
                            unit=measure.unit,
                            rate=rule.rate.scaleb(-2) if base in IN_HUNDREDTHS else rule.rate,
                            share=measure.share,
                            legal_basis=rule.legal_basis,
                            working=WORKINGS.get(base, measure.working),
                        )

    def notices(self) -> list[Text]:
        unknown = ((levy, year) for levy, _, days, rule in self._due if rule.rate is None for year in days.by_year())
        return [
            Text("“{levy}” is due in {year}, but its rate is not known, so it is not included.", levy=name, year=year)
            for name, year in dict.fromkeys((levy.name, year.start.year) for levy, year in unknown)
        ]

    @cached_property
    def _due(self) -> list[tuple[LevyKind, LevyBase, Period, LevyRule]]:
        return [
            (levy, base, days, rule)
            for levy in self.book.levies.values()
            if levy.commodity in ("", self.commodity) and levy.municipality in (None, self.status.municipality)
            for base in levy.bases
            for period, scope in self._scopes(base)
            for liable in period.without(self.status.exemptions.get(levy.code, ()))
            for days, rule in self._rules(levy, base, scope, liable)
            if rule
        ]

    def _rules(
        self, levy: LevyKind, base: LevyBase, scope: LevyScope, days: Period
    ) -> list[tuple[Period, LevyRule | None]]:
        split = partial(self.book.split, days, partial(self._rule, levy, base, scope))
        return self.book.remembered(("levy", levy.code, base, scope, days), split)

    def _rule(self, levy: LevyKind, base: LevyBase, scope: LevyScope, day: date) -> LevyRule | None:
        fitting = [
            rule
            for rule in self.book.levy_rates.all_on((levy.code, base), day)
            if all(wanted in (None, given) for wanted, given in zip(rule.scope, scope, strict=True))
        ]
        return max(fitting, key=lambda rule: [wanted is not None for wanted in rule.scope], default=None)

    def _scopes(self, base: LevyBase) -> list[tuple[Period, LevyScope]]:
        if base is LevyBase.NETWORK_CHARGES:
            periods = [line.period for line in self.rated.lines if line.component in NETWORK_CHARGES]
            return [(Period.around(periods), LevyScope())] if periods else []
        return self.rated.levy_bases.scopes(base) if self.rated.levy_bases else []

    def _measures(self, base: LevyBase, days: Period) -> Iterator[Measure]:
        if base is LevyBase.NETWORK_CHARGES:
            yield Measure(days, self._charged_before(days.end) - self._charged_before(days.start), Unit.EUR)
        elif self.rated.levy_bases:
            yield from self.rated.levy_bases.measures(base, days)

    def _charged_before(self, day: date) -> Decimal:
        """Where the levy changes inside a line's days, the line is divided by days."""
        begun = [line for line in self.rated.lines if line.component in NETWORK_CHARGES and line.period.start < day]
        ended = sum(line.amount for line in begun if line.period.end <= day)
        running = [line for line in begun if day < line.period.end]
        parts = (Fraction(line.amount) * (day - line.period.start).days / line.period.days for line in running)
        return to_cents(sum(parts, Fraction(ended)) if running else ended)
