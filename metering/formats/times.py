"""Reads the time at which an interval starts: with an offset, or on Vienna's clock."""

import re
from datetime import date, datetime, time, timedelta, timezone, tzinfo

from core.clock import VIENNA
from core.periods import EARLIEST_DAY, LATEST_DAY, Period
from core.refusals import InvalidInput
from core.tables import Notation, parse_day
from core.tables.problems import shortened
from core.text import Text

TIME = re.compile(
    r"(?P<day>.{6,24}?)(T|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(:(?P<second>\d\d)([.,]0+)?)?"
    r" ?(?P<half>AM|PM)? ?(?P<zone>Z|UTC|CES?T|MES?Z|[+-]\d\d(:?[0-5]\d)?)?",
    re.IGNORECASE,
)
ZONE_HOURS = {"Z": 0, "UTC": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2}


def parse_start(cell: object, notation: Notation) -> tuple[int, int]:
    """The earlier and the later meaning, in seconds since 1970. They differ in the hour that autumn repeats."""
    moment = _moment(cell, notation)
    if not EARLIEST_DAY <= moment.date() <= LATEST_DAY:
        raise InvalidInput(Text("Enter a time within {allowed}.", allowed=Period.of(EARLIEST_DAY, LATEST_DAY)))
    earlier, later = (round(moment.replace(fold=fold).timestamp()) for fold in (0, 1))
    if earlier > later:
        reason = Text("Vienna's clocks skipped “{value}” for summer time. Check the time.", value=shortened(cell))
        raise InvalidInput(reason)
    return earlier, later


def _moment(cell: object, notation: Notation) -> datetime:
    if isinstance(cell, datetime):
        # Times that Excel has filled down are off by fractions of a second.
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0, tzinfo=VIENNA)
    if isinstance(cell, date):
        return datetime.combine(cell, time(), VIENNA)
    try:
        if match := TIME.fullmatch(" ".join(str(cell).split())):
            hour = int(match["hour"])
            if match["half"]:
                hour = hour % 12 + (12 if match["half"].upper() == "PM" else 0)
            clock = time(hour, int(match["minute"]), int(match["second"] or 0))
            return datetime.combine(parse_day(match["day"], notation), clock, _zone(match["zone"]))
    except ValueError:
        pass
    reason = Text(
        "“{value}” is not a day and time. Write it like 01.03.2020 06:00 or 2020-03-01T06:00+01:00.",
        value=shortened(cell),
    )
    raise InvalidInput(reason)


def _zone(name: str | None) -> tzinfo:
    if not name:
        return VIENNA
    if name.upper() in ZONE_HOURS:
        return timezone(timedelta(hours=ZONE_HOURS[name.upper()]))
    offset = timedelta(hours=int(name[1:3]), minutes=int(name[3:].lstrip(":") or 0))
    return timezone(-offset if name.startswith("-") else offset)
