"""Finds the table among a sheet's first rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from metering.formats import vocabulary as words
from metering.formats.columns import DATED, ROWS_FOR_KINDS, Block, Column, Kind, find_blocks, kind_of, usual_kind
from metering.formats.times import split_time

#: The rows that are looked at to find the table.
SAMPLE_ROWS = 150
Top = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Plan:
    #: How many rows come before the data.
    head_length: int
    columns: list[Column]
    #: Each row over the header as one text.
    titles: list[str]
    blocks: list[Block]
    #: The greater, the more it looks like a table of intervals.
    fit: tuple[int, ...]

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    @property
    def shows_times_of_day(self) -> bool:
        columns = (moment.clock or moment.day for block in self.blocks for moment in block.moments)
        return any(len({split_time(cell)[1] for cell in column.samples} - {None}) > 1 for column in columns)


def find_plan(top: Top) -> Plan | None:
    """A preamble can hold days too, so each run of dated rows is tried and the one most like a table is taken."""
    filled = [index for index, row in enumerate(top) if any(cell != "" for cell in row)]
    dated = {index for index in filled if any(kind_of(cell) in DATED for cell in top[index][:40])}
    plans = []
    for place, index in enumerate(filled):
        if index in dated and (place == 0 or filled[place - 1] not in dated):
            run = next((offset for offset, later in enumerate(filled[place:]) if later not in dated), len(filled))
            data = [top[each] for each in filled[place : place + min(run, ROWS_FOR_KINDS)]]
            plans.append(_plan(top, _header_rows(top, filled[:place], index), index, data))
    return max((plan for plan in plans if plan.blocks), key=lambda plan: plan.fit, default=None)


def _header_rows(top: Top, earlier: list[int], first_data: int) -> slice:
    """A row of units may stand between the names and the data."""
    # An energy community's report has a row for each trait of its columns. That of the register names them.
    for index in reversed(earlier):
        first, *others = map(str, top[index])
        if any(words.unit_in(cell) or words.VALUE(cell) for cell in others):
            if words.REGISTER(first) and kind_of(top[first_data][0]) in DATED:
                return slice(index, index + 1)
            break
    named = [index for index in earlier[-3:] if any(map(words.names_a_time, top[index]))]
    return slice((named or earlier or [0])[-1], first_data)


def _plan(top: Top, header: slice, first_data: int, data: Top) -> Plan:
    width = max(map(len, [*top[header], *data]))
    titles = [_telling_cells(row, width) for row in top[: header.start]]
    columns = []
    for index in range(width):
        samples = tuple(cell for cell in _cells(data, index) if cell != "")
        name = " ".join(filter(None, map(str, _cells(top[header], index))))
        columns.append(Column(index, name, tuple(filter(None, _cells(titles, index))), usual_kind(samples), samples))
    blocks = find_blocks(columns)
    moments = [moment for block in blocks for moment in block.moments]
    fit = (
        any(words.names_a_time(moment.header) for moment in moments),
        any(moment.has_clock for moment in moments),
        len(data),
        sum(column.kind is not Kind.TEXT for column in columns),
    )
    return Plan(first_data, columns, [" ".join(row).strip() for row in titles], blocks, fit)


def _telling_cells(title: Sequence[Any], width: int) -> list[str]:
    """Without names and ratings, and with each point's id over all the columns that its cell was merged across."""
    cells = [words.RATING.sub("", str(cell)).strip() for cell in title]
    if words.NOT_ABOUT_VALUES(next(filter(None, cells), "")):
        cells = [cell if words.DIRECTION_CELL(cell) else " ".join(words.points_in(cell)) for cell in cells]
    if sum(bool(words.points_in(cell)) for cell in cells) > 1:
        cells += [""] * (width - len(cells))
        for index in range(1, len(cells)):
            cells[index] = cells[index] or " ".join(words.points_in(cells[index - 1]))
    return cells


def _cells(rows: Top, index: int) -> Iterator[Any]:
    for row in rows:
        cell = row[index] if index < len(row) else ""
        yield cell.strip() if isinstance(cell, str) else cell
