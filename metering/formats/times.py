"""Reads one cell that holds a day, a clock time or both."""

import re
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from core.clock import VIENNA
from core.periods import EARLIEST_DAY, LATEST_DAY, Period
from core.refusals import InvalidInput
from core.tables import Notation, parse_day
from core.tables.problems import shortened
from core.text import Text

DAY_SECONDS = 86_400
ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2}
#: Autumn's repeated hour may be written 2A and 2B.
REPEATED_HOURS = {"A": 2, "B": 1}
CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?P<turn>(?<=2)[AB])?:(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>AM|PM|Uhr|[AB])? ?\(?(?P<zone>Z|UTC|GMT|CES?T|MES?Z)?"
    r"(?P<offset>[+-](?:(?:0\d|1[0-4])(?::?[0-5]\d)?|\d))?\)?(?:\[\w+/\w+\])?",
    re.IGNORECASE,
)
WEEKDAY = re.compile(r"^(?:Mo|Di|Mi|Do|Fr|Sa|So|Tu|We|Th|Su)[a-z]*[.,]* ", re.IGNORECASE)
DAY_AND_CLOCK = re.compile(r"([^:]{6,32}?)(?:T|,? (?:- |um )?|_)(\d\d?[AB]?:\d\d.*)")
COMPACT = re.compile(r"(\d{8})T?(\d\d)(\d\d)(?:00)?")
#: `00:00 - 00:15`, perhaps with days. Only the first part is read.
RANGE = re.compile(r"(.*?\d:\d\d\S*?)(?: ?[–—] ?| - | bis |/(?=\d{4}-))(?:.*[ T])?\d\d?:\d\d.*")
#: `00:00-00:15` looks like an offset, which is meant only in ISO's spelling.
TIGHT_RANGE = re.compile(r"((?:.* )?\d\d?:\d\d(:\d\d)?)-\d\d?:\d\d(?(2):\d\d)(?: Uhr)?")
#: The days that Excel and Access put before a time that has none.
NO_DAY = re.compile(r"^(?:3[01]\.12\.1899|1899-12-3[01]|00\.01\.1900)[ T]")


class Clock(NamedTuple):
    #: Since midnight, up to 24:00.
    seconds: int
    #: Minutes ahead of UTC.
    offset: int | None = None


def split_time(cell: object) -> tuple[object | None, Clock | None]:
    """The cell's day, not yet read, and its clock time. Either may be absent."""
    if isinstance(cell, datetime):
        if cell.year <= 1900:  # how a workbook holds 24:00
            return split_time(cell - datetime(1899, 12, 31))
        # Times that Excel has filled down are off by fractions of a second.
        moment = cell + timedelta(milliseconds=500)
        return moment.date(), Clock(moment.hour * 3600 + moment.minute * 60 + moment.second)
    if isinstance(cell, date):
        return cell, None
    if isinstance(cell, time | timedelta):
        since_midnight = datetime.combine(date.min, cell) - datetime.min if isinstance(cell, time) else cell
        seconds = round(since_midnight.total_seconds())
        return None, Clock(seconds) if 0 <= seconds <= DAY_SECONDS else None
    return _split_text(NO_DAY.sub("", " ".join(str(cell).split())))


def _split_text(text: str) -> tuple[str | None, Clock | None]:
    if ranged := TIGHT_RANGE.fullmatch(text):
        return _split_text(ranged[1])
    if (match := DAY_AND_CLOCK.fullmatch(text)) and (clock := _clock(match[2])):
        return match[1], clock
    if clock := _clock(text):
        return None, clock
    if compact := COMPACT.fullmatch(text):
        return compact[1], _clock(f"{compact[2]}:{compact[3]}")
    if ranged := RANGE.fullmatch(text):
        return _split_text(ranged[1])
    return text or None, None


@lru_cache(maxsize=8192)
def _clock(text: str) -> Clock | None:
    if not (match := CLOCK.fullmatch(text.upper())):
        return None
    hour, minute, second = (int(match[name] or 0) for name in ("hour", "minute", "second"))
    if match["half"] in ("AM", "PM"):
        hour = hour % 12 + (12 if match["half"] == "PM" else 0)
    seconds = hour * 3600 + minute * 60 + second
    if minute > 59 or second > 59 or seconds > DAY_SECONDS:
        return None
    if offset := match["offset"]:
        minutes = int(offset[1:3]) * 60 + int(offset[3:].lstrip(":") or 0)
        return Clock(seconds, -minutes if offset[0] == "-" else minutes)
    if (turn := match["turn"] or match["half"]) in REPEATED_HOURS:
        return Clock(seconds, REPEATED_HOURS[turn] * 60) if hour in (2, 3) else None
    return Clock(seconds, ZONE_HOURS[match["zone"]] * 60 if match["zone"] else None)


def is_range(cell: object) -> bool:
    return isinstance(cell, str) and any(each.fullmatch(" ".join(cell.split())) for each in (RANGE, TIGHT_RANGE))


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


def not_a_time(cell: object) -> Text:
    return Text(
        "“{value}” is not a day and time. Write it like 01.03.2020 06:00 or 2020-03-01T06:00+01:00.",
        value=shortened(cell),
    )


def parse_start(cell: object, notation: Notation) -> tuple[int, int]:
    """The earlier and the later meaning, in seconds since 1970. They differ in the hour that autumn repeats."""
    day, clock = split_time(cell)
    if isinstance(day, date):
        clock = clock or Clock(0)
    if day is None or clock is None or is_range(cell):
        raise InvalidInput(not_a_time(cell))
    zone = VIENNA if clock.offset is None else timezone(timedelta(minutes=clock.offset))
    moment = datetime.combine(read_day(day, notation), time(), zone) + timedelta(seconds=clock.seconds)
    earlier, later = (round(moment.replace(fold=fold).timestamp()) for fold in (0, 1))
    if earlier > later:
        reason = Text("Vienna's clocks skipped “{value}” for summer time. Check the time.", value=shortened(cell))
        raise InvalidInput(reason)
    return earlier, later
