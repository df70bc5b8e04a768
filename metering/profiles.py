"""Load profiles as rating uses them: the weight of a period, and the share of a year that falls on it."""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate
from math import lcm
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
        return Fraction(self._scaled(period), self._scale)

    def share(self, period: Period) -> Fraction:
        return Fraction(self._scaled(period), self._running[12])

    def _scaled(self, period: Period) -> int:
        return self._before(period.end) - self._before(period.start) if period else 0

    @cached_property
    def _scale(self) -> int:
        """Makes every day's weight a whole number."""
        if len(self.weights) != 12 or not any(self.weights):
            raise InvalidInput(Text("The load profile “{name}” needs twelve weights, not all zero.", name=self.name))
        return lcm(28, 29, 30, 31) * lcm(*(Fraction(weight).denominator for weight in self.weights))

    @cached_property
    def _running(self) -> list[int]:
        scale = self._scale
        return [0, *accumulate(int(Fraction(weight) * scale) for weight in self.weights)]

    @cached_property
    def _before(self) -> Callable[[date], int]:
        return lru_cache(maxsize=1024)(self._weight_before)

    def _weight_before(self, day: date) -> int:
        """The scaled weight of all earlier days."""
        to_start, to_end = self._running[day.month - 1 : day.month + 1]
        return (
            day.year * self._running[12] + to_start + (to_end - to_start) * (day.day - 1) // Period.month_of(day).days
        )


@dataclass(frozen=True)
class DailyProfile:
    """A day counts against the total of its calendar year."""

    name: object
    weights: Mapping[date, Decimal]

    def share(self, period: Period) -> Fraction:
        shares = (self.weight(part) / self._year_weight(part.start) for part in period.by_year())
        return sum(shares, Fraction())

    @cached_property
    def _running(self) -> tuple[list[date], list[Fraction]]:
        days = sorted(self.weights)
        return days, [Fraction(), *map(Fraction, accumulate(self.weights[day] for day in days))]

    def _year_weight(self, day: date) -> Fraction:
        if weight := self.weight(Period.year_of(day)):
            return weight
        raise InvalidInput(Text("The load profile “{name}” is zero throughout {year}.", name=self.name, year=day.year))

    def weight(self, period: Period) -> Fraction:
        days, running = self._running
        first, end = bisect_left(days, period.start), bisect_left(days, period.end)
        if end - first == period.days:
            return running[end] - running[first]
        missing = next(day for day in period.each_day() if day not in self.weights)
        reason = Text(
            "The load profile “{name}” has no weight for {day}. Import the whole calendar year.",
            name=self.name,
            day=missing,
        )
        raise InvalidInput(reason)
