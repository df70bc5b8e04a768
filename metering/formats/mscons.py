"""EDIFACT MSCONS. A row in a message about it is a segment's number."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import lru_cache

from core.periods import EARLIEST_DAY, LATEST_DAY
from core.tables import InvalidFile
from core.tables.problems import shortened
from core.text import Text
from metering.formats.messages import MARKED_AS_TEST, Collector
from metering.formats.numbers import to_units
from metering.formats.parts import Notes, Part
from metering.formats.statements import FileClock, Statements
from metering.vocabulary import Quality, normalise_point_code

USUAL_MARKS = ":+.? '"
START, END, LENGTH = "163", "164", "672"
#: What a quantity's qualifier says of it. 20 is a value that cannot be used.
QUALITIES = dict.fromkeys(("220", "46", "79", "136"), Quality.MEASURED) | {
    **dict.fromkeys(("67", "201", "187", "99", "Z18"), Quality.ESTIMATED),
    "20": Quality.MISSING,
}
SECONDS_BY_LENGTH_FORMAT = {"804": 86_400, "805": 3600, "806": 60}
TIME = re.compile(r"(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?([+-]\d\d?)?")
NUMBER = re.compile(r"-?\d{1,20}([.,]\d{0,20})?")
#: Stand-ins for the marks where the file has released them as plain characters.
RELEASED = "\x01\x02\x03\x04"
#: Seconds. A time without an offset has two meanings in the hour that autumn repeats.
Meanings = tuple[int, ...]


def is_edifact(text: str) -> bool:
    return bool(re.match(r"\s*(UNA.{6}\s*UN[BH]|UN[BH]\+)", text, re.DOTALL))


@dataclass(frozen=True)
class Segment:
    number: int
    elements: list[list[str]]

    def __getitem__(self, place: tuple[int, int]) -> str:
        element, component = place
        return "".join(self.elements[element][component : component + 1]) if element < len(self.elements) else ""

    def unreadable(self) -> InvalidFile:
        shown = shortened("+".join(map(":".join, self.elements)))
        return InvalidFile.because(Text("The segment “{value}” cannot be read.", value=shown), self.number)


def _segments(text: str) -> Iterator[Segment]:
    text, marks = text.lstrip(), USUAL_MARKS
    if text.startswith("UNA"):
        text, marks = text[9:], text[3:9]
    component, element, _, release, _, terminator = list(marks)
    if terminator not in "\r\n":  # some senders wrap their lines anywhere
        text = text.replace("\r", "").replace("\n", "")
    plain = release + component + element + terminator
    if release != " ":
        for mark, stand_in in zip(plain, RELEASED, strict=True):
            text = text.replace(release + mark, stand_in)
    restored = str.maketrans(RELEASED, plain, "\r\n")
    for number, match in enumerate(re.finditer(f"[^{re.escape(terminator)}]+", text), 1):
        elements = match[0].strip().split(element)
        yield Segment(number, [[part.translate(restored) for part in each.split(component)] for each in elements])


@dataclass
class Reader:
    zone: tzinfo
    notes: Notes
    collector: Collector
    point: str = ""
    register: str = ""
    #: The times given for the point or its register, for quantities that have none of their own.
    common: dict[str, Meanings] = field(default_factory=dict)
    next_start: int | None = None
    quantity: Segment | None = None
    own: dict[str, Meanings] = field(default_factory=dict)

    def take(self, segment: Segment) -> None:
        tag = segment[0, 0]
        if tag not in ("DTM", "STS"):
            self._close_quantity()
        if tag == "QTY":
            self.quantity, self.own = segment, {}
        elif tag == "DTM" and segment[1, 0] in (START, END, LENGTH):
            (self.own if self.quantity else self.common)[segment[1, 0]] = self._seconds(segment)
        elif tag == "LOC" and segment[1, 0] == "172":
            self.point = normalise_point_code(segment[2, 0] or segment[2, 3])
            self.register, self.common, self.next_start = "", {}, None
        elif tag == "LIN":
            self.register, self.next_start = "", None
        elif tag == "PIA" and segment[1, 0] == "5":
            self.register = segment[2, 0]
        elif tag == "UNB" and segment[11, 0] == "1":
            self.notes.warn(MARKED_AS_TEST)
        elif tag == "UNH":
            if segment[2, 0] != "MSCONS":
                raise InvalidFile.because(Text("This EDIFACT message is not an MSCONS."), segment.number)
            self.notes.detect(Text("EDIFACT MSCONS {version}.", version=f"{segment[2, 1]}.{segment[2, 2]}"))

    def _seconds(self, segment: Segment) -> Meanings:
        try:
            if segment[1, 0] == LENGTH:
                return (int(segment[1, 1][:6]) * SECONDS_BY_LENGTH_FORMAT[segment[1, 2]],)
            return _instant(segment[1, 1], self.zone)
        except (ValueError, KeyError) as error:
            raise segment.unreadable() from error

    def _interval(self, quantity: Segment) -> tuple[int, int]:
        starts = self.own.get(START, (self.next_start,) if self.next_start else self.common.get(START))
        if starts:
            start = self.next_start if self.next_start and self.next_start in starts else starts[0]
            lengths = self.own.get(LENGTH, self.common.get(LENGTH, ()))
            if ends := self.own.get(END, tuple(start + length for length in lengths)):
                return start, next((end for end in ends if end > start), ends[0])
        reason = Text("This quantity has no start and end, so it is no interval value.")
        raise InvalidFile.because(reason, quantity.number)

    def _close_quantity(self) -> None:
        if not (segment := self.quantity):
            return
        self.quantity, qualifier, number = None, segment[1, 0], segment[1, 1]
        start, end = self._interval(segment)
        if number and not NUMBER.fullmatch(number):
            raise segment.unreadable()
        if qualifier not in QUALITIES:
            self.notes.warn(Text("The status “{value}” is not known, and counts as estimated.", value=qualifier[:9]))
        quality = QUALITIES.get(qualifier, Quality.ESTIMATED) if number else Quality.MISSING
        value = to_units(Decimal(number.replace(",", "."))) if quality else 0
        self.collector.add((self.point, self.register, segment[1, 2]), start, end, value, quality, segment.number)
        self.next_start = end


@lru_cache(maxsize=2**16)
def _instant(text: str, zone: tzinfo) -> Meanings:
    if not (match := TIME.fullmatch(text)):
        raise ValueError(text)
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
    own_zone = timezone(timedelta(hours=int(match[7]))) if match[7] else zone
    midnight = datetime(year, month, day, tzinfo=own_zone)
    if not EARLIEST_DAY <= midnight.date() <= LATEST_DAY:
        raise ValueError(text)
    moment = midnight + timedelta(hours=hour, minutes=minute, seconds=second)
    return tuple(int(moment.replace(fold=fold).timestamp()) for fold in (0, 1))


def read(text: str, stated: Statements, notes: Notes) -> list[Part]:
    reader, open_messages = Reader((stated.clock or FileClock.VIENNA).zone, notes, Collector()), 0
    for segment in _segments(text):
        reader.take(segment)
        open_messages += {"UNH": 1, "UNT": -1}.get(segment[0, 0], 0)
    if open_messages:
        raise InvalidFile.because(Text("The message is cut off before its end. Fetch it again."))
    return reader.collector.parts()
