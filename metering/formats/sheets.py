"""CSV files and workbooks, in any layout that has a row for each time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from core.tables import InvalidFile, Notation, fold
from core.tables.problems import shortened
from core.tables.reading import csv_rows, declared_separators
from core.tables.workbooks import Rows, read_sheets
from core.text import Text
from metering.formats import vocabulary as words
from metering.formats.blocks import BlockReader
from metering.formats.channels import refuse_without_values
from metering.formats.columns import DATED, SAMPLE_ROWS, Plan, find_plan, kind_of
from metering.formats.parts import Notes, Part, require_within_limit
from metering.formats.series import LIMITS
from metering.formats.statements import Statements

CELLS_AT_ONCE = 100_000
MAX_COLUMNS = 5_000
SEPARATOR_NAMES = {"\t": "Tab"}


def read_csv(text: str, stated: Statements, notes: Notes) -> list[Part]:
    text, separators = declared_separators(text)
    LIMITS.require_rows(text.count("\n") - SAMPLE_ROWS)
    plans = {separator: plan for separator in separators if (plan := find_plan(_top(csv_rows(text, separator))))}
    if not plans:
        list(islice(csv_rows(text, separators[0]), SAMPLE_ROWS))  # a file that cannot be read says why
        raise _no_table()
    separator = max(plans, key=lambda each: plans[each].fit)
    notes.detect(Text("CSV, separated by “{separator}”.", separator=SEPARATOR_NAMES.get(separator, separator)))
    readers = _read_sheet(csv_rows(text, separator), plans[separator], "", stated, notes, separator)
    return _parts(readers, stated, notes, separator)


def read_workbook(content: bytes, stated: Statements, notes: Notes) -> list[Part]:
    readers = []
    for name, rows in read_sheets(content).items():
        top = list(islice(rows, SAMPLE_ROWS))
        if plan := find_plan(top):
            notes.detect(Text("Excel workbook, sheet “{name}”.", name=name))
            readers += _read_sheet(chain(top, rows), plan, name, stated, notes)
            require_within_limit(sum(len(reader.rows) * len(reader.numbers) for reader in readers))
    if not readers:
        raise _no_table()
    return _parts(readers, stated, notes)


def _no_table() -> InvalidFile:
    reason = Text(
        "No table of interval values was found. It needs a row for each interval, with its day and time"
        " (such as 01.03.2020 06:00) and its value."
    )
    return InvalidFile.because(reason)


def _top(rows: Rows) -> list[list[Any]]:
    top: list[list[Any]] = []
    try:
        top.extend(islice(rows, SAMPLE_ROWS))
    except InvalidFile:
        return top  # it matters only if this is the right separator, and then comes again
    return top


def _read_sheet(
    rows: Rows, plan: Plan, name: str, stated: Statements, notes: Notes, separator: str = ""
) -> list[BlockReader]:
    width = len(plan.columns)
    if width > MAX_COLUMNS:
        raise InvalidFile.because(Text("The file has more than {count} columns.", count=MAX_COLUMNS))
    readers = [BlockReader(block, plan, [*plan.titles, name], stated, notes) for block in plan.blocks]
    named_width = max((column.index + 1 for column in plan.columns if column.header), default=width)
    number, data = plan.header_index + 2, islice(rows, plan.header_index + 1, None)
    while chunk := list(islice(data, CELLS_AT_ONCE // width + 1)):
        if separator == "," and max(map(len, chunk)) > named_width:
            _refuse_split_numbers(chunk, number, named_width)
        end = _end_of_table(chunk, plan, readers, number, notes)
        if table := chunk[:end]:
            if set(map(len, table)) != {width}:
                table = [row[:width] + [""] * (width - len(row)) for row in table]
            columns = list(zip(*table, strict=True))
            for reader in readers:
                reader.add(columns, np.arange(number, number + len(table)))
        number += len(table)
        LIMITS.require_rows(number - SAMPLE_ROWS)
        require_within_limit((number - SAMPLE_ROWS) * sum(len(reader.numbers) for reader in readers))
        if end is not None:
            break
    return [reader for reader in readers if reader.row_chunks and len(reader.rows)]


def _refuse_split_numbers(chunk: list[list[Any]], first_number: int, width: int) -> None:
    for number, row in enumerate(chunk, first_number):
        if len(row) > width and row[width].strip():
            reason = Text(
                "“{value}” is in a column without a name. Name the column, or put quotation marks around a value"
                " that holds the separator.",
                value=shortened(row[width]),
            )
            raise InvalidFile.because(reason, number)


def _end_of_table(
    chunk: list[list[Any]], plan: Plan, readers: Sequence[BlockReader], first_number: int, notes: Notes
) -> int | None:
    """Where another table begins. A repeated header does not end this one."""
    for index in _undated(chunk, readers[0]):
        cells = [str(cell).strip() for cell in chunk[index]]
        if any(kind_of(cell) in DATED for cell in chunk[index]):
            continue
        own = " ".join([*plan.titles, *plan.headers])
        points = [point for point in words.points_in(" ".join(cells)) if point not in words.points_in(own)]
        if points and not any("point" in reader.block.keys for reader in readers):
            reason = Text("Another table begins here, for {point}. Put it in a file of its own.", point=points[0])
            raise InvalidFile.because(reason, first_number + index)
        is_repeated = fold("".join(cells)) and fold("".join(cells)) in fold("".join(plan.headers) + own)
        if not is_repeated and _is_header(cells):
            notes.warn(Text("Another table begins in row {row}. It is left out.", row=first_number + index))
            return index
    return None


def _undated(chunk: list[list[Any]], reader: BlockReader) -> Iterator[int]:
    place = reader.first.day.index
    for index, row in enumerate(chunk):
        cell = row[place] if place < len(row) else ""
        if isinstance(cell, str) and not cell[:1].isdigit() and any(row):
            yield index


def _is_header(cells: Iterable[str]) -> bool:
    texts = [cell for cell in cells if cell]
    is_words = len(texts) > 1 and not any(cell[0].isdigit() for cell in texts)
    return is_words and words.TIME(texts[0]) and any(words.unit_in(each) or words.VALUE(each) for each in texts[1:])


def _parts(readers: list[BlockReader], stated: Statements, notes: Notes, separator: str = "") -> list[Part]:
    filled = [reader for reader in readers if reader.filled]
    if (fine := [reader for reader in filled if not reader.is_by_day]) and len(fine) < len(filled):
        notes.detect(Text("A table of daily totals is left out."))
    used = [reader for reader in fine or filled if reader.channels]
    if not used:
        raise refuse_without_values([column for reader in readers for column in reader.block.values], stated)
    notation = _notation(used, stated, separator)
    return [part for reader in used for part in reader.parts(notation)]


def _notation(readers: list[BlockReader], stated: Statements, separator: str) -> Notation:
    columns = [reader.numbers[channel.column] for reader in readers for channel in reader.channels]
    if marks := stated.decimal_mark or "".join(sorted({mark for column in columns for mark in column.proven_marks})):
        return Notation(marks, is_proven=True)
    notation = Notation.of(numbers=(), days=(), separator=separator)
    # Meters often give three decimals, which prove nothing. Between commas they follow a point.
    return replace(notation, usual_decimal_mark=".") if separator == "," else notation
