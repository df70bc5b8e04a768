"""Collects the rows of one table into arrays, and turns them into parts once the whole file is known."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.clock import VIENNA
from core.tables import InvalidFile, Notation
from core.tables.problems import MAX_PROBLEMS, shortened
from core.text import Text
from metering.formats import vocabulary as words
from metering.formats.channels import Channel, choose_channels, could_hold_values
from metering.formats.columns import Block, Column, Kind, kind_of
from metering.formats.groups import Group, find_groups
from metering.formats.intervals import Rows, label_by_whole_days, past_midnight, stated_length, usual_step
from metering.formats.layouts import layout_of
from metering.formats.memo import CodedColumn
from metering.formats.numbers import NumberColumn
from metering.formats.parts import Notes, Part
from metering.formats.plans import Plan
from metering.formats.qualities import Marked, by_status, by_substitutes
from metering.formats.statements import FileClock, FileUnit, Statements, TimeLabel, Unclear
from metering.formats.time_columns import NOT_GIVEN, UNREADABLE, TimeColumn, Times
from metering.formats.times import DAY_SECONDS
from metering.vocabulary import Quality


class BlockReader:
    def __init__(self, block: Block, plan: Plan, titles: Sequence[str], stated: Statements, notes: Notes) -> None:
        self.block, self.titles, self.stated, self.notes = block, titles, stated, notes
        self.first, self.last = block.start_and_end()
        by_titles = (words.clock_in(title) for title in titles if words.ABOUT_TIMES(title))
        self.clock = stated.clock or self.first.named_clock or next(filter(None, by_titles), FileClock.VIENNA)
        self.layout, self.zone = layout_of(plan.headers), self.clock.zone
        moments = filter(None, (self.first, self.last))
        self.time_columns = {moment: TimeColumn(moment.header, needs_clock=moment.has_clock) for moment in moments}
        memo = NumberColumn.new_memo()
        wanted = (column for column in block.values if stated.column or could_hold_values(column))
        self.numbers = {column: NumberColumn(column.header, memo) for column in wanted}
        self.coded = {column: CodedColumn(column.header) for column in (*block.keys.values(), *block.qualities)}
        self.row_chunks: list[NDArray[np.int64]] = []
        #: Rows that have a number but no time, and that are an error unless nothing follows them.
        self.undated: list[tuple[int, Any]] = []

    def without_time(self, columns: Sequence[Sequence[Any]]) -> list[int]:
        packed = self.time_columns[self.first].read(self.first.cells(columns, self.block.zone))
        return np.flatnonzero(packed == UNREADABLE).tolist()

    def add(self, columns: Sequence[Sequence[Any]], rows: NDArray[np.int64]) -> None:
        cells = {moment: moment.cells(columns, self.block.zone) for moment in self.time_columns}
        packed = {moment: column.read(cells[moment]) for moment, column in self.time_columns.items()}
        kept = packed[self.first] != UNREADABLE
        for index in np.flatnonzero(~kept).tolist():
            self._pass_over([column[index] for column in columns], cells[self.first][index], int(rows[index]))
        if self.last:
            for index in np.flatnonzero(kept & (packed[self.last] == UNREADABLE)).tolist():
                self.time_columns[self.last].refuse(cells[self.last][index], int(rows[index]))
        indexes = None if kept.all() else np.flatnonzero(kept).tolist()

        def own(column: Column) -> Sequence[Any]:
            whole = columns[column.index]
            return whole if indexes is None else [whole[index] for index in indexes]

        self.row_chunks.append(rows[kept])
        for moment, time_column in self.time_columns.items():
            time_column.chunks.append(packed[moment][kept])
        for column, numbers in self.numbers.items():
            numbers.add(own(column), rows[kept])
        for column, coded in self.coded.items():
            coded.add(own(column))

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

    @property
    def step(self) -> int | None:
        """A day if the table has no clock times, and None if its times are few or irregular."""
        if not self.first.has_clock:
            return DAY_SECONDS
        return usual_step(self.time_columns[self.first].times(self.rows, []).wall)

    @cached_property
    def channels(self) -> list[Channel]:
        return choose_channels(self.filled, self.titles, self.stated, self.notes)

    def parts(self, notation: Notation) -> Iterator[Part]:
        times, ends = self._times(notation)
        groups = find_groups({role: self.coded[column] for role, column in self.block.keys.items()}, self.rows)
        late = past_midnight(times.wall, self.time_columns[self.first].day_codes(), [each.indexes for each in groups])
        if late.any():
            self.notes.detect(Text("Times after midnight are written with the date of the day before."))
            times = times.moved(late * DAY_SECONDS)
            ends = ends and ends.moved((late & (ends.wall < times.wall)) * DAY_SECONDS)
        length = stated_length(times, ends, self.rows, self.zone) if ends else usual_step(times.wall)
        if not self.first.has_clock:
            length = length or DAY_SECONDS
        read = {channel: self._marked(channel, notation) for channel in self.channels}
        has_values = np.logical_or.reduce([qualities != Quality.MISSING for _, qualities in read.values()])
        label = TimeLabel.START if ends else self._label(times, has_values, length)
        self._describe(label)
        previous = None
        for group in groups:
            # Some exports keep the rows of the hour that spring skips, and leave them empty.
            indexes = self._without_empty_skipped(group.indexes, times, has_values)
            own, rows = times[indexes], self.rows[indexes]
            if not (previous and own.is_same(previous)):  # a file's points mostly share their times
                own_length = length if ends or len(groups) == 1 else self._length(own, label, length)
                if label is TimeLabel.END and not own_length:
                    reason = Text("The times end their intervals, but are too few to show their length.")
                    raise InvalidFile.because(reason)
                previous, starts = own, Rows(own, rows, self.zone, self.notes).starts(label, own_length or 0)
            for channel, (values, qualities) in read.items():
                name = group.register_name or channel.column.topic
                yield Part(
                    point=group.point or channel.point,
                    register=(None if self.stated.direction else group.register()) or channel.register,
                    unit=self._unit(group, channel),
                    length=own_length,
                    starts=starts,
                    values=values[indexes],
                    qualities=qualities[indexes],
                    rows=rows,
                    column=channel.column.header,
                    register_name=name,
                    is_share=channel.is_share or words.is_tariff_time(name),
                )

    def _length(self, own: Times, label: TimeLabel, of_table: int | None) -> int | None:
        """Points may differ in their step. The table's stands in only where one cannot do without."""
        return usual_step(own.wall) or (of_table if label is TimeLabel.END or not self.first.has_clock else None)

    def _marked(self, channel: Channel, notation: Notation) -> Marked:
        values, given = self.numbers[channel.column].values(notation)
        if not (column := self.block.quality_of(channel.column)):
            return values, given * np.uint8(Quality.MEASURED)
        if words.SUBSTITUTE(column.header):
            return by_substitutes(values, given, self.coded[column], notation)
        return by_status(values, given, self.coded[column], self.notes)

    def _unit(self, group: Group, channel: Channel) -> FileUnit | None:
        return self.stated.unit or group.unit() or channel.unit or (self.layout.unit if self.layout else None)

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
            last = [last[0].moved(DAY_SECONDS * int(is_included))]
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
        shown: set[TimeLabel | None] = set()
        if step:
            # The whole days are those of the file's own clock, or Vienna's.
            is_local = self.clock is FileClock.VIENNA and (times.offsets == NOT_GIVEN).all()
            for wall in [times.wall] if is_local else [times.wall, times.shown_in(self.zone, VIENNA)]:
                shown.add(label_by_whole_days(wall, step) or label_by_whole_days(wall[has_values], step))
        known = self.layout.time_label if self.layout else None
        if len(labels := set(filter(None, (*shown, known)))) == 1:
            if not known:
                self.notes.detect(Text("The file covers whole days, which shows what its times label."))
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
        self.notes.detect(Text("Times without an offset: {clock}.", clock=self.clock))
        read = [channel.column for channel in self.channels]
        self.notes.detect(Text("Columns read: {headers}.", headers=_names(read)))
        if left := [column for column in self.block.values if column not in read and column.samples]:
            self.notes.detect(Text("Columns left out: {headers}.", headers=_names(left)))


def _names(columns: Sequence[Column]) -> tuple[str, ...]:
    names = tuple(shortened(column.header or column.index + 1) for column in columns)
    return names if len(names) <= 6 else (*names[:5], f"… ({len(names)})")
