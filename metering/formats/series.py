"""What every format yields: a file's values for one register of one metering point."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from core.clock import HOUR, QUARTER_HOUR, VIENNA, Commodity
from core.periods import Period
from core.series import to_kwh
from core.tables import Limits, Problem
from core.tables.problems import MAX_PROBLEMS
from core.text import Text
from metering.formats.times import DAY_SECONDS
from metering.vocabulary import Delivery, Quality, Register

LIMITS = Limits(megabytes=100, rows=2_000_000)
MAX_VALUES = 5_000_000
LONGER_THAN_A_MONTH = 32 * DAY_SECONDS


@dataclass(frozen=True, eq=False)
class FileSeries:
    """The arrays have an entry for each value, in order of time. There may be gaps."""

    #: Empty if the file does not say.
    metering_point: str
    #: None if the file does not say.
    stated_register: Register | None
    #: The code of a register that is not billed, such as reactive energy.
    foreign_register: str
    #: The seconds that a value covers, a day counting 24 hours. None if the file does not show it.
    length: int | None
    #: Seconds since 1970.
    starts: NDArray[np.int64]
    micro_kwh: NDArray[np.int64]
    qualities: NDArray[np.uint8]
    rows: NDArray[np.int64]
    #: Rows without a value, before the first value or after the last.
    empty_outside: int = 0

    @property
    def register(self) -> Register:
        return self.stated_register or Register.CONSUMPTION

    @property
    def direction(self) -> Register | None:
        return self.stated_register and self.stated_register.direction

    @property
    def interval(self) -> timedelta:
        """As far as the file tells it."""
        if self.length:
            return timedelta(seconds=self.length)
        return QUARTER_HOUR if (self.starts % HOUR.seconds).any() else HOUR

    @property
    def value_count(self) -> int:
        return len(self.starts)

    @property
    def estimated_count(self) -> int:
        return int(np.count_nonzero(self.qualities == Quality.ESTIMATED))

    @property
    def total_kwh(self) -> Decimal:
        return to_kwh(self.micro_kwh.sum())

    @property
    def start(self) -> datetime:
        return _local(self.starts[0])

    @property
    def end(self) -> datetime:
        if self.interval >= timedelta(days=1):  # days are counted on the clock
            return _local(self.starts[-1]) + self.interval
        return _local(self.starts[-1] + self.interval.seconds)

    def start_at(self, index: int) -> datetime:
        return _local(self.starts[index])

    def days(self, commodity: Commodity) -> Period:
        return _days(commodity, int(self.starts[0]), int(self.starts[-1]))

    @property
    def is_gapless(self) -> bool:
        return int(self.starts[-1]) - int(self.starts[0]) == (len(self.starts) - 1) * self.interval.total_seconds()

    @property
    def missing_count(self) -> int:
        """Between the first and the last value."""
        return 0 if self.is_gapless else int(self._lacking.sum())

    def gaps(self, most: int) -> list[tuple[datetime, int]]:
        """When each of the first gaps begins, and how many intervals it lacks."""
        step, lacking = int(self.interval.total_seconds()), self._lacking
        return [(_local(self.starts[index] + step), int(lacking[index])) for index in np.flatnonzero(lacking)[:most]]

    @property
    def _lacking(self) -> NDArray[np.int64]:
        step = int(self.interval.total_seconds())
        return np.maximum((np.diff(self.starts) + step // 2) // step - 1, 0)

    def problems(self, interval: timedelta) -> list[Problem]:
        """Why the values cannot be stored as intervals of this length."""
        seconds, minutes = int(interval.total_seconds()), interval // timedelta(minutes=1)
        if self.length and seconds % self.length:
            reason = Text(
                "The values of {point} are {step} minutes apart, but each must cover {minutes} minutes."
                " Export them at that step. To send single values, add the rows between them with an empty value.",
                point=self.metering_point or "?",
                step=self.length // 60,
                minutes=minutes,
            )
            return [Problem(reason, int(self.rows.min()))]
        grid = min(self.length or seconds, HOUR.seconds)
        problems = []
        for index in (self.starts % grid).nonzero()[0][:MAX_PROBLEMS].tolist():
            time = f"{_local(self.starts[index]):%H:%M:%S}".removesuffix(":00")
            reason = Text("{time} is not the start of a {minutes}-minute interval.", time=time, minutes=grid // 60)
            problems.append(Problem(reason, int(self.rows[index])))
        return problems

    def in_steps_of(self, interval: timedelta) -> FileSeries:
        """Adds up shorter values. An interval that lacks one of its parts has no value."""
        seconds = interval.seconds
        if self.length == seconds:
            return self
        if self.length is None:
            return replace(self, length=seconds)
        wholes, first, counts = np.unique(self.starts // seconds, return_index=True, return_counts=True)
        complete = counts * self.length == seconds
        return replace(
            self,
            length=seconds,
            starts=(wholes * seconds)[complete],
            micro_kwh=np.add.reduceat(self.micro_kwh, first)[complete],
            qualities=np.maximum.reduceat(self.qualities, first)[complete],
            rows=self.rows[first][complete],
        )

    def deliveries(self) -> Iterator[Delivery]:
        """Cut at long gaps, so that two values years apart do not fill the memory between them."""
        if self.is_gapless:
            yield Delivery(datetime.fromtimestamp(int(self.starts[0]), UTC), self.micro_kwh, self.qualities)
            return
        cuts = np.flatnonzero(np.diff(self.starts) > LONGER_THAN_A_MONTH) + 1
        for indexes in np.split(np.arange(len(self.starts)), cuts):
            places = (self.starts[indexes] - self.starts[indexes[0]]) // self.interval.seconds
            values, qualities = np.zeros(places[-1] + 1, np.int64), np.zeros(places[-1] + 1, np.uint8)
            values[places], qualities[places] = self.micro_kwh[indexes], self.qualities[indexes]
            yield Delivery(datetime.fromtimestamp(int(self.starts[indexes[0]]), UTC), values, qualities)


@dataclass(frozen=True)
class FileContent:
    series: list[FileSeries]
    #: How the file was read.
    detected: list[Text]
    warnings: list[Text]


@lru_cache(maxsize=64)
def _days(commodity: Commodity, first_start: int, last_start: int) -> Period:
    return Period.of(commodity.day_of(_local(first_start)), commodity.day_of(_local(last_start)))


def _local(seconds: int | np.integer) -> datetime:
    return datetime.fromtimestamp(int(seconds), VIENNA)
