"""Finds the table in a CSV file or workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from core.tables.cells import fold
from core.tables.decoding import decode_text
from core.tables.problems import MAX_PROBLEMS, InvalidFile, Problem, shortened
from core.tables.workbooks import Rows, is_workbook, read_sheets
from core.text import Text

SEPARATORS = ";,\t|"
MAX_TITLE_ROWS = 30
MAX_COLUMNS = 200
END_OF_FILE = "\0"
PIECE_LENGTH = 2**18


@dataclass(frozen=True)
class Limits:
    megabytes: int
    rows: int

    @property
    def bytes(self) -> int:
        return self.megabytes * 2**20

    def require_size(self, size: int) -> None:
        if size > self.bytes:
            raise InvalidFile.because(Text("The file is larger than {size} MB. Split it.", size=self.megabytes))

    def require_rows(self, count: int) -> None:
        if count > self.rows:
            raise InvalidFile.because(Text("The file has more than {count} rows. Split it.", count=self.rows))


@dataclass(frozen=True)
class Table:
    headers: list[str]
    #: Each row's number as a spreadsheet shows it, and a cell for each header. An empty cell is "".
    rows: list[tuple[int, list[Any]]]
    separator: str = ""


@dataclass(frozen=True)
class _Candidate:
    """One sheet, or one way to split a CSV file, with the row that looks most like its header."""

    name: str
    known_columns: int
    header_row: int
    headers: list[str]
    rest: Rows


def read_table(content: bytes, *, is_column: Callable[[str], bool], limits: Limits, sheet: str | None = None) -> Table:
    """The header is the row in which `is_column` recognises most cells. Rows above it are titles."""
    limits.require_size(len(content))
    if is_workbook(content):
        sheets = [
            _candidate(name, rows, is_column) for name, rows in read_sheets(content).items() if sheet in (None, name)
        ]
        return _table(_only_sheet(sheets), limits)
    text, separators = declared_separators(decode_text(content))
    best = _best(_candidate(separator, csv_rows(text, separator), is_column) for separator in separators)
    return _table(best, limits, separator=best.name)


def declared_separators(text: str) -> tuple[str, str]:
    """The text without a `sep=` line, and the separators that it may have."""
    if declared := re.match(r'"?sep=(.)"?[;,\t ]*(\r\n|\r|\n)', text, re.IGNORECASE):
        return text[declared.end() :], declared[1]
    return text, SEPARATORS


def _pieces(text: str) -> Iterator[io.StringIO]:
    """Whole lines, a piece at a time, since a `StringIO` takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + PIECE_LENGTH) + 1 or len(text)
        yield io.StringIO(text[start:end], newline="")
        start = end


def csv_rows(text: str, separator: str) -> Rows:
    lines = chain.from_iterable(_pieces(text))
    unclosed = Text("A quotation mark is not closed, or a cell is far too long. Correct the row.")
    has_quotes, number = '"' in text, 0
    reader = csv.reader(
        chain(lines, [END_OF_FILE]) if has_quotes else lines, delimiter=separator, skipinitialspace=True
    )
    try:
        if not has_quotes:
            yield from reader
        for number, cells in enumerate(reader, 1):
            if cells and END_OF_FILE in cells[-1]:
                if cells == [END_OF_FILE]:
                    return
                raise InvalidFile.because(unclosed, number)
            yield cells
    except csv.Error as error:
        raise InvalidFile.because(unclosed, number + 1 if has_quotes else reader.line_num) from error


def first_rows(rows: Rows, count: int) -> tuple[list[list[Any]], Rows]:
    """The first rows, and all rows again. An error among the first is put off, since it may be another separator's."""
    top: list[list[Any]] = []
    try:
        top.extend(islice(rows, count))
    except InvalidFile as error:
        rows = _failing(error)
    return top, chain(top, rows)


def _candidate(name: str, rows: Rows, is_column: Callable[[str], bool]) -> _Candidate:
    top, rows = first_rows(rows, MAX_TITLE_ROWS + 1)
    texts = [[str(cell).strip() for cell in row[: MAX_COLUMNS + 1]] for row in top] or [[]]
    scores = [(len({fold(text) for text in row if text and is_column(text)}), any(row)) for row in texts]
    index = scores.index(max(scores))
    return _Candidate(name, scores[index][0], index + 1, texts[index], islice(rows, index + 1, None))


def _failing(error: InvalidFile) -> Rows:
    yield from ()
    raise error


def _best(candidates: Iterable[_Candidate]) -> _Candidate:
    nothing = _Candidate("", 0, 1, [], iter(()))
    return max(candidates, key=lambda each: (each.known_columns, sum(map(bool, each.headers))), default=nothing)


def _only_sheet(sheets: list[_Candidate]) -> _Candidate:
    fitting = [sheet for sheet in sheets if 1 < sheet.known_columns == sum(map(bool, sheet.headers))]
    best = _best(sheets)
    if others := [sheet.name for sheet in fitting if sheet is not best]:
        reason = Text("Several sheets hold such a table: {names}. Import one at a time.", names=[best.name, *others])
        raise InvalidFile.because(reason)
    return best


def _table(found: _Candidate, limits: Limits, separator: str = "") -> Table:
    if not any(found.headers):
        next(found.rest, None)  # a file that could not be read says why
        raise InvalidFile.because(Text("The file is empty. It needs a row of column names, and the data below."))
    if any(found.headers[MAX_COLUMNS:]):
        raise InvalidFile.because(Text("The file has more than {count} columns.", count=MAX_COLUMNS))
    named = [index for index, header in enumerate(found.headers) if header]
    headers = [found.headers[index] for index in named]
    if not found.known_columns:
        return Table(headers, [], separator)
    rows, problems = [], []
    for number, cells in _filled_rows(found, limits):
        if len(cells) != len(named) or len(named) != len(found.headers):
            if stray := [cell for index, cell in enumerate(cells) if cell != "" and index not in named]:
                reason = Text(
                    "“{value}” is in a column without a name. Name the column, or put quotation marks around a value"
                    " that holds the separator.",
                    value=shortened(stray[0]),
                )
                problems.append(Problem(reason, number))
            cells = [cells[index] if index < len(cells) else "" for index in named]
        if len(problems) >= MAX_PROBLEMS:
            break
        if cells != headers:  # files that were joined repeat their header
            rows.append((number, cells))
    if problems:
        raise InvalidFile(problems)
    return Table(headers, rows, separator)


def _filled_rows(found: _Candidate, limits: Limits) -> Iterator[tuple[int, list[Any]]]:
    count = 0
    for number, row in enumerate(found.rest, found.header_row + 1):
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in row]
        if cells.count("") == len(cells):
            continue
        limits.require_rows(count := count + 1)
        yield number, cells
