"""Turns a file's bytes into text."""

import codecs
import re

from core.tables.problems import InvalidFile
from core.text import Text

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
#: What Excel writes as “CSV”, “CSV (MS-DOS)” and “CSV (Macintosh)”.
CODE_PAGES = ("cp1252", "cp850", "mac_roman")
GERMAN_LETTERS = "äöüÄÖÜß"
GERMAN_IN_UTF8 = re.compile(b"|".join(letter.encode() for letter in GERMAN_LETTERS))
#: Some portals offer one under the name of a workbook, and Excel opens it.
WEB_PAGE = re.compile(r"[\ufeff\s]*<(!doctype html|html|table)", re.IGNORECASE)


def decode_text(content: bytes) -> str:
    encoding = next((name for mark, name in MARKS if content.startswith(mark)), None) or _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or GERMAN_IN_UTF8.search(content):
            reason = Text("The text is damaged or changes its encoding here. Save the file again as CSV (UTF-8).")
            raise InvalidFile.because(reason, content.count(b"\n", 0, error.start) + 1) from error
        text = _decode_code_page(content)
    if "\0" in text or WEB_PAGE.match(text):
        raise InvalidFile.because(Text("This is not a table. Save it as an Excel workbook (XLSX) or as CSV."))
    return text.replace("\ufeff", "").rstrip("\x1a")


def _wide_encoding(content: bytes) -> str | None:
    """Without a byte-order mark, UTF-16 shows in the zero half of each Latin letter."""
    start = content[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) * 4 <= len(start):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_code_page(content: bytes) -> str:
    """Windows-1252, unless German letters make it plain that the file is in another code page."""
    if foreign := re.search(rb"[\x80-\xff]{4}", content):  # no Western European word has so many accents in a row
        reason = Text("The text is in an encoding that is not Western European. Save the file as CSV (UTF-8).")
        raise InvalidFile.because(reason, content.count(b"\n", 0, foreign.start()) + 1)
    windows = content.decode(CODE_PAGES[0], errors="replace")
    if "\ufffd" not in windows and not re.search(r"[a-z][„”ŠšŸ§][a-z]|[a-z]áe\b", windows):
        return windows
    readings = [text for name in CODE_PAGES if "\ufffd" not in (text := content.decode(name, errors="replace"))]
    return max(readings, key=lambda text: sum(map(text.count, GERMAN_LETTERS)))
