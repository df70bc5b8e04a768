"""Collects the rows of one table into arrays, and turns them into parts once the whole file is known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.tables import InvalidFile, Notation, Problem, fold
from core.tables.problems import MAX_PROBLEMS, shortened
from core.text import Text
from metering.formats import vocabulary as words
from metering.formats.channels import Channel, choose_channels, could_hold_values
from metering.formats.clock_times import UNREADABLE, TimeColumn, Times
from metering.formats.columns import Block, Column, Kind, Plan, kind_of
from metering.formats.intervals import Rows, label_by_whole_days, stated_length, usual_step
from metering.formats.layouts import layout_of
from metering.formats.memo import Codes
from metering.formats.numbers import NumberColumn
from metering.formats.parts import Notes, Part
from metering.formats.series import DAY_SECONDS
from metering.formats.statements import FileClock, FileUnit, Statements, TimeLabel, Unclear
from metering.models.points import normalise_point_code
from metering.models.series import Register
from metering.series import Quality


@dataclass(frozen=True, eq=False)
class Group:
    """The rows that name one point, register and unit, as far as the table has columns for them."""

    indexes: NDArray[np.int64]
    cells: dict[str, str]


class BlockReader:
    def __init__(self, block: Block, plan: Plan, titles: Sequence[str], stated: Statements, notes: Notes) -> None:
        self.block, self.titles, self.stated, self.notes = block, titles, stated, notes
        self.layout, self.zone = layout_of(plan.headers), (stated.clock or FileClock.VIENNA).zone
        self.first, self.last = block.start_and_end()
        moments = [moment for moment in (self.first, self.last) if moment]
        self.time_columns = {moment: TimeColumn(moment.header, needs_clock=moment.has_clock) for moment in moments}
        memo, wanted = (
            NumberColumn.new_memo(),
            (each for each in block.values if stated.column or could_hold_values(each)),
        )
        self.numbers = {column: NumberColumn(column.header, memo) for column in wanted}
        self.codes = {column: Codes() for column in (*block.keys.values(), *block.qualities)}
        self.coded: dict[Column, list[NDArray[np.int64]]] = {column: [] for column in self.codes}
        self.row_chunks: list[NDArray[np.int64]] = []
        #: Rows that have a number but no time, and that are an error unless nothing follows them.
        self.undated: list[tuple[int, Any]] = []

    def add(self, columns: Sequence[Sequence[Any]], rows: NDArray[np.int64]) -> None:
        cells = {moment: moment.cells(columns) for moment in self.time_columns}
        packed = {moment: column.read(cells[moment]) for moment, column in self.time_columns.items()}
        kept = packed[self.first] != UNREADABLE
        for index in np.flatnonzero(~kept).tolist():
            self._pass_over([column[index] for column in columns], cells[self.first][index], int(rows[index]))
        if self.last:
            for index in np.flatnonzero(kept & (packed[self.last] == UNREADABLE)).tolist():
                self.time_columns[self.last].refuse(cells[self.last][index], int(rows[index]))
        indexes = np.flatnonzero(kept).tolist()

        def own(column: Column) -> Sequence[Any]:
            whole = columns[column.index]
            return whole if len(indexes) == len(whole) else [whole[index] for index in indexes]

        self.row_chunks.append(rows[kept])
        for moment, time_column in self.time_columns.items():
            time_column.chunks.append(packed[moment][kept])
        for column, numbers in self.numbers.items():
            numbers.add(own(column), rows[kept])
        for column, codes in self.codes.items():
            self.coded[column].append(codes.of(own(column)))

    def _pass_over(self, row: list[Any], time_cell: Any, number: int) -> None:
        if not any(kind_of(row[column.index]) is Kind.NUMBER for column in self.numbers):
            return
        if any(words.TOTAL(cell) for cell in row if isinstance(cell, str)):
            self.notes.detect(Text("Rows with totals are left out."))
        elif any(char.isdigit() for char in str(time_cell)):
            self.time_columns[self.first].refuse(time_cell, number)
        elif len(self.undated) < MAX_PROBLEMS:
            self.undated.append((number, time_cell))

    @cached_property
    def rows(self) -> NDArray[np.int64]:
        return np.concatenate(self.row_chunks)

    @property
    def filled(self) -> list[Column]:
        return [column for column, numbers in self.numbers.items() if not numbers.is_empty]

    @cached_property
    def is_by_day(self) -> bool:
        """Such a table beside one of intervals holds their totals."""
        return (usual_step(self.time_columns[self.first].times(self.rows, []).wall) or 0) >= DAY_SECONDS or not any(
            moment.has_clock for moment in self.time_columns
        )

    @cached_property
    def channels(self) -> list[Channel]:
        return choose_channels(self.filled, self.titles, self.stated, self.notes)

    def parts(self, notation: Notation) -> Iterator[Part]:
        times, ends = self._times(notation)
        length = stated_length(times, ends, self.rows, self.zone) if ends else usual_step(times.wall)
        if not self.first.has_clock:
            length = length or DAY_SECONDS
        read = {channel: self.numbers[channel.column].values(notation) for channel in self.channels}
        has_values = np.logical_or.reduce([given for _, given in read.values()])
        label = TimeLabel.START if ends else self._label(times, has_values, length)
        self._describe(label)
        qualities = {channel: self._qualities(channel, given) for channel, (_, given) in read.items()}
        for group in self._groups():
            # Some exports keep the rows of the hour that spring skips, and leave them empty.
            indexes = self._without_empty_skipped(group.indexes, times, has_values)
            own, rows = times[indexes], self.rows[indexes]
            own_length = length if ends or len(indexes) == len(self.rows) else usual_step(own.wall) or self._day(length)
            if label is TimeLabel.END and not (own_length := own_length or length):
                raise InvalidFile.because(Text("The times end their intervals, but are too few to show their length."))
            starts = Rows(own, rows, self.zone, self.notes).starts(label, own_length or 0)
            for channel, (values, _) in read.items():
                yield Part(
                    point=self._point(group) or channel.point,
                    register=self._register(group, rows) or channel.register,
                    unit=self._unit(group, channel, rows),
                    length=own_length,
                    starts=starts,
                    values=np.where(qualities[channel][indexes] == Quality.MISSING, 0, values[indexes]),
                    qualities=qualities[channel][indexes],
                    rows=rows,
                    column=channel.column.header,
                    is_share=channel.is_share or words.is_tariff_time(group.cells.get("register", "")),
                )

    def _day(self, length: int | None) -> int | None:
        return None if self.first.has_clock else length

    def _times(self, notation: Notation) -> tuple[Times, Times | None]:
        problems = [problem for channel in self.channels for problem in self.numbers[channel.column].problems(notation)]
        for number, cell in self.undated:
            if number > self.rows[-1]:
                self.notes.warn(Text("Row {row} has no time, and is left out as a total.", row=number))
            else:
                self.time_columns[self.first].refuse(cell, number)
        problems += [problem for column in self.time_columns.values() for problem in column.unreadable]
        if not problems:
            first, *last = (column.times(self.rows, problems) for column in self.time_columns.values())
        if problems:
            raise InvalidFile(problems)
        if last and self.last and not self.last.has_clock:  # a last day is included
            is_included = (last[0].wall == first.wall).all()
            last = [Times(last[0].wall + DAY_SECONDS * is_included, last[0].offsets)]
        return first, next(iter(last), None)

    def _without_empty_skipped(
        self, indexes: NDArray[np.int64], times: Times, has_values: NDArray[np.bool_]
    ) -> NDArray[np.int64]:
        if has_values[indexes].all():
            return indexes
        earlier, later = times[indexes].meanings(self.zone)
        return indexes[has_values[indexes] | (earlier <= later)]

    def _label(self, times: Times, has_values: NDArray[np.bool_], step: int | None) -> TimeLabel:
        if label := self.stated.time_label or self.first.label:
            return label
        if not self.first.has_clock or (step or 0) >= DAY_SECONDS:
            return (self.layout and self.layout.time_label) or TimeLabel.START
        shown = step and (label_by_whole_days(times.wall, step) or label_by_whole_days(times.wall[has_values], step))
        known = self.layout and self.layout.time_label
        if shown and not known:
            self.notes.detect(Text("The file covers whole days, which shows what its times label."))
        if len(labels := {each for each in (shown, known) if isinstance(each, TimeLabel)}) == 1:
            return labels.pop()
        question = Text(
            "Nothing says whether a time in “{column}” starts or ends its interval. State which.",
            column=self.first.header,
        )
        raise Unclear("time_label", question)

    def _describe(self, label: TimeLabel) -> None:
        if self.layout:
            self.notes.detect(Text("The columns are those of an export of {operator}.", operator=self.layout.name))
        if label is TimeLabel.START:
            self.notes.detect(Text("“{column}” is the start of each interval.", column=self.first.header))
        else:
            self.notes.detect(Text("“{column}” is the end of each interval.", column=self.first.header))
        clock = self.stated.clock or FileClock.VIENNA
        self.notes.detect(Text("Times without an offset: {clock}.", clock=clock))
        read = [channel.column for channel in self.channels]
        self.notes.detect(Text("Columns read: {headers}.", headers=_names(read)))
        if left := [column for column in self.block.values if column not in read and column.samples]:
            self.notes.detect(Text("Columns left out: {headers}.", headers=_names(left)))

    def _groups(self) -> Iterator[Group]:
        codes = [self._filled_down(column, role) for role, column in self.block.keys.items()]
        if not codes:
            yield Group(np.arange(len(self.rows)), {})
            return
        cells = [[str(cell).strip() for cell in self.codes[column]] for column in self.block.keys.values()]
        combined = np.ravel_multi_index(codes, [len(each) for each in cells])
        order = np.argsort(combined, kind="stable")
        for indexes in sorted(np.split(order, np.flatnonzero(np.diff(combined[order])) + 1), key=lambda each: each[0]):
            named = (own[code[indexes[0]]] for own, code in zip(cells, codes, strict=True))
            yield Group(indexes, dict(zip(self.block.keys, named, strict=True)))

    def _filled_down(self, column: Column, role: str) -> NDArray[np.int64]:
        """Spreadsheets often name a point or unit only in its first row."""
        codes = np.concatenate(self.coded[column])
        if role == "register" or "" not in self.codes[column]:
            return codes
        named = np.where(codes == self.codes[column][""], 0, np.arange(len(codes)))
        return codes[np.maximum.accumulate(named)]

    def _point(self, group: Group) -> str:
        cell = group.cells.get("point", "")
        return next(iter(words.points_in(cell)), normalise_point_code(cell))

    def _register(self, group: Group, rows: NDArray[np.int64]) -> Register | str | None:
        if not (cell := group.cells.get("register")) or self.stated.direction:
            return None
        if words.is_meter_reading(cell):
            return cell
        if register := words.register_in(cell):
            return register
        reason = Text("“{value}” is not one of: {options}.", value=shortened(cell), options=[*map(str, Register)])
        raise InvalidFile([Problem(reason, int(rows[0]), self.block.keys["register"].header)])

    def _unit(self, group: Group, channel: Channel, rows: NDArray[np.int64]) -> FileUnit | None:
        if (cell := group.cells.get("unit")) and not self.stated.unit:
            if unit := words.unit_named(cell):
                return unit
            if words.REACTIVE(cell):
                return FileUnit.KWH if "register" in group.cells else None
            reason = Text("“{value}” is not one of: {options}.", value=shortened(cell), options=list(FileUnit))
            raise InvalidFile([Problem(reason, int(rows[0]), self.block.keys["unit"].header)])
        return channel.unit or (self.layout.unit if self.layout else None)

    def _qualities(self, channel: Channel, given: NDArray[np.bool_]) -> NDArray[np.uint8]:
        if not (column := self.block.quality_of(channel.column)):
            return given.astype(np.uint8) * np.uint8(Quality.MEASURED)
        by_code = np.array([self._quality(column, cell) for cell in self.codes[column]], np.uint8)
        return by_code[np.concatenate(self.coded[column])] * given

    def _quality(self, column: Column, cell: object) -> Quality:
        if words.SUBSTITUTE(column.header):
            return Quality.MEASURED if fold(str(cell)) in words.NO else Quality.ESTIMATED
        if (quality := words.quality_named(cell)) is None:
            self.notes.warn(Text("The status “{value}” is not known, and counts as estimated.", value=shortened(cell)))
        return Quality.ESTIMATED if quality is None else quality


def _names(columns: Sequence[Column]) -> tuple[str, ...]:
    names = tuple(shortened(column.header or column.index + 1) for column in columns)
    return names if len(names) <= 6 else (*names[:5], f"… ({len(names)})")
