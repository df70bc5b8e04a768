"""The signed amount of a row in a bank's table."""

import re
from decimal import Decimal

from billing.receivables.bank.formats.columns import plain_amount
from billing.receivables.bank.formats.statements import in_cents, require_euro
from core.refusals import InvalidInput
from core.tables import Notation, fold, parse_number
from core.tables.problems import shortened
from core.text import Text

SIGNS = dict.fromkeys(("s", "soll", "d", "dbit", "debit", "belastung", "ausgang", "-"), -1) | dict.fromkeys(
    ("h", "haben", "c", "crdt", "credit", "gutschrift", "eingang", "+"), 1
)
FOREIGN = re.compile(r"([A-Z]{3}|[$£]) ?[-+\d.,' ]{1,30}|[-+\d.,' ]{1,30}([A-Z]{3}|[$£])")
MARKED = re.compile(r"(.{0,40}\d) ?([SH])")


def bare_amount(cell: object) -> object:
    """The number in a cell such as “371,40 € S”."""
    cell = plain_amount(cell)
    if isinstance(cell, str) and (marked := MARKED.fullmatch(" ".join(cell.split()))):
        return f"-{marked[1]}" if marked[2] == "S" else marked[1]
    return cell


def read_amount(cell: object, notation: Notation) -> Decimal:
    cell = bare_amount(cell)
    if isinstance(cell, str) and (foreign := FOREIGN.fullmatch(cell)):
        require_euro(foreign[1] or foreign[2])
    return in_cents(parse_number(cell, notation))


def directed(amount: Decimal, direction: str) -> Decimal:
    sign = SIGNS.get(fold(direction) or direction)
    if sign is None:
        raise InvalidInput(Text("“{value}” is neither Soll nor Haben. Write S or H.", value=shortened(direction)))
    if sign > 0 > amount:
        raise contradiction()
    return abs(amount) * sign


def contradiction() -> InvalidInput:
    return InvalidInput(Text("This could be money in or money out. Give the row one amount with the right sign."))
