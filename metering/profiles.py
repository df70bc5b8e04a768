"""Load profiles as rating uses them: the weight of a period, and the share of a year that falls on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Protocol

from core.periods import Period
from core.refusals import InvalidInput
from core.text import Text


class Profile(Protocol):
    @property
    def name(self) -> object: ...

    def weight(self, period: Period) -> Fraction:
        """Divides a consumption. Unlike a share, it is the same for like days in a common and a leap year."""

    def share(self, period: Period) -> Fraction:
        """Scales the bands."""


@dataclass(frozen=True)
class EvenProfile:
    name: object

    def weight(self, period: Period) -> Fraction:
        return Fraction(period.days)

    def share(self, period: Period) -> Fraction:
        return sum((Fraction(part.days, Period.year_of(part.start).days) for part in period.by_year()), Fraction())


@dataclass(frozen=True)
class MonthlyProfile:
    """A month's weight is spread evenly over its days."""

    name: object
    weights: Sequence[Decimal]

    def weight(self, period: Period) -> Fraction:
        if len(self.weights) != 12 or not any(self.weights):
            raise InvalidInput(Text("The load profile “{name}” needs twelve weights, not all zero.", name=self.name))
        weights = (
            Fraction(self.weights[part.start.month - 1]) * part.days / Period.month_of(part.start).days
            for part in period.by_month()
        )
        return sum(weights, Fraction())

    def share(self, period: Period) -> Fraction:
        return self.weight(period) / Fraction(sum(self.weights))


@dataclass(frozen=True)
class DailyProfile:
    """A day counts against the total of its calendar year."""

    name: object
    weights: Mapping[date, Decimal]

    def share(self, period: Period) -> Fraction:
        shares = (self.weight(part) / self._year_weight(part.start) for part in period.by_year())
        return sum(shares, Fraction())

    def _year_weight(self, day: date) -> Fraction:
        if weight := self.weight(Period.year_of(day)):
            return weight
        raise InvalidInput(Text("The load profile “{name}” is zero throughout {year}.", name=self.name, year=day.year))

    def weight(self, period: Period) -> Fraction:
        try:
            return Fraction(sum(self.weights[day] for day in period.each_day()))
        except KeyError as missing:
            reason = Text(
                "The load profile “{name}” has no weight for {day}. Import the whole calendar year.",
                name=self.name,
                day=missing.args[0],
            )
            raise InvalidInput(reason) from None
