"""Reads a long column of times, and settles what they mean around a clock change."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from core.periods import EARLIEST_DAY, LATEST_DAY, Period
from core.refusals import InvalidInput
from core.tables import Notation, Problem, parse_day
from core.tables.problems import MAX_PROBLEMS, shortened
from core.text import Text
from metering.formats.memo import Codes, Memo
from metering.formats.series import DAY_SECONDS
from metering.formats.times import ZONE_HOURS

CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)? ?(?P<half>AM|PM|Uhr)?"
    r" ?(?P<zone>Z|UTC|CES?T|MES?Z|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?(?!\S))?"
)
CLOCK_ALONE = re.compile(CLOCK, re.IGNORECASE)
WEEKDAY = re.compile(r"^(?:Mo|Di|Mi|Do|Fr|Sa|So|Tu|We|Th|Su)[a-z]*[.,]* ", re.IGNORECASE)
DAY_AND_CLOCK = re.compile(r"(.{6,30}?)(?:T|,? +(?:- )?|_)(\d\d?:\d\d.*)")
COMPACT = re.compile(r"(\d{8})T?(\d\d)(\d\d)(?:00)?")
#: `00:00 - 00:15`, perhaps after a day. Only the part before the dash is read.
RANGE = re.compile(r"(.*?\d:\d\d(?::\d\d)?)(?: ?[–—] ?| - | bis |-(?=\d\d?:\d\d$))(?:.* )?\d\d?:\d\d.*")
EPOCH = datetime(1970, 1, 1)

#: A time packs its day's code, its second of the day and its offset into one number.
UNREADABLE, NO_OFFSET, OFFSET_BITS, SECOND_BITS = -1, 0, 12, 20
OFFSET_BIAS = 2000
NOT_GIVEN = np.iinfo(np.int64).min


def split_time(cell: object) -> tuple[object | None, int | None]:
    """The cell's day, not yet read, and its clock time, packed. Either may be absent."""
    if isinstance(cell, datetime):
        # Times that Excel has filled down are off by fractions of a second.
        moment = cell + timedelta(milliseconds=500)
        return moment.date(), _clock_of(moment.time())
    if isinstance(cell, date):
        return cell, None
    if isinstance(cell, time | timedelta):
        since_midnight = datetime.combine(EPOCH, cell) - EPOCH if isinstance(cell, time) else cell
        seconds = round(since_midnight.total_seconds())
        return None, seconds << OFFSET_BITS if 0 <= seconds <= DAY_SECONDS else None
    text = str(cell).strip()
    if (match := DAY_AND_CLOCK.fullmatch(text)) and (clock := _clock(match[2])) is not None and ":" not in match[1]:
        return match[1], clock
    if (clock := _clock(text)) is not None:
        return None, clock
    if compact := COMPACT.fullmatch(text):
        return compact[1], _clock(f"{compact[2]}:{compact[3]}")
    if ranged := RANGE.fullmatch(text):
        return split_time(ranged[1])
    return text or None, None


def is_range(cell: object) -> bool:
    return isinstance(cell, str) and ":" in cell and _clock(cell) is None and bool(RANGE.fullmatch(cell.strip()))


def read_day(day: object, notation: Notation) -> date:
    found = parse_day(WEEKDAY.sub("", day) if isinstance(day, str) else day, notation)
    if not EARLIEST_DAY <= found <= LATEST_DAY:
        raise InvalidInput(Text("Enter a time within {allowed}.", allowed=Period.of(EARLIEST_DAY, LATEST_DAY)))
    return found


@lru_cache(maxsize=4096)
def is_day(day: object) -> bool:
    for day_first in (True, False) if day is not None else ():
        try:
            return bool(read_day(day, Notation(day_first=day_first)))
        except InvalidInput:
            pass
    return False


def _clock_of(clock: time) -> int:
    return (clock.hour * 3600 + clock.minute * 60 + clock.second) << OFFSET_BITS


@lru_cache(maxsize=8192)
def _clock(text: str) -> int | None:
    if not (match := CLOCK_ALONE.fullmatch(text)):
        return None
    hour, minute, second = (int(match[name] or 0) for name in ("hour", "minute", "second"))
    if (half := (match["half"] or "").upper()) in ("AM", "PM"):
        hour = hour % 12 + (12 if half == "PM" else 0)
    seconds = hour * 3600 + minute * 60 + second
    if minute > 59 or second > 59 or seconds > DAY_SECONDS:
        return None
    if not (zone := (match["zone"] or "").upper()):
        return seconds << OFFSET_BITS | NO_OFFSET
    if zone in ZONE_HOURS:
        minutes = ZONE_HOURS[zone] * 60
    else:
        minutes = (int(zone[1:3]) * 60 + int(zone[3:].lstrip(":") or 0)) * (-1 if zone[0] == "-" else 1)
    return seconds << OFFSET_BITS | minutes + OFFSET_BIAS


@dataclass(frozen=True, eq=False)
class Times:
    #: What the clock showed, in seconds since it showed 1970.
    wall: NDArray[np.int64]
    #: Seconds ahead of UTC, or `NOT_GIVEN`.
    offsets: NDArray[np.int64]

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
    """Takes cells that hold a day and time, or pairs of a day's cell and a time's."""

    def __init__(self, header: str, *, needs_clock: bool) -> None:
        self.header, self.needs_clock = header, needs_clock
        self.days, self.memo = Codes(), Memo(self._packed)
        self.chunks: list[NDArray[np.int64]] = []
        self.unreadable: list[Problem] = []

    def _packed(self, cell: object) -> int:
        if isinstance(cell, tuple):
            day, clock = split_time(cell[0])[0], split_time(cell[1])[1]
        else:
            day, clock = split_time(cell)
        if clock is None and (not self.needs_clock or isinstance(cell, date)):
            clock = 0
        if day is None or clock is None or not is_day(day):
            return UNREADABLE
        return self.days[day] << SECOND_BITS + OFFSET_BITS | clock

    def read(self, cells: Sequence[object]) -> NDArray[np.int64]:
        return self.memo.of(cells)

    def refuse(self, cell: object, row: int) -> None:
        shown = " ".join(map(str, cell)) if isinstance(cell, tuple) else cell
        reason = Text(
            "“{value}” is not a day and time. Write it like 01.03.2020 06:00 or 2020-03-01T06:00+01:00.",
            value=shortened(shown),
        )
        if len(self.unreadable) < MAX_PROBLEMS:
            self.unreadable.append(Problem(reason, row, self.header))

    def times(self, rows: NDArray[np.int64], problems: list[Problem]) -> Times:
        packed = np.concatenate(self.chunks)
        codes, notation = packed >> SECOND_BITS + OFFSET_BITS, Notation.of(numbers=(), days=self.days)
        days = np.zeros(len(self.days), np.int64)
        for day, code in self.days.items():
            try:
                days[code] = (read_day(day, notation) - EPOCH.date()).days
            except InvalidInput as refusal:
                problems.append(Problem(refusal.reason, int(rows[np.argmax(codes == code)]), self.header))
        seconds, zones = packed >> OFFSET_BITS & 2**SECOND_BITS - 1, packed & 2**OFFSET_BITS - 1
        # An interval that is said to end at 00:14:59 ends at 00:15.
        wall = days[codes] * DAY_SECONDS + seconds + (seconds % 60 == 59)
        return Times(wall, np.where(zones == NO_OFFSET, NOT_GIVEN, (zones - OFFSET_BIAS) * 60))
