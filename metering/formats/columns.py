"""What each column of a table holds, from its cells and its header."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from core.tables import fold
from metering.formats import vocabulary as words
from metering.formats.numbers import Spelling, read_number
from metering.formats.statements import FileClock, TimeLabel
from metering.formats.times import ZONE_HOURS, is_day, is_range, split_time

ROWS_FOR_KINDS = 30


class Kind(Enum):
    EMPTY = auto()
    DAY = auto()
    CLOCK = auto()
    DAY_AND_CLOCK = auto()
    NUMBER = auto()
    TEXT = auto()


class Role(Enum):
    TIME = auto()
    ZONE = auto()
    VALUE = auto()
    QUALITY = auto()
    POINT = auto()
    REGISTER = auto()
    UNIT = auto()


DATED = (Kind.DAY, Kind.DAY_AND_CLOCK)


def kind_of(cell: object) -> Kind:
    spelling = read_number(cell)[1]
    if spelling is not Spelling.UNREADABLE and not (isinstance(cell, str) and len(cell) in (8, 12, 14)):
        return Kind.EMPTY if spelling is Spelling.EMPTY else Kind.NUMBER
    day, clock = split_time(cell)
    if day is None:
        return Kind.TEXT if clock is None else Kind.CLOCK
    if is_day(day):
        return Kind.DAY if clock is None else Kind.DAY_AND_CLOCK
    return Kind.TEXT if spelling is Spelling.UNREADABLE else Kind.NUMBER


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    #: The cells over the header.
    above: tuple[str, ...]
    kind: Kind
    samples: tuple[Any, ...]

    @property
    def topic(self) -> str:
        return words.without_name(self.header)


@dataclass(frozen=True)
class Moment:
    """A day and time in one column, or in two."""

    day: Column
    clock: Column | None = None

    @property
    def named_clock(self) -> FileClock | None:
        return words.clock_in(self.header) or words.clock_in(self.day.header)

    @property
    def header(self) -> str:
        return (self.clock or self.day).header

    @property
    def has_clock(self) -> bool:
        return bool(self.clock) or self.day.kind is Kind.DAY_AND_CLOCK

    @property
    def label(self) -> TimeLabel | None:
        if is_range((self.clock or self.day).samples[0]):
            return TimeLabel.START
        return words.label_in(self.header) or words.label_in(self.day.header)

    def cells(self, columns: Sequence[Sequence[Any]], zone: Column | None) -> Sequence[Any]:
        if not (self.clock or zone):
            return columns[self.day.index]
        own = filter(None, (self.day, self.clock or self.day, zone))
        return list(zip(*(columns[column.index] for column in own), strict=True))


@dataclass
class Block:
    """Columns that share their times. Tables that stand side by side are a block each."""

    moments: list[Moment] = field(default_factory=list)
    values: list[Column] = field(default_factory=list)
    qualities: list[Column] = field(default_factory=list)
    #: The columns that name a row's point, register and unit.
    keys: dict[Role, Column] = field(default_factory=dict)
    zone: Column | None = None

    def start_and_end(self) -> tuple[Moment, Moment | None]:
        """Only the first is returned where one time has to do for both."""
        moments = [moment for moment in self.moments if moment.has_clock] or self.moments
        if len({moment.named_clock for moment in moments}) > 1:  # the same times in UTC and on the local clock
            named = next(moment.named_clock for moment in moments if moment.named_clock)
            moments = [moment for moment in moments if moment.named_clock is named]
        by_label = {moment.label: moment for moment in reversed(moments)}
        if end := by_label.get(TimeLabel.END):
            start = by_label.get(TimeLabel.START) or by_label.get(None)
            return (start, end) if start else (end, None)
        return by_label.get(TimeLabel.START, moments[0]), None

    def quality_of(self, value: Column) -> Column | None:
        """The one beside it, or else the only one."""
        if len(self.qualities) == len(self.values):
            return self.qualities[self.values.index(value)]
        following = min((other.index for other in self.values if other.index > value.index), default=10**6)
        own = [column for column in self.qualities if value.index < column.index < following]
        return own[0] if own else self.qualities[0] if len(self.qualities) == 1 else None


def usual_kind(samples: Sequence[Any]) -> Kind:
    kinds = Counter(kind for kind in map(kind_of, samples) if kind is not Kind.EMPTY)
    if kinds[Kind.DAY_AND_CLOCK]:
        kinds[Kind.DAY_AND_CLOCK] += kinds.pop(Kind.DAY, 0)  # a workbook shows midnight as a day
    return kinds.most_common(1)[0][0] if kinds else Kind.EMPTY


def find_blocks(columns: list[Column]) -> list[Block]:
    blocks, day = [Block()], None
    for column in columns:
        block, role = blocks[-1], _role(column)
        if role is Role.TIME:
            if block.moments and block.values and column.kind in DATED:
                blocks.append(block := Block(keys=dict(block.keys)))
            if column.kind in DATED:
                day = column
                block.moments.append(Moment(column))
            elif own_day := day or next((other for other in columns if other.kind in DATED), None):
                block.moments = [moment for moment in block.moments if moment != Moment(own_day)]
                block.moments.append(Moment(own_day, column))
        elif role is Role.ZONE:
            block.zone = column
        elif role is Role.VALUE:
            block.values.append(column)
        elif role is Role.QUALITY:
            block.qualities.append(column)
        elif role and (role not in block.keys or (_holds_points(column) and not _holds_points(block.keys[role]))):
            block.keys[role] = column
    return [block for block in blocks if block.moments and block.values]


def _role(column: Column) -> Role | None:
    header, first = column.topic, str(column.samples[0]) if column.samples else ""
    is_mangled_code = column.kind is Kind.DAY and words.REGISTER(header)  # Excel makes a day of 1.8.1
    if column.kind in (*DATED, Kind.CLOCK) and not is_mangled_code and not words.NOT_A_VALUE(_no_times(header)):
        return Role.TIME
    if first.upper() in ZONE_HOURS and words.ABOUT_TIMES(header):
        return Role.ZONE
    if words.QUALITY(header) or words.SUBSTITUTE(header) or _holds_statuses(column):
        return Role.QUALITY
    if column.kind is not Kind.NUMBER or not (words.points_in(header) or words.unit_in(header)):
        if _holds_points(column) or (words.POINT(header) and first):
            return Role.POINT
        if (words.unit_named(first) and len(first) > 1) or (words.UNIT(header) and column.kind is Kind.TEXT):
            return Role.UNIT
        is_register = words.OBIS.fullmatch(first) or words.DIRECTION_CELL(first)
        if is_register or (words.REGISTER(header) and not words.unit_in(header)):
            return Role.REGISTER
    is_named = words.unit_in(header) or words.points_in(header) or words.VALUE(header) or words.register_in(header)
    if column.kind is Kind.NUMBER or (is_named and column.kind is not Kind.CLOCK and not _is_remark(column)):
        return Role.VALUE
    return None


def _holds_points(column: Column) -> bool:
    return any(words.points_in(str(cell)) for cell in column.samples[:1])


def _holds_statuses(column: Column) -> bool:
    """Single letters count only in a column that has no name."""
    is_status = words.STATUS_CELL if column.header else lambda cell: words.quality_named(cell) is not None
    return column.kind is Kind.TEXT and all(map(is_status, column.samples))


def _no_times(header: str) -> str:
    return "" if words.names_a_time(header) else header


def _is_remark(column: Column) -> bool:
    """Text under a name such as “kWh” is a column of values with mistakes in it."""
    return (
        column.kind is Kind.TEXT and not words.unit_in(column.header) and fold(column.header) not in ("wert", "value")
    )
