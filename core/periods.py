"""Spans of whole days, and values that change from span to span."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby, pairwise
from typing import Generic, TypeVar

T = TypeVar("T")

DAY = timedelta(days=1)
EARLIEST_DAY = date(1950, 1, 1)
LATEST_DAY = date(2199, 12, 31)


def parse_month(text: str) -> date | None:
    """The first day of a month written as 2020-03, 03/2020 or 03.2020."""
    for spelling in ("%Y-%m", "%m/%Y", "%m.%Y"):
        with suppress(ValueError):
            month = datetime.strptime(text.strip(), spelling).date()
            return month if EARLIEST_DAY <= month <= LATEST_DAY else None
    return None


def add_months(day: date, months: int) -> date:
    """The same day of a later month, or that month's last day if it is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    first = date(year, month + 1, 1)
    return first.replace(day=min(day.day, Period.month_of(first).days))


@dataclass(frozen=True, order=True, slots=True)
class Period:
    """Half-open: `start` is the first day and `end` is the day after the last."""

    start: date
    end: date

    @classmethod
    def of(cls, first_day: date | None, last_day: date | None) -> Period:
        """From first and last day as people give them. A missing one leaves that side open."""
        return cls(first_day or date.min, last_day + DAY if last_day and last_day < date.max else date.max)

    @classmethod
    def day_of(cls, day: date) -> Period:
        return cls(day, day + DAY)

    @classmethod
    def month_of(cls, day: date) -> Period:
        return cls(day.replace(day=1), date(day.year + day.month // 12, day.month % 12 + 1, 1))

    @classmethod
    def year_of(cls, day: date) -> Period:
        return cls(date(day.year, 1, 1), date(day.year + 1, 1, 1))

    @classmethod
    def around(cls, periods: Iterable[Period]) -> Period:
        starts, ends = zip(*((period.start, period.end) for period in periods), strict=True)
        return cls(min(starts), max(ends))

    @property
    def last_day(self) -> date:
        return self.end - DAY

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    def __bool__(self) -> bool:
        return self.start < self.end

    def __contains__(self, day: date) -> bool:
        return self.start <= day < self.end

    def __and__(self, other: Period) -> Period:
        start = max(self.start, other.start)
        return Period(start, max(start, min(self.end, other.end)))

    def each_day(self) -> Iterator[date]:
        return (self.start + timedelta(days=offset) for offset in range(self.days))

    def by_month(self) -> list[Period]:
        return self._by(Period.month_of)

    def by_year(self) -> list[Period]:
        return self._by(Period.year_of)

    def cut_at(self, days: Iterable[date]) -> list[Period]:
        """The parts between the given days, each of which starts a new part."""
        edges = sorted({self.start, self.end, *(day for day in days if day in self)})
        return [Period(start, end) for start, end in pairwise(edges)]

    def without(self, others: Iterable[Period]) -> list[Period]:
        rest, start = [], self.start
        for other in sorted(filter(None, (other & self for other in others))):
            rest.append(Period(start, other.start))
            start = max(start, other.end)
        return [part for part in (*rest, Period(start, self.end)) if part]

    def _by(self, unit: Callable[[date], Period]) -> list[Period]:
        parts, start = [], self.start
        while start < self.end:
            parts.append(Period(start, min(unit(start).end, self.end)))
            start = parts[-1].end
        return parts


ALWAYS = Period(date.min, date.max)


def merge_equal(pieces: Iterable[tuple[Period, T]]) -> list[tuple[Period, T]]:
    """Joins neighbours that hold the same value. The pieces must follow each other without a gap."""
    return [
        (Period.around(period for period, _ in run), value) for value, run in groupby(pieces, lambda piece: piece[1])
    ]


class Timeline(Generic[T]):
    """Values over periods that do not overlap. There may be gaps."""

    def __init__(self, entries: Iterable[tuple[Period, T]] = ()) -> None:
        self.entries = sorted((entry for entry in entries if entry[0]), key=lambda entry: entry[0])

    def on(self, day: date) -> T | None:
        return next((value for period, value in self.entries if day in period), None)

    def within(self, period: Period) -> list[tuple[Period, T]]:
        return [(part, value) for span, value in self.entries if (part := span & period)]

    def over(self, period: Period) -> list[tuple[Period, T | None]]:
        """The whole period, split only where the value changes. A gap holds None."""
        pieces: list[tuple[Period, T | None]] = [*self.within(period)]
        pieces += [(gap, None) for gap in period.without(part for part, _ in pieces)]
        return merge_equal(sorted(pieces, key=lambda piece: piece[0]))
