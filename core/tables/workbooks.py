"""The rows of a workbook's visible sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from core.tables.problems import InvalidFile
from core.text import Text

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_UNPACKED_MEGABYTES = 200

Rows = Iterator[list[Any]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


def read_sheets(content: bytes) -> dict[str, Rows]:
    with _refusing_damage():
        sheets = _xlsx_sheets(content) if content.startswith(ZIP) else _xls_sheets(content)
    return {name: _guarded(rows) for name, rows in sheets.items()}


def _xlsx_sheets(content: bytes) -> dict[str, Rows]:
    """Read with openpyxl, which streams the rows and knows the formats that hold leading zeros."""
    parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    if all(part.filename.lower().endswith((".csv", ".txt", ".xlsx", ".xls", ".edi", "/")) for part in parts):
        raise InvalidFile.because(Text("This is a ZIP archive. Unpack it, and import the files one at a time."))
    if sum(part.file_size for part in parts) > MAX_UNPACKED_MEGABYTES * 2**20:
        reason = Text("The workbook unpacks to more than {size} MB. Split it.", size=MAX_UNPACKED_MEGABYTES)
        raise InvalidFile.because(reason)
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {sheet.title: _xlsx_rows(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}


def _xlsx_rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # some programs state too few rows
    for row in sheet.iter_rows():
        yield [_xlsx_value(cell) for cell in row]


def _xlsx_value(cell: Any) -> Any:
    if cell.value is None:
        return ""
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    if type(cell.value) in (int, float) and cell.number_format.endswith("%"):
        return f"{cell.value * 100:.12g} %"
    return cell.value


def _xls_sheets(content: bytes) -> dict[str, Rows]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        sheet.name: iter(book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False))
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible
    }


def _guarded(rows: Rows) -> Rows:
    with _refusing_damage():
        yield from rows


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InvalidFile:
        raise
    except Exception as error:  # the readers have no common error for a broken file
        reason = Text("The file is damaged, has a password or is no Excel workbook. Save it again as XLSX or CSV.")
        raise InvalidFile.because(reason) from error
