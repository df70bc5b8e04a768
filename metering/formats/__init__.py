"""Reads files of interval data. Each format is a module that turns a file's bytes into `Part`s."""

from core.tables.decoding import decode_text
from core.tables.workbooks import is_workbook
from metering.formats import consumption_record, mscons, sheets
from metering.formats.parts import Notes, assemble
from metering.formats.series import LIMITS, FileContent, FileSeries
from metering.formats.statements import Statements

__all__ = ["LIMITS", "FileContent", "FileSeries", "Statements", "read_file"]


def read_file(content: bytes, stated: Statements | None = None) -> FileContent:
    """Raises `InvalidFile`. It needs neither a database nor Django's settings."""
    LIMITS.require_size(len(content))
    stated, notes = stated or Statements(), Notes()
    if is_workbook(content):
        parts = sheets.read_workbook(content, stated, notes)
    elif (text := decode_text(content)).lstrip().startswith("<"):
        parts = consumption_record.read(text, stated, notes)
    elif mscons.is_edifact(text):
        parts = mscons.read(text, stated, notes)
    else:
        parts = sheets.read_csv(text, stated, notes)
    return FileContent(assemble(parts, stated, notes), list(notes.detected), list(notes.warnings))
