"""Judges whether two transactions of the same amount, from different statements, are one and the same."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from billing.models import BankStatement, BankTransaction
from billing.receivables.repeats import names_transaction
from core.tables import fold

FULL_STATEMENT, NOTIFICATION = "camt.053", "camt.054"
#: A value day or a weekend moves a transaction by up to so many days.
NEAR_DAYS = 4
#: An id that comes again later than this may be one that the bank uses over and over.
DAYS_OF_AN_ID = 14
SHORTEST_TELLING_TEXT = 6


class Verdict(Enum):
    SAME = auto()
    MAYBE = auto()
    OTHER = auto()


@dataclass(eq=False)
class Report:
    """A transaction as one statement reports it."""

    row: BankTransaction
    statement: BankStatement

    @cached_property
    def day(self) -> int:
        return self.row.day.toordinal()

    @cached_property
    def text(self) -> str:
        return fold(self.row.text)

    @cached_property
    def name(self) -> str:
        return fold(self.row.name)

    @cached_property
    def numbers(self) -> set[str]:
        return set(re.findall(r"\d+", self.row.text))

    @property
    def bank_id(self) -> str:
        return self.row.bank_id if names_transaction(self.row.bank_id) else ""


def may_be_same_account(one: str, other: str) -> bool:
    """A CSV file may name no account, or only the number that its IBAN ends with."""
    short, long = sorted((one, other), key=len)
    return long.endswith(short.lstrip("0"))


def by_id(new: Report, old: Report) -> Verdict:
    """For two with the same id from the bank. Some banks only count each day's entries."""
    if _differ(new.row.iban, old.row.iban) or (new.day != old.day and not _texts_agree(new, old)):
        return Verdict.MAYBE
    is_doubtful = abs(new.day - old.day) > DAYS_OF_AN_ID or _are_successive(new.statement, old.statement)
    return Verdict.MAYBE if is_doubtful else Verdict.SAME


def on_same_day(new: Report, old: Report) -> Verdict:
    if _contradict(new, old):
        return Verdict.OTHER
    is_same_format = new.statement.format == old.statement.format
    if not is_same_format and new.row.end_to_end_id and new.row.end_to_end_id == old.row.end_to_end_id:
        return Verdict.SAME
    if is_same_format and new.numbers - old.numbers and old.numbers - new.numbers:
        return Verdict.OTHER
    if not _texts_agree(new, old) or (_names_differ(new, old) and not (new.row.iban and old.row.iban)):
        return Verdict.MAYBE
    # A bank notifies of each booking once, but it may send a notification again under another id.
    are_two_notices = is_same_format and new.statement.format == NOTIFICATION
    return Verdict.MAYBE if are_two_notices and new.statement.identifier != old.statement.identifier else Verdict.SAME


def on_near_day(new: Report, old: Report) -> Verdict:
    """One file may give the value day, and the other the booking day."""
    if not 0 < abs(new.day - old.day) <= NEAR_DAYS or _contradict(new, old):
        return Verdict.OTHER
    first, last = new.statement.first_day, new.statement.last_day
    is_missed = bool(first and last and first <= old.row.day <= last)
    if new.statement.format == old.statement.format and not is_missed:
        return Verdict.OTHER
    has_same_id = new.row.end_to_end_id and new.row.end_to_end_id == old.row.end_to_end_id
    return Verdict.MAYBE if has_same_id or (_texts_agree(new, old) and not _names_differ(new, old)) else Verdict.OTHER


def _contradict(new: Report, old: Report) -> bool:
    """Formats differ in their ids and in how they write names, so those count only within one."""
    if _differ(new.row.iban, old.row.iban) or _are_successive(new.statement, old.statement):
        return True
    formats = {new.statement.format, old.statement.format}
    if (len(formats) == 1 or "csv" not in formats) and _differ(new.row.end_to_end_id, old.row.end_to_end_id):
        return True
    return len(formats) == 1 and (_differ(new.bank_id, old.bank_id) or _names_differ(new, old))


def _are_successive(one: BankStatement, other: BankStatement) -> bool:
    """Full statements of which one goes on where the other ends share no transaction, even on one day."""
    if not one.format == other.format == FULL_STATEMENT or one.opening_balance == other.opening_balance:
        return False
    meeting = ((one.opening_balance, other.closing_balance), (other.opening_balance, one.closing_balance))
    return any(opening is not None and opening == closing for opening, closing in meeting)


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def _names_differ(new: Report, old: Report) -> bool:
    return new.name not in old.name and old.name not in new.name


def _texts_agree(new: Report, old: Report) -> bool:
    """A CSV file wraps the payer's text in words of the bank. “Rate 1” is not part of “Rate 12”."""
    short, long = sorted((new.text, old.text), key=len)
    if short == long:
        return True
    if len(short) < SHORTEST_TELLING_TEXT and not (short and new.row.iban and old.row.iban):
        return False
    is_whole = new.numbers <= old.numbers or old.numbers <= new.numbers
    return short in long and (is_whole or new.statement.format != old.statement.format)
