"""Finds the table among a sheet's first rows, and what each of its columns holds, from cells and headers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from core.tables import fold
from metering.formats import vocabulary as words
from metering.formats.clock_times import is_day, is_range, split_time
from metering.formats.numbers import Spelling, read_number
from metering.formats.statements import TimeLabel

#: The rows that are looked at to find the table.
SAMPLE_ROWS = 150
ROWS_FOR_KINDS = 30


class Kind(Enum):
    EMPTY = auto()
    DAY = auto()
    CLOCK = auto()
    DAY_AND_CLOCK = auto()
    NUMBER = auto()
    TEXT = auto()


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


@dataclass(frozen=True)
class Moment:
    """A day and time in one column, or in two."""

    day: Column
    clock: Column | None = None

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

    def cells(self, columns: Sequence[Sequence[Any]]) -> Sequence[Any]:
        if self.clock:
            return list(zip(columns[self.day.index], columns[self.clock.index], strict=True))
        return columns[self.day.index]


@dataclass
class Block:
    """Columns that share their times. Tables that stand side by side are a block each."""

    moments: list[Moment] = field(default_factory=list)
    values: list[Column] = field(default_factory=list)
    qualities: list[Column] = field(default_factory=list)
    #: The columns that name a row's `point`, `register` and `unit`.
    keys: dict[str, Column] = field(default_factory=dict)

    def start_and_end(self) -> tuple[Moment, Moment | None]:
        """Only the first is returned where one time has to do for both."""
        moments = [moment for moment in self.moments if moment.has_clock] or self.moments
        by_label = {moment.label: moment for moment in reversed(moments)}
        if end := by_label.get(TimeLabel.END):
            start = by_label.get(TimeLabel.START) or by_label.get(None)
            return (start, end) if start else (end, None)
        return by_label.get(TimeLabel.START, moments[0]), None

    def quality_of(self, value: Column) -> Column | None:
        """The one after it and before the next value, or else the only one."""
        following = min((other.index for other in self.values if other.index > value.index), default=10**6)
        own = [column for column in self.qualities if value.index < column.index < following]
        return own[0] if own else self.qualities[0] if len(self.qualities) == 1 else None


@dataclass(frozen=True)
class Plan:
    #: Of the header, counted from 0; −1 if there is none.
    header_index: int
    columns: list[Column]
    #: Each row over the header as one text.
    titles: list[str]
    blocks: list[Block]
    fit: tuple[object, ...]

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]


def find_plan(top: Sequence[Sequence[Any]]) -> Plan | None:
    """A preamble can hold days too, so each run of dated rows is tried and the one most like a table is taken."""
    filled = [index for index, row in enumerate(top) if any(cell != "" for cell in row)]
    dated = {index for index in filled if any(kind_of(cell) in DATED for cell in top[index][:40])}
    plans = []
    for place, index in enumerate(filled):
        if index in dated and (place == 0 or filled[place - 1] not in dated):
            run = next((offset for offset, later in enumerate(filled[place:]) if later not in dated), len(filled))
            data = [top[each] for each in filled[place : place + run]]
            plans.append(_plan(top, _header_index(top, filled[:place]), data))
    return max((plan for plan in plans if plan.blocks), key=lambda plan: plan.fit, default=None)


def _header_index(top: Sequence[Sequence[Any]], earlier: list[int]) -> int:
    """A row of units may stand between the names and the data."""
    named = [index for index in earlier[-3:] if any(map(_names_a_time, top[index]))]
    return (named or earlier or [-1])[-1]


def _names_a_time(header: object) -> bool:
    return words.TIME(header) or bool(words.label_in(str(header)))


def _plan(top: Sequence[Sequence[Any]], header_index: int, data: list[Sequence[Any]]) -> Plan:
    first_data = next(index for index, row in enumerate(top) if row is data[0])
    titles, header_rows = top[: max(header_index, 0)], top[max(header_index, 0) : first_data]
    data = data[:ROWS_FOR_KINDS]
    columns = []
    for index in range(max(map(len, [*header_rows, *data]))):
        samples = tuple(cell for cell in _cells(data, index) if cell != "")
        header = " ".join(filter(None, map(str, _cells(header_rows, index))))
        above = tuple(str(cell) for cell in _cells(titles, index) if cell != "")
        columns.append(Column(index, header, above, _usual_kind(samples), samples))
    blocks = [block for block in _blocks(columns) if block.moments and block.values]
    moments = [moment for block in blocks for moment in block.moments]
    fit = (
        any(_names_a_time(moment.header) for moment in moments),
        any(moment.has_clock for moment in moments),
        len(data),
        sum(column.kind is not Kind.TEXT for column in columns),
    )
    return Plan(first_data - 1, columns, [" ".join(map(str, row)).strip() for row in titles], blocks, fit)


def _cells(rows: Sequence[Sequence[Any]], index: int) -> Iterator[Any]:
    for row in rows:
        cell = row[index] if index < len(row) else ""
        yield cell.strip() if isinstance(cell, str) else cell


def _usual_kind(samples: Sequence[Any]) -> Kind:
    kinds = Counter(kind for kind in map(kind_of, samples) if kind is not Kind.EMPTY)
    if kinds[Kind.DAY_AND_CLOCK]:
        kinds[Kind.DAY_AND_CLOCK] += kinds.pop(Kind.DAY, 0)  # a workbook shows midnight as a day
    return kinds.most_common(1)[0][0] if kinds else Kind.EMPTY


def _blocks(columns: list[Column]) -> list[Block]:
    blocks, day = [Block()], None
    for column in columns:
        block, role = blocks[-1], _role(column)
        if role == "time":
            if block.moments and block.values and column.kind in DATED:
                blocks.append(block := Block(keys=dict(block.keys)))
            if column.kind in DATED:
                day = column
                block.moments.append(Moment(column))
            elif own_day := day or next((other for other in columns if other.kind in DATED), None):
                block.moments = [moment for moment in block.moments if moment != Moment(own_day)]
                block.moments.append(Moment(own_day, column))
        elif role == "value":
            block.values.append(column)
        elif role == "quality":
            block.qualities.append(column)
        elif role:
            block.keys.setdefault(role, column)
    return blocks


def _role(column: Column) -> str:
    header, first = column.header, str(column.samples[0]) if column.samples else ""
    if column.kind in (*DATED, Kind.CLOCK) and not words.REGISTER(header) and not words.NOT_A_VALUE(_no_times(header)):
        return "time"
    if words.QUALITY(header) or words.SUBSTITUTE(header):
        return "quality"
    if column.kind is not Kind.NUMBER or not (words.points_in(header) or words.unit_in(header)):
        if words.points_in(first) or (words.POINT(header) and first):
            return "point"
        if words.unit_named(first) or (words.UNIT(header) and column.kind is Kind.TEXT):
            return "unit"
        if (words.REGISTER(header) and not words.unit_in(header)) or words.OBIS.fullmatch(first):
            return "register"
    is_named = words.unit_in(header) or words.points_in(header) or words.VALUE(header) or words.register_in(header)
    if column.kind is Kind.NUMBER or (is_named and column.kind is not Kind.CLOCK and not _is_remark(column)):
        return "value"
    return ""


def _no_times(header: str) -> str:
    return "" if _names_a_time(header) else header


def _is_remark(column: Column) -> bool:
    """Text under a name such as “kWh” is a column of values with mistakes in it."""
    return (
        column.kind is Kind.TEXT and not words.unit_in(column.header) and fold(column.header) not in ("wert", "value")
    )
