"""Writes tables that German Excel opens correctly, and in which no cell starts a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import islice, zip_longest
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from core.tables.cells import FORMULA

TEXT_FORMAT, DAY_FORMAT, AMOUNT_FORMAT = "@", "DD.MM.YYYY", "#,##0.00"
WIDEST_COLUMN = 60
#: Excel drops what lies beyond.
MOST_ROWS, LONGEST_TITLE = 1_048_576, 31

Sheet = Sequence[Sequence[Any]]


class Heading(str):
    """A cell in bold, for a sheet that holds several tables."""


def write_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    return b"".join(stream_csv(rows))


def stream_csv(rows: Iterable[Sequence[Any]]) -> Iterator[bytes]:
    """Semicolons, decimal commas, and the byte-order mark that tells Excel it is UTF-8."""
    yield codecs.BOM_UTF8
    rows = iter(rows)
    while some := list(islice(rows, 1000)):
        text = io.StringIO()
        csv.writer(text, delimiter=";").writerows(map(_csv_cell, row) for row in some)
        yield text.getvalue().encode()


def write_xlsx(sheets: Mapping[str, Sheet], *, column_formats: Sequence[str] = ()) -> bytes:
    """Each sheet's first row is its header. `column_formats` prepare the first sheet's empty cells for typing."""
    book = Workbook(write_only=True)
    for title, rows in _fitting(sheets):
        sheet = book.create_sheet(title)
        is_report = isinstance(rows[0][0], Heading)
        sheet.freeze_panes = None if is_report else "A2"
        # A title or note on a row of its own may run over the empty cells beside it.
        measured = [row for row in rows[:200] if len(row) > 1 or not is_report]
        for index, cells in enumerate(zip_longest(*measured, fillvalue="")):
            column = sheet.column_dimensions[get_column_letter(index + 1)]
            column.width = min(max(10, *(len(str(cell)) for cell in cells)) + 3, WIDEST_COLUMN)
            if column_formats and len(book.worksheets) == 1:
                column.number_format = column_formats[index]
        for number, row in enumerate(rows):
            sheet.append([_xlsx_cell(sheet, value, is_header=number == 0) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fitting(sheets: Mapping[str, Sheet]) -> Iterator[tuple[str, Sheet]]:
    """Too many rows go on in further sheets, each under the header."""
    for wanted, rows in sheets.items():
        title = re.sub(r"[\\/*?:\[\]']", "", wanted)
        yield title[:LONGEST_TITLE], rows[:MOST_ROWS]
        for number, first in enumerate(range(MOST_ROWS, len(rows), MOST_ROWS - 1), 2):
            suffix = f" ({number})"
            yield title[: LONGEST_TITLE - len(suffix)] + suffix, [rows[0], *rows[first : first + MOST_ROWS - 1]]


def _csv_cell(value: Any) -> str:
    match value:
        case Decimal():
            return f"{value:f}".replace(".", ",")
        case date():
            return f"{value:%d.%m.%Y}"
        case str() if FORMULA.match(value):
            return f"'{value}"
        case _:
            return str(value)


def _xlsx_cell(sheet: Any, value: Any, *, is_header: bool) -> Any:
    if value == "":
        return None
    if isinstance(value, str):
        text = ILLEGAL_CHARACTERS_RE.sub("", value)
        # Reading takes one apostrophe off such text, so one that belongs to the value needs another.
        cell = WriteOnlyCell(sheet, f"'{text}" if text.startswith("'") and FORMULA.match(text) else text)
        cell.data_type, cell.number_format = "s", TEXT_FORMAT
    else:
        cell = WriteOnlyCell(sheet, value)
        if isinstance(value, date):
            cell.number_format = DAY_FORMAT
        elif isinstance(value, Decimal) and value.as_tuple().exponent == -2:
            cell.number_format = AMOUNT_FORMAT
    if is_header or isinstance(value, Heading):
        cell.font = Font(bold=True)
    return cell
