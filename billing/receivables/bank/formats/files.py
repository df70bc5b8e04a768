"""Tells the formats apart by their content, whatever the file is called."""

import io
import re
import zipfile
import zlib

from billing.receivables.bank.formats.camt import count_transactions, read_camt
from billing.receivables.bank.formats.rows import read_rows
from billing.receivables.bank.formats.statements import LIMITS, ReadStatement, require_count
from core.tables import InvalidFile
from core.tables.problems import shortened
from core.tables.workbooks import ZIP
from core.text import Text

#: Byte-order marks and the zero halves of UTF-16 may stand before the first tag.
XML_START = re.compile(rb"[\s\0\xef\xbb\xbf\xff\xfe]{0,1000}<")
WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
MAX_FILES = 5000


def read_statements(content: bytes, *, decimal_mark: str = "") -> list[ReadStatement]:
    """`decimal_mark` is what the user stated for a table, if anything."""
    LIMITS.require_size(len(content))
    if XML_START.match(content):
        return read_camt(content)
    if content.startswith(ZIP) and (files := _unpacked(content)):
        return _read_archive(files)
    return read_rows(content, decimal_mark)


def _unpacked(content: bytes) -> list[tuple[str, bytes]]:
    """An archive's files in the order of their names. A workbook has none."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if WORKBOOK_PARTS.intersection(archive.namelist()):
                return []
            parts = sorted(filter(_may_be_statement, archive.infolist()), key=lambda part: part.filename)
            if len(parts) > MAX_FILES or sum(part.file_size for part in parts) > LIMITS.bytes:
                reason = Text(
                    "The archive holds more than {size} MB or {count} files. Split it.",
                    size=LIMITS.megabytes,
                    count=MAX_FILES,
                )
                raise InvalidFile.because(reason)
            return [(part.filename, _content(archive, part)) for part in parts]
    except InvalidFile:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError) as error:
        raise InvalidFile.because(Text("The file is damaged or has a password. Download it again.")) from error


def _may_be_statement(part: zipfile.ZipInfo) -> bool:
    name = part.filename.rpartition("/")[2].lower()
    return bool(name) and not name.startswith(".") and not name.endswith(".pdf")


def _content(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    # Only with these methods does reading stop at the size that the archive states.
    if part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        with archive.open(part) as file:
            if XML_START.match(content := file.read(part.file_size)):
                return content
    raise InvalidFile.because(Text("This is a ZIP archive. Unpack it, and import the files one at a time."))


def _read_archive(files: list[tuple[str, bytes]]) -> list[ReadStatement]:
    require_count(sum(count_transactions(content) for _, content in files))
    statements, count = [], 0
    for name, content in files:
        try:
            found = read_camt(content)
        except InvalidFile as error:
            reason = Text("In “{file}”: {why}", file=shortened(name), why=error.problems[0].message)
            raise InvalidFile.because(reason) from error
        require_count(count := count + sum(len(statement.transactions) for statement in found))
        statements += found
    return statements
