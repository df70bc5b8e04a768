"""Finds the rows of a bank's table and what its columns mean, with a header or without."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any

from billing.receivables.bank.formats.columns import Role, role_of
from billing.receivables.bank.formats.statements import LIMITS, require_count
from core.tables import InvalidFile, fold
from core.tables.decoding import decode_text
from core.tables.reading import MAX_COLUMNS, MAX_TITLE_ROWS, csv_rows, declared_separators, first_rows
from core.tables.workbooks import Rows, is_workbook, read_sheets
from core.text import Text

#: Exports without a header, by the kinds of their cells: (d)ay, (n)umber, (c)urrency, (t)ext.
HEADERLESS = {
    # Raiffeisen
    "d.dnc": [Role.DAY, Role.TEXT, Role.VALUE_DAY, Role.AMOUNT, Role.CURRENCY, Role.IGNORED],
    # BAWAG and easybank
    "[nt].ddnc": [Role.ACCOUNT, Role.TEXT, Role.DAY, Role.VALUE_DAY, Role.AMOUNT, Role.CURRENCY],
}
KINDS = {
    "d": re.compile(r"\d{1,4}[-./] ?\w{1,9}[-./] ?\d{2,4}([ T][\d:.]+)?"),
    "n": re.compile(r"(€|EUR)?[-+−–(€ ]*\d[\d.,'’\s]*[-€) ]*(EUR)?"),
    "c": re.compile(r"[A-Za-z]{3}|€"),
}
#: These name the own account at some banks, and the other party's at others.
BARE_ACCOUNTS = {"iban", "konto", "kontonummer", "kontonr", "account"}
MONEY = (Role.AMOUNT, Role.DEBIT, Role.CREDIT)
#: Totals and notices may follow the transactions.
MAX_OTHER_ROWS = 100

Row = tuple[int, list[Any]]


@dataclass(frozen=True)
class Layout:
    roles: list[Role | None]
    headers: list[str]
    titles: list[list[Any]]
    #: Each filled row below the header, with its number as a spreadsheet shows it.
    rows: list[Row]
    separator: str
    #: Whether the text ends without a line break, as a file does that was cut off.
    ends_abruptly: bool


@dataclass(frozen=True)
class _Start:
    roles: list[Role | None]
    headers: list[str]
    titles: list[list[Any]]
    rest: Iterator[Row]


def find_layout(content: bytes) -> Layout:
    if is_workbook(content):
        starts = {name: start for name, rows in read_sheets(content).items() if (start := _start(rows))}
        if len(starts) > 1:
            reason = Text("Several sheets hold such a table: {names}. Import one at a time.", names=list(starts))
            raise InvalidFile.because(reason)
        found, ends_abruptly = [("", start) for start in starts.values()], False
    else:
        text, separators = declared_separators(decode_text(content))
        found = [(separator, start) for separator in separators if (start := _start(csv_rows(text, separator)))]
        ends_abruptly = not text.endswith(("\n", "\r"))
    if not found:
        reason = Text(
            "No columns for the booking day and the amount in EUR were found. Export the statement as camt.053, or"
            " name the columns “Buchungsdatum”, “Betrag” and “Verwendungszweck” in the first row."
        )
        raise InvalidFile.because(reason)
    separator, start = max(found, key=lambda item: sum(map(bool, item[1].roles)))
    rows = list(islice(start.rest, LIMITS.rows + MAX_OTHER_ROWS + 1))
    require_count(len(rows) - MAX_OTHER_ROWS)
    return Layout(start.roles, start.headers, start.titles, rows, separator, ends_abruptly)


def _start(rows: Rows) -> _Start | None:
    top, rows = first_rows(rows, MAX_TITLE_ROWS + 1)
    for index, row in enumerate(top):
        headers = [str(cell).strip() for cell in row[:MAX_COLUMNS]]
        roles = [role_of(header) for header in headers]
        if {Role.DAY, Role.VALUE_DAY} & set(roles) and (Role.AMOUNT in roles or {Role.DEBIT, Role.CREDIT} & set(roles)):
            return _Start(_settled(roles, headers, index + 1), headers, top[:index], _filled(rows, index + 1))
    for index, row in enumerate(top):
        kinds = "".join(map(_kind, row[:MAX_COLUMNS]))
        for pattern, known in HEADERLESS.items():
            if re.match(pattern, kinds):
                # A wide row above is a damaged transaction, and must not pass for a title.
                first = next(at for at in range(index + 1) if sum(cell != "" for cell in top[at]) > 3)
                return _Start(list(known), [], top[:first], _filled(rows, first))
    return None


def _kind(cell: object) -> str:
    if isinstance(cell, date):
        return "d"
    text = str(cell).strip()[:60]
    return next((kind for kind, pattern in KINDS.items() if pattern.fullmatch(text)), "t")


def _filled(rows: Rows, skipped: int) -> Iterator[Row]:
    for number, row in enumerate(islice(rows, skipped, None), skipped + 1):
        if row and (cells := [cell.strip() if isinstance(cell, str) else cell for cell in row]).count("") < len(row):
            yield number, cells


def _settled(roles: list[Role | None], headers: list[str], row: int) -> list[Role | None]:
    """Decides what a header alone leaves open."""
    names = [fold(header) for header in headers]
    if any(role is Role.DAY and "buch" in name for role, name in zip(roles, names, strict=True)):
        roles = [
            None if role is Role.DAY and "buch" not in name else role for role, name in zip(roles, names, strict=True)
        ]
    if Role.DAY not in roles:
        roles[roles.index(Role.VALUE_DAY)] = Role.DAY
    for role in (Role.DAY, *MONEY):
        if len(rivals := [header for header, each in zip(headers, roles, strict=True) if each is role]) > 1:
            reason = Text("The columns {names} mean the same. Remove all but one.", names=rivals)
            raise InvalidFile.because(reason, row)
    if Role.AMOUNT not in roles and not {Role.DEBIT, Role.CREDIT} <= set(roles):
        reason = Text("Money in and money out each need a column. Name them “Haben” and “Soll”, or one “Betrag”.")
        raise InvalidFile.because(reason, row)
    bare = [index for index, name in enumerate(names) if name in BARE_ACCOUNTS]
    others = {role for index, role in enumerate(roles) if index not in bare}
    for index in bare:
        is_own = Role.ACCOUNT not in others and (
            bool(others & {Role.IBAN, Role.PAYER_IBAN})
            or "auszugsnummer" in names
            or (index < roles.index(Role.DAY) and (names[index] != "iban" or not others & {Role.NAME, Role.PAYER_NAME}))
        )
        roles[index] = Role.ACCOUNT if is_own else Role.IBAN if names[index] == "iban" else Role.IGNORED
    return roles
