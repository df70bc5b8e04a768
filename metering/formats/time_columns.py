"""Reads a long column of times, and settles what they mean around a clock change."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from core.refusals import InvalidInput
from core.tables import Notation, Problem
from core.tables.problems import MAX_PROBLEMS
from metering.formats.memo import Codes, Memo, filled_down
from metering.formats.times import DAY_SECONDS, ZONE_HOURS, Clock, is_day, not_a_time, read_day, split_time

EPOCH = datetime(1970, 1, 1)

#: A time packs its day's code, its second of the day and its offset into one number.
UNREADABLE, OFFSET_BITS, SECOND_BITS = -1, 12, 20
#: In the place of the offset: none, not even a clock time, or minutes counted from the bias.
NO_OFFSET, NO_CLOCK, OFFSET_BIAS = 0, 1, 2000
NOT_GIVEN = np.iinfo(np.int64).min
#: Stands for a day that is written only in its first row.
SAME_DAY = ""


@dataclass(frozen=True, eq=False)
class Times:
    #: What the clock showed, in seconds since it showed 1970.
    wall: NDArray[np.int64]
    #: Seconds ahead of UTC, or `NOT_GIVEN`.
    offsets: NDArray[np.int64]

    @classmethod
    def without_offsets(cls, wall: NDArray[np.int64]) -> "Times":
        return cls(wall, np.full_like(wall, NOT_GIVEN))

    def moved(self, seconds: NDArray[np.int64] | int) -> "Times":
        return Times(self.wall + seconds, self.offsets)

    def is_same(self, other: "Times") -> bool:
        return self.wall.tobytes() == other.wall.tobytes() and self.offsets.tobytes() == other.offsets.tobytes()

    def shown_in(self, own: tzinfo, other: tzinfo) -> NDArray[np.int64]:
        """What the other zone's clock showed, except in the hours around its changes."""
        instants = self.meanings(own)[0]
        return 2 * instants - Times.without_offsets(instants).meanings(other)[0]

    def __getitem__(self, chosen: NDArray[np.int64]) -> "Times":
        return Times(self.wall[chosen], self.offsets[chosen])

    def meanings(self, zone: tzinfo) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The earlier and the later instant. They differ in autumn's repeated hour, and swap in spring's gap."""
        hours, places = np.unique(self.wall // 3600, return_inverse=True)
        by_fold = np.array([_offsets(zone, hour) for hour in hours.tolist()], np.int64)[places]
        first, second = (np.where(self.offsets == NOT_GIVEN, by_fold[:, fold], self.offsets) for fold in (0, 1))
        return self.wall - first, self.wall - second


@lru_cache(maxsize=2**16)
def _offsets(zone: tzinfo, hour: int) -> list[int]:
    shown = EPOCH + timedelta(hours=hour)
    return [int((zone.utcoffset(shown.replace(fold=fold)) or timedelta()).total_seconds()) for fold in (0, 1)]


class TimeColumn:
    """Takes cells that hold a day and time, or tuples of a day's cell, a time's and perhaps a zone's."""

    def __init__(self, header: str, *, needs_clock: bool) -> None:
        self.header, self.needs_clock = header, needs_clock
        self.days, self.memo = Codes(), Memo(self._packed)
        self.chunks: list[NDArray[np.int64]] = []
        self.unreadable: list[Problem] = []

    def _packed(self, cell: object) -> int:
        if isinstance(cell, tuple):
            day, clock = split_time(cell[0])[0] or SAME_DAY, split_time(cell[1])[1]
            if clock and cell[2:] and (zone := str(cell[2]).strip().upper()):
                clock = Clock(clock.seconds, ZONE_HOURS[zone] * 60) if zone in ZONE_HOURS else None
        else:
            day, clock = split_time(cell)
            if clock is None and is_day(day):
                is_doubtful = self.needs_clock and isinstance(cell, str)
                return self.days[day] << SECOND_BITS + OFFSET_BITS | (NO_CLOCK if is_doubtful else NO_OFFSET)
        if clock is None or not (day == SAME_DAY or is_day(day)):
            return UNREADABLE
        offset = NO_OFFSET if clock.offset is None else clock.offset + OFFSET_BIAS
        return (self.days[day] << SECOND_BITS | clock.seconds) << OFFSET_BITS | offset

    def read(self, cells: Sequence[object]) -> NDArray[np.int64]:
        return self.memo.of(cells)

    def refuse(self, cell: object, row: int) -> None:
        shown = " ".join(map(str, dict.fromkeys(cell))) if isinstance(cell, tuple) else cell
        if len(self.unreadable) < MAX_PROBLEMS:
            self.unreadable.append(Problem(not_a_time(shown), row, self.header))

    def day_codes(self) -> NDArray[np.int64]:
        return filled_down(np.concatenate(self.chunks) >> SECOND_BITS + OFFSET_BITS, self.days.get(SAME_DAY))

    def times(self, rows: NDArray[np.int64], problems: list[Problem]) -> Times:
        packed = np.concatenate(self.chunks)
        codes, notation = self.day_codes(), Notation.of(numbers=(), days=self.days)
        days = np.zeros(len(self.days), np.int64)
        for day, code in self.days.items():
            try:
                days[code] = (read_day(day, notation) - EPOCH.date()).days
            except InvalidInput as refusal:
                if (codes == code).any():
                    problems.append(Problem(refusal.reason, int(rows[np.argmax(codes == code)]), self.header))
        seconds, zones = packed >> OFFSET_BITS & 2**SECOND_BITS - 1, packed & 2**OFFSET_BITS - 1
        # An interval that is said to end at 00:14:59 ends at 00:15.
        wall = days[codes] * DAY_SECONDS + seconds + (seconds % 60 == 59)
        # Excel leaves the time of midnight out. A day alone means that only if a row beside it is near midnight.
        is_far = np.abs(np.diff(wall)) > 3600
        for index in np.flatnonzero((zones == NO_CLOCK) & np.append(is_far, True) & np.append(True, is_far))[
            :MAX_PROBLEMS
        ]:
            problems.append(Problem(not_a_time(list(self.days)[codes[index]]), int(rows[index]), self.header))
        return Times(wall, np.where(zones <= NO_CLOCK, NOT_GIVEN, (zones - OFFSET_BIAS) * 60))
