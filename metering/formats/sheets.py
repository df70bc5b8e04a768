"""CSV files and workbooks, in any layout that has a row for each time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, islice, tee
from operator import itemgetter
from typing import Any

import numpy as np

from core.tables import InvalidFile, Notation
from core.tables.problems import shortened
from core.tables.reading import csv_rows, declared_separators, first_rows
from core.tables.workbooks import Rows, read_sheets
from core.text import Text
from metering.formats import vocabulary as words
from metering.formats.blocks import BlockReader
from metering.formats.channels import refuse_without_values
from metering.formats.columns import DATED, Role, kind_of
from metering.formats.parts import Notes, Part, require_within_limit
from metering.formats.plans import SAMPLE_ROWS, Plan, find_plan
from metering.formats.rewriting import rewritten
from metering.formats.series import LIMITS
from metering.formats.statements import Statements
from metering.formats.times import DAY_SECONDS

#: More rows at once are slower, because they outlive the garbage collector's first pass.
ROWS_AT_ONCE, CELLS_AT_ONCE = 600, 300_000
MAX_COLUMNS = 5_000
SEPARATOR_NAMES = {"\t": "Tab"}


@dataclass(frozen=True)
class Sheet:
    plan: Plan
    rows: Rows
    #: Each row's number in the file.
    numbers: Iterator[int]


def read_csv(text: str, stated: Statements, notes: Notes) -> list[Part]:
    text, separators = declared_separators(text)
    LIMITS.require_rows(text.count("\n") - SAMPLE_ROWS)
    sheets = {separator: sheet for separator in separators if (sheet := _find_table(csv_rows(text, separator)))}
    if not sheets:
        list(islice(csv_rows(text, separators[0]), SAMPLE_ROWS))  # a file that cannot be read says why
        raise _no_table()
    separator = max(sheets, key=lambda each: sheets[each].plan.fit)
    notes.detect(Text("CSV, separated by “{separator}”.", separator=SEPARATOR_NAMES.get(separator, separator)))
    return _parts(_read_sheet(sheets[separator], "", stated, notes, separator), stated, notes, separator)


def read_workbook(content: bytes, stated: Statements, notes: Notes) -> list[Part]:
    readers = []
    for name, rows in read_sheets(content).items():
        if sheet := _find_table(chain(list(islice(rows, SAMPLE_ROWS)), rows)):  # damage at the top is refused
            notes.detect(Text("Excel workbook, sheet “{name}”.", name=name))
            readers += _read_sheet(sheet, name, stated, notes)
            require_within_limit(sum(len(reader.rows) * len(reader.numbers) for reader in readers))
    if not readers:
        raise _no_table()
    return _parts(readers, stated, notes)


def _find_table(rows: Rows) -> Sheet | None:
    top, rows = first_rows(rows, SAMPLE_ROWS)
    plan = find_plan(top)
    numbers: Iterator[int] = count(1)
    if not (plan and plan.shows_times_of_day) and (numbered := rewritten(top, rows)):
        for_numbers, for_rows = tee(numbered)
        top, rows = first_rows(map(itemgetter(1), for_rows), SAMPLE_ROWS)
        plan, numbers = find_plan(top), map(itemgetter(0), for_numbers)
    if not plan:
        return None
    return Sheet(plan, islice(rows, plan.head_length, None), islice(numbers, plan.head_length, None))


def _no_table() -> InvalidFile:
    reason = Text(
        "No table of interval values was found. It needs a row for each interval, with its day and time"
        " (such as 01.03.2020 06:00) and its value."
    )
    return InvalidFile.because(reason)


def _read_sheet(sheet: Sheet, name: str, stated: Statements, notes: Notes, separator: str = "") -> list[BlockReader]:
    plan, width = sheet.plan, len(sheet.plan.columns)
    if width > MAX_COLUMNS:
        raise InvalidFile.because(Text("The file has more than {count} columns.", count=MAX_COLUMNS))
    readers = [BlockReader(block, plan, [*plan.titles, name], stated, notes) for block in plan.blocks]
    named_width = max((column.index + 1 for column in plan.columns if column.header), default=width)
    done = -SAMPLE_ROWS  # a table's titles and totals do not count towards the limits
    while chunk := list(islice(sheet.rows, min(ROWS_AT_ONCE, CELLS_AT_ONCE // width))):
        numbers, widths = np.fromiter(sheet.numbers, np.int64, len(chunk)), set(map(len, chunk))
        if separator == "," and max(widths) > named_width:
            _refuse_split_numbers(zip(numbers.tolist(), chunk, strict=True), named_width)
        table = chunk if widths == {width} else [row[:width] + [""] * (width - len(row)) for row in chunk]
        columns = list(zip(*table, strict=True))
        undated = readers[0].without_time(columns)
        end = next((at for at in undated if _ends_table(chunk[at], int(numbers[at]), plan, readers, notes)), None)
        for reader in readers:
            reader.add([column[:end] for column in columns], numbers[:end])
        LIMITS.require_rows(done := done + len(chunk))
        require_within_limit(done * sum(len(reader.numbers) for reader in readers))
        if end is not None:
            break
    return [reader for reader in readers if reader.row_chunks and len(reader.rows)]


def _refuse_split_numbers(rows: Iterable[tuple[int, list[Any]]], width: int) -> None:
    for number, row in rows:
        if len(row) > width and row[width].strip():
            reason = Text(
                "“{value}” is in a column without a name. Name the column, or put quotation marks around a value"
                " that holds the separator.",
                value=shortened(row[width]),
            )
            raise InvalidFile.because(reason, number)


def _ends_table(row: list[Any], number: int, plan: Plan, readers: Sequence[BlockReader], notes: Notes) -> bool:
    """Whether another table begins in a row that has no time. A repeated header does not end this one."""
    if not any(row) or any(kind_of(cell) in DATED for cell in row):
        return False
    cells = [str(cell).strip() for cell in row]
    if points := words.points_in(" ".join(cells)):
        others = sorted(set(points) - set(words.points_in(" ".join([*plan.titles, *plan.headers]))))
        if others and not any(Role.POINT in reader.block.keys for reader in readers):
            reason = Text("Another table begins here, for {point}. Put it in a file of its own.", point=others[0])
            raise InvalidFile.because(reason, number)
    is_repeated = all(f" {cell} " in f" {header} " for cell, header in zip(cells, plan.headers, strict=False) if cell)
    if is_repeated or not _is_header(cells):
        return False
    notes.warn(Text("Another table begins in row {row}. It is left out.", row=number))
    return True


def _is_header(cells: Iterable[str]) -> bool:
    texts = [cell for cell in cells if cell]
    is_words = len(texts) > 1 and not any(cell[0].isdigit() for cell in texts)
    return (
        is_words
        and words.names_a_time(texts[0])
        and any(words.unit_in(each) or words.VALUE(each) for each in texts[1:])
    )


def _parts(readers: list[BlockReader], stated: Statements, notes: Notes, separator: str = "") -> list[Part]:
    filled = [reader for reader in readers if reader.filled]
    steps = {reader: reader.step for reader in filled} if len(filled) > 1 else {}
    fine = [reader for reader, step in steps.items() if step and step < DAY_SECONDS]
    for reader in (reader for reader in steps if fine and reader not in fine):
        if steps[reader]:
            notes.detect(Text("A table of daily totals is left out."))
        else:
            warning = Text(
                "The table under “{column}” has only single times, and is left out.", column=reader.first.header
            )
            (notes.warn if len(reader.rows) > 1 else notes.detect)(warning)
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
