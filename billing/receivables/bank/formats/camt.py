"""Reads camt.052, .053 and .054 without validating them, since many banks' files fail their own schema."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from lxml import etree

from billing.receivables.bank.formats.elements import Values
from billing.receivables.bank.formats.entries import is_booked, read_entry
from billing.receivables.bank.formats.statements import (
    ReadStatement,
    ReadTransaction,
    account_number,
    is_euro,
    pending_warning,
    require_count,
    require_euro,
    without_shared_ids,
)
from core.refusals import InvalidInput
from core.tables import InvalidFile
from core.text import Text

FORMATS = {"Rpt": "camt.052", "Stmt": "camt.053", "Ntfctn": "camt.054"}
BALANCE_TYPE = "Tp/CdOrPrtry/Cd"


def count_transactions(content: bytes) -> int:
    """An estimate from the tags alone, so that too large a file is refused before it is parsed."""
    return max(len(re.findall(rb"</(?:[\w.-]{1,40}:)?%b>" % name, content)) for name in (b"Ntry", b"TxDtls"))


def read_camt(content: bytes) -> list[ReadStatement]:
    require_count(count_transactions(content))
    statements: list[ReadStatement] = []
    reader, count = _StatementReader(), 0
    for element in _elements(content):
        name = element.tag.rpartition("}")[2]
        try:
            if name == "Ntry":
                count += reader.add(element)
            else:
                statements.append(reader.finish(FORMATS[name], Values(element)))
                reader = _StatementReader()
        except InvalidInput as error:
            where = {"statement": len(statements) + 1, "why": error.reason}
            if name == "Ntry":
                reason = Text("Statement {statement}, entry {entry}: {why}", entry=reader.position, **where)
            else:
                reason = Text("Statement {statement}: {why}", **where)
            raise InvalidFile.because(reason) from error
        require_count(count)
        element.clear()
    if not statements:
        raise InvalidFile.because(Text("This is not a bank statement. Download camt.053, camt.052, camt.054 or CSV."))
    return statements


def _elements(content: bytes) -> Iterator[Any]:
    """Each entry and then its statement, one at a time, so that memory stays small."""
    parser = etree.iterparse(
        io.BytesIO(content.removeprefix(codecs.BOM_UTF8).lstrip()),
        tag=[f"{{*}}{name}" for name in ("Ntry", *FORMATS)],
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        for _, element in parser:
            if element.getroottree().docinfo.doctype:
                raise InvalidFile.because(Text("A bank statement has no DOCTYPE. Download the file again."))
            if element.getparent() is not None:
                yield element
    except etree.XMLSyntaxError as error:
        reason = Text("The XML is damaged or cut off in line {line}. Download the file again.", line=error.lineno or 1)
        raise InvalidFile.because(reason) from error


class _StatementReader:
    def __init__(self) -> None:
        self.position = self.pending = 0
        self.account = ""
        self.transactions: list[ReadTransaction] = []

    def add(self, element: Any) -> int:
        """Returns how many transactions the entry holds."""
        self.position += 1
        if self.position == 1:
            self.account = account_number(element.getparent().findtext("{*}Acct/{*}Id/{*}IBAN", ""))
        entry = Values(element)
        if not is_booked(entry):
            self.pending += 1
            return 0
        found = read_entry(entry, self.position, self.account)
        self.transactions += found
        return len(found)

    def finish(self, format: str, head: Values) -> ReadStatement:
        require_euro(head.first("Acct/Ccy"))
        warnings = [pending_warning(self.pending)] if self.pending else []
        balances = head.groups("Bal")
        if not self.transactions and not all(is_euro(balance.currency()) for balance in balances):
            warnings.append(Text("The statement has no entries, and its balances are not in EUR and were left out."))
            balances = []
        opening = next((each for each in balances if each.first(BALANCE_TYPE) in ("OPBD", "PRCD")), None)
        closing = next((each for each in reversed(balances) if each.first(BALANCE_TYPE) == "CLBD"), None)
        first_day, last_day = self._period(head, opening, closing)
        statement = ReadStatement(
            format=format,
            account=account_number(head.first("Acct/Id/IBAN", "Acct/Id/Othr/Id")),
            identifier=head.first("Id"),
            sequence=head.count("LglSeqNb", "ElctrncSeqNb"),
            first_day=first_day,
            last_day=last_day,
            opening_balance=opening.signed_amount() if opening else None,
            closing_balance=closing.signed_amount() if closing else None,
            transactions=without_shared_ids(self.transactions),
            warnings=warnings,
        )
        if statement.adds_up:
            return statement
        warning = Text(
            "The opening balance and the entries do not add up to the closing balance. The difference is {amount} EUR.",
            amount=statement.difference,
        )
        return replace(statement, warnings=[*warnings, warning])

    def _period(self, head: Values, opening: Values | None, closing: Values | None) -> tuple[date | None, date | None]:
        days = [each.day for each in self.transactions]
        last = head.day("FrToDt/ToDtTm") or _balance_day(closing) or max(days, default=None)
        if first := head.day("FrToDt/FrDtTm"):
            return first, last
        first = _balance_day(opening)
        if opening and first and last and first < last and opening.first(BALANCE_TYPE) == "PRCD":
            # This balance closed the statement before, although some banks date it on the first day of this one.
            first = min([first + timedelta(days=1), *days])
        return first or min(days, default=last), last


def _balance_day(balance: Values | None) -> date | None:
    return balance.day("Dt/Dt", "Dt/DtTm") if balance else None
