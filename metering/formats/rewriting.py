"""Rewrites two kinds of table so that each row has its day and time: grids, and times written as bare numbers."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import chain, islice
from typing import Any

from core.tables.workbooks import Rows
from metering.formats import vocabulary as words
from metering.formats.columns import ROWS_FOR_KINDS, Kind, kind_of
from metering.formats.plans import Top
from metering.formats.times import Clock, split_time

#: Each row with its number in the file.
Numbered = Iterator[tuple[int, list[Any]]]
EXCEL_EPOCH = datetime(1899, 12, 30)
FEWEST_TIMES_IN_A_DAY = 23


@dataclass(frozen=True)
class Spelling:
    """A column is read like this if its name and all its first cells fit."""

    header: words.Words
    cell: str
    read: Callable[[str], object]

    def rewrite(self, cell: object) -> object:
        return self.read(text) if re.fullmatch(self.cell, text := _text(cell)) else cell


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


MOMENT = words.Words(r"^(datum|zeit|zeitstempel|zeitpunkt|date|time|datetime|timestamp|von|bis|beginn|start|ende?)\b")
CLOCK = words.Words(r"^((uhr)?zeit|time)?.?(von|bis|from|to)?$(?<=\w)")
SPELLINGS = (
    Spelling(MOMENT, r"[45]\d{4}(\.\d+)?", lambda text: EXCEL_EPOCH + timedelta(seconds=round(float(text) * 86_400))),
    Spelling(MOMENT, r"1\d{8}0(000)?", lambda text: datetime.fromtimestamp(int(text[:10]), UTC).isoformat()),
    Spelling(CLOCK, r"[012]?\d\.[0-5]\d|[012]\d[0-5]\d", lambda text: f"{text[:-2].rstrip('.')}:{text[-2:]}"),
    Spelling(CLOCK, r"[012]\d[0-5]\d00", lambda text: f"{text[:2]}:{text[2:4]}"),
    Spelling(CLOCK, r"0\.\d+|[01]", lambda text: timedelta(days=float(text))),
    Spelling(words.Words(r"^(stunde|hour)$"), r"\d\d?", lambda text: _clock(int(text) * 60)),
    Spelling(words.Words(r"^viertelstunde$"), r"\d{1,3}", lambda text: _clock(int(text) * 15)),
)


def rewritten(top: Top, rows: Rows) -> Numbered | None:
    """`rows` begin with `top`. None if the table is of neither kind."""
    for index, row in enumerate(top):
        below = [each for each in top[index + 1 : index + 1 + ROWS_FOR_KINDS] if any(each)]
        kinds = [_kind(cell) for cell in row[:400]]
        if kinds.count(Kind.CLOCK) >= FEWEST_TIMES_IN_A_DAY:
            return _by_row(rows, index, [place for place, kind in enumerate(kinds) if kind is Kind.CLOCK])
        if Kind.NUMBER in kinds or not below:
            continue
        if Kind.DAY in kinds and _has_only_clocks_before(kinds.index(Kind.DAY), below):
            return _by_column(rows, index, [place for place, cell in enumerate(row) if _kind(cell) is Kind.DAY])
        if Kind.DAY_AND_CLOCK not in kinds and (spellings := _spellings(row, below)):
            return _respelled(rows, spellings)
    return None


def _kind(cell: object) -> Kind:
    """A workbook gives a day as its midnight."""
    return Kind.DAY if isinstance(cell, datetime) and split_time(cell) == (cell.date(), Clock(0)) else kind_of(cell)


def _text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip().replace(",", ".")


def _at(row: Sequence[Any], place: int) -> Any:
    return row[place] if place < len(row) else ""


def _has_only_clocks_before(place: int, below: Top) -> bool:
    rows = below[:FEWEST_TIMES_IN_A_DAY]
    kinds = ({_kind(cell) for cell in row[:place]} for row in rows)
    return len(rows) == FEWEST_TIMES_IN_A_DAY and all(Kind.CLOCK in each and Kind.DAY not in each for each in kinds)


def _spellings(headers: Sequence[Any], below: Top) -> dict[int, Spelling]:
    if any(words.GAS_DAY(header) for header in headers):
        return {}  # its first hour could be midnight or six o'clock
    found: dict[int, Spelling] = {}
    for place, header in enumerate(headers[:40]):
        for spelling in (each for each in SPELLINGS if each.header(header)):
            cells = {_text(_at(row, place)) for row in below} - {""}
            if cells and all(re.fullmatch(spelling.cell, cell) for cell in cells):
                found.setdefault(place, spelling)
    is_written_out = found and any(_kind(cell) in (Kind.CLOCK, Kind.DAY_AND_CLOCK) for cell in below[0])
    return {} if is_written_out else found


def _respelled(rows: Rows, spellings: dict[int, Spelling]) -> Numbered:
    for number, row in enumerate(rows, 1):
        yield number, [spellings[place].rewrite(cell) if place in spellings else cell for place, cell in enumerate(row)]


def _by_row(rows: Rows, header_index: int, clocks: list[int]) -> Numbered:
    """A row for each day, and a column for each time."""
    *titles, headers = islice(rows, header_index + 1)
    yield from enumerate(chain(titles, [[*headers[: clocks[0]], "Zeit", "Wert"]]), 1)
    for number, row in enumerate(rows, header_index + 2):
        if any(cell != "" for cell in row[clocks[0] :]):
            yield from ((number, [*row[: clocks[0]], headers[place], _at(row, place)]) for place in clocks)


def _by_column(rows: Rows, header_index: int, days: list[int]) -> Numbered:
    """A column for each day, and a row for each time."""
    *titles, headers = islice(rows, header_index + 1)
    yield from enumerate(chain(titles, [["Datum", *headers[: days[0]], "Wert"]]), 1)
    table = [(number, row) for number, row in enumerate(rows, header_index + 2) if len(row) > days[0]]
    for place in days:
        yield from ((number, [headers[place], *row[: days[0]], _at(row, place)]) for number, row in table)
