"""Reads one cell as text, a number or a day. What could mean two things is refused."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal

from core.refusals import InvalidInput
from core.tables.problems import shortened
from core.text import Text

UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
#: What text pasted from a web page brings along, and would make a code differ invisibly.
LOOKALIKES = str.maketrans({"\xa0": " ", "\u200b": None, "\xad": None})
#: An apostrophe in front keeps a spreadsheet from running these as a formula.
FORMULA = re.compile(r"'*\s*[=+\-@]")
EXCEL_ERRORS = re.compile(r"#(N/A|NV|REF!|BEZUG!|VALUE!|WERT!|DIV/0!|NAME\?|NUM!|ZAHL!|NULL!|##+)")
MAX_NUMBER_LENGTH = 40
NUMBER_BY_DECIMAL_MARK = {
    mark: re.compile(
        rf"[+-]?(?=[.,]?\d)(\d*|[1-9]\d{{0,2}}(?P<group>[{group} '’])\d{{3}}((?P=group)\d{{3}})*)"
        rf"([{mark}]\d*)?([eE][+-]?\d{{1,2}})?",
        re.ASCII,
    )
    for mark, group in ((",", "."), (".", ","))
}
MONTH_NAMES = (
    "jan january januar jaen jaenner",
    "feb february februar feber",
    "mar march maer maerz mrz",
    "apr april",
    "may mai",
    "jun june juni",
    "jul july juli",
    "aug august",
    "sep sept september",
    "oct october okt oktober",
    "nov november",
    "dec december dez dezember",
)
MONTHS = {name: number for number, names in enumerate(MONTH_NAMES, 1) for name in names.split()}
SLASHED_DAY = re.compile(r"(\d\d?)/(\d\d?)/(\d{4}|\d\d)(?!\d)")
DAY_SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4})[-./](?P<month>\d\d?)[-./](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d\d?)[-.] ?(?P<month>\d\d?)[-.] ?(?P<year>\d{4})",
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d\d)",
        r"(?P<day>\d\d?)[-. ]+(?P<month>[^\W\d]+)[-., ]+(?P<year>\d{4}|\d\d)",
        r"(?P<month>[^\W\d]+)\.? (?P<day>\d\d?),? (?P<year>\d{4})",
    )
]


@dataclass(frozen=True)
class Notation:
    """How one file writes numbers and days, as far as its cells prove it."""

    #: The marks that may be the decimal one. With both, `1.234` and `1,234` are refused.
    decimal_marks: str = ",."
    #: Reads a number as having decimals if its only mark is this one, although nothing else in the file proves it.
    usual_decimal_mark: str = ""
    day_first: bool | None = None
    #: Whether any number in the file can be read in only one way.
    is_proven: bool = False

    @classmethod
    def of(
        cls, *, numbers: Iterable[object], days: Iterable[object], separator: str = "", decimal_mark: str = ""
    ) -> Notation:
        """`decimal_mark` is what the user stated, if anything."""
        orders = {
            int(match[1]) > 12
            for cell in days
            if isinstance(cell, str) and (match := SLASHED_DAY.match(cell))
            if (int(match[1]) > 12) != (int(match[2]) > 12)
        }
        day_first = orders.pop() if len(orders) == 1 else None
        if decimal_mark:
            return cls(decimal_mark, "", day_first, is_proven=True)
        proven = {marks for cell in numbers if isinstance(cell, str) and len(marks := fitting_marks(cell)) == 1}
        if proven:
            return cls("".join(sorted(proven)), "", day_first, is_proven=True)
        # Programs separate with semicolons because their numbers have decimal commas.
        return cls(",.", "," if separator == ";" else "", day_first)


def fold(text: str) -> str:
    """A name without its case, spaces and punctuation, for comparing."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold().translate(UMLAUTS))


def parse_text(cell: object) -> str:
    if isinstance(cell, date | time):
        reason = Text("Excel has turned this into a date. Format the column as text and enter the value again.")
        raise InvalidInput(reason)
    text = f"{cell:.15g}" if isinstance(cell, float) else unicodedata.normalize("NFC", str(cell))
    if re.fullmatch(r"\d[.,]\d+[eE]\+\d\d", text) or (isinstance(cell, int | float) and abs(cell) >= 10**15):
        reason = Text(
            "Excel has cut digits off “{value}”. Format the column as text and enter the value again.", value=text
        )
        raise InvalidInput(reason)
    if EXCEL_ERRORS.fullmatch(text):
        raise InvalidInput(Text("“{value}” is an error from Excel. Correct the cell.", value=shortened(text)))
    if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", text):
        raise InvalidInput(Text("The cell holds an invisible control character. Type the value again."))
    text = re.sub(r"\r\n?", "\n", text).translate(LOOKALIKES)
    if kept_as_text := re.fullmatch(r'="([^"]*)"', text):
        return kept_as_text[1]
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def parse_number(cell: object, notation: Notation) -> Decimal:
    if type(cell) in (int, float) and (number := Decimal(f"{cell:.15g}")).is_finite():
        return number
    text = _plain_number(str(cell))
    fitting = fitting_marks(text)
    if not fitting:
        raise InvalidInput(Text("“{value}” is not a number. Write it like 1234,5.", value=shortened(cell)))
    values = {_number(text, mark) for mark in fitting if mark in notation.decimal_marks}
    if len(values) == 1:
        return values.pop()
    if not values:
        raise InvalidInput(Text("“{value}” does not have the decimal mark that was stated.", value=text))
    if notation.usual_decimal_mark and notation.usual_decimal_mark in text:
        return _number(text, notation.usual_decimal_mark)
    reason = Text(
        "“{value}” could be thousands or decimals. Write {whole} or {decimals}, or state the file's decimal mark.",
        value=text,
        whole=re.sub("[.,]", "", text),
        decimals=f"{text}0",
    )
    raise InvalidInput(reason)


def parse_day(cell: object, notation: Notation) -> date:
    if isinstance(cell, datetime):
        if cell.time() != time():
            raise InvalidInput(Text("“{value}” has a time. Enter the day alone.", value=f"{cell:%d.%m.%Y %H:%M}"))
        return cell.date()
    if isinstance(cell, date):
        return cell
    text = re.sub(r"[ T]0?0:00(:00(\.0+)?)?$", "", " ".join(str(cell).split()))
    try:
        if match := SLASHED_DAY.fullmatch(text):
            return _slashed_day(match, notation)
        if match := next(filter(None, (spelling.fullmatch(text) for spelling in DAY_SPELLINGS)), None):
            return date(_year(match["year"]), int(MONTHS.get(fold(match["month"]), match["month"])), int(match["day"]))
    except ValueError:
        pass
    raise InvalidInput(Text("“{value}” is not a day. Write it like 31.12.2020.", value=shortened(cell)))


def _plain_number(text: str) -> str:
    return text.replace("\N{MINUS SIGN}", "-").replace("\xa0", " ").replace("\u202f", " ")


def fitting_marks(text: str) -> str:
    if len(text) > MAX_NUMBER_LENGTH:
        return ""
    text = _plain_number(text)
    return "".join(mark for mark, pattern in NUMBER_BY_DECIMAL_MARK.items() if pattern.fullmatch(text))


def _number(text: str, mark: str) -> Decimal:
    return Decimal(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))


def _year(digits: str) -> int:
    if len(digits) == 4:
        return int(digits)
    return int(digits) + (2000 if int(digits) < 50 else 1900)


def _slashed_day(match: re.Match[str], notation: Notation) -> date:
    first, second = int(match[1]), int(match[2])
    day_first = first > 12 if max(first, second) > 12 or first == second else notation.day_first
    if day_first is None:
        raise InvalidInput(
            Text("In “{value}”, either part could be the month. Write it like 31.12.2020.", value=match[0])
        )
    return date(_year(match[3]), *((second, first) if day_first else (first, second)))
