"""Reads the transactions in a bank's CSV file or workbook."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from operator import attrgetter
from typing import Any

from billing.receivables.bank.formats import texts
from billing.receivables.bank.formats.amounts import bare_amount, contradiction, directed, read_amount
from billing.receivables.bank.formats.columns import Role
from billing.receivables.bank.formats.layouts import MONEY, Layout, find_layout
from billing.receivables.bank.formats.statements import (
    ZERO,
    ReadStatement,
    ReadTransaction,
    account_number,
    joined,
    pending_warning,
    reference,
    require_count,
    require_euro,
    without_shared_ids,
)
from core.refusals import InvalidInput
from core.tables import InvalidFile, Notation, Problem, parse_day, parse_text
from core.tables.problems import MAX_PROBLEMS
from core.text import Text

TIME = re.compile(r"[ T]\d\d?:\d\d[\d:.+Z-]{0,20}$")
PENDING = re.compile(r"(umsatz ?)?(vorgemerkt|vormerkung)|offen|pending|nicht gebucht", re.IGNORECASE)
BALANCE = re.compile(r"(anfangs|end|schluss|alter |neuer )(saldo|kontostand)", re.IGNORECASE)
TOTAL = re.compile(rf"(summe|gesamt|gesamtsumme|total|saldo|kontostand|{BALANCE.pattern})\b", re.IGNORECASE)
IDS = {Role.ACCOUNT, Role.BANK_ID, Role.END_TO_END_ID, Role.MANDATE_ID}
#: Rows that agree in these and in their id were exported twice.
CONTENT = attrgetter("day", "text", "name", "iban")
WITH_CENTS = re.compile(r"[.,]\d\d(?!\d)")


def read_rows(content: bytes, decimal_mark: str) -> list[ReadStatement]:
    """One statement for each own account."""
    layout = find_layout(content)
    reader = _RowReader(layout, decimal_mark)
    reader.require_complete()
    accounts: dict[str, list[ReadTransaction]] = defaultdict(list)
    account, problems = _titled_account(layout), []
    for number, cells in layout.rows:
        try:
            if transaction := reader.read(number, cells):
                # Some exports name the account only in its first row.
                account = account_number(reader.text(cells, Role.ACCOUNT)) or account
                accounts[account].append(transaction)
        except InvalidInput as error:
            problems.append(Problem(error.reason, number, reader.header))
            if len(problems) >= MAX_PROBLEMS:
                break
    if problems:
        raise InvalidFile(problems)
    require_count(sum(map(len, accounts.values())))
    return [
        ReadStatement(
            format="csv",
            account=account,
            first_day=min((each.day for each in transactions), default=None),
            last_day=max((each.day for each in transactions), default=None),
            transactions=without_shared_ids(transactions, CONTENT),
            warnings=[] if index else reader.warnings(),
        )
        for index, (account, transactions) in enumerate((accounts or {account: []}).items())
    ]


def _titled_account(layout: Layout) -> str:
    """The account that the rows above the table name. They may also name its currency."""
    lines = [joined(map(str, row)) for row in layout.titles]
    for number, line in enumerate(lines, 1):
        if stated := re.search(r"(?i:w(?:ä|ae)hrung):? ([A-Z]{3})\b", line):
            try:
                require_euro(stated[1])
            except InvalidInput as error:
                raise InvalidFile([Problem(error.reason, number)]) from error
    ibans = {account_number(iban) for line in lines for iban in re.findall(rf"\b{texts.IBAN}", line)}
    return ibans.pop() if len(ibans) == 1 else ""


def _text(cell: object, *, exact: bool = False) -> str:
    """A payer's odd text must not stop the import, but an id that Excel has mangled is none."""
    if cell == "":
        return ""
    try:
        return parse_text(cell)
    except InvalidInput:
        return "" if exact else re.sub(r"[\x00-\x1f]", " ", str(cell))


class _RowReader:
    def __init__(self, layout: Layout, decimal_mark: str) -> None:
        self.layout = layout
        self.columns: dict[Role | None, list[int]] = defaultdict(list)
        for index, role in enumerate(layout.roles):
            self.columns[role].append(index)
        if not self.columns[Role.DIRECTION]:
            self.columns[Role.DIRECTION] = [index for index in self.columns[None] if self._holds_directions(index)]
        self.money = [Role.AMOUNT] if self.columns[Role.AMOUNT] else [Role.DEBIT, Role.CREDIT]
        self.notation = Notation.of(
            numbers={bare_amount(self.cell(cells, role)) for _, cells in layout.rows for role in MONEY},
            days={self.cell(cells, Role.DAY) for _, cells in layout.rows},
            separator=layout.separator,
            decimal_mark=decimal_mark,
        )
        self.days: dict[object, date] = {}
        self.debits_are_signed: bool | None = None
        self.pending = 0
        self.other_rows: list[int] = []
        #: The column that is being read, for the error message.
        self.header = ""

    def _holds_directions(self, index: int) -> bool:
        """Ignoring such a column for its unknown name would turn every debit into money in."""
        found = {str(cells[index]).upper() for _, cells in self.layout.rows if index < len(cells)} - {""}
        return bool(found) and found <= {"S", "H", "SOLL", "HABEN"}

    def cell(self, cells: list[Any], role: Role) -> Any:
        for index in self.columns[role]:
            if index < len(cells) and cells[index] != "":
                return cells[index]
        return ""

    def text(self, cells: list[Any], role: Role) -> str:
        return joined([_text(cell, exact=role in IDS)]) if (cell := self.cell(cells, role)) != "" else ""

    def warnings(self) -> list[Text]:
        warnings = [pending_warning(self.pending)] if self.pending else []
        if self.other_rows:
            rows = ", ".join(map(str, self.other_rows[:20])) + (" …" if self.other_rows[20:] else "")
            warnings.append(Text("Rows left out because they hold a total, a balance or a note: {rows}.", rows=rows))
        return warnings

    def require_complete(self) -> None:
        """Refuses a last row without a line break that lacks the cells or the cents that all others have."""
        if not self.layout.ends_abruptly or not self.layout.rows:
            return
        *others, (number, last) = self.layout.rows
        if self._is_total(last):
            return
        width = min(len(self.layout.roles), min((len(cells) for _, cells in others), default=len(self.layout.roles)))
        end = len(last) - 1
        lacks_cents = False
        if others and last[end] and any(end in self.columns[role] for role in self.money):
            above = [cells[end] for _, cells in others if end < len(cells) and cells[end]]
            lacks_cents = bool(above) and not WITH_CENTS.search(last[end]) and all(map(WITH_CENTS.search, above))
        if lacks_cents or (len(last) < width and (len(last) > 1 or any(map(str.isdigit, last[0][:4])))):
            raise InvalidFile.because(Text("The file is cut off in this row. Download it again."), number)

    def read(self, number: int, cells: list[Any]) -> ReadTransaction | None:
        self.header = ""
        if cells[: len(self.layout.headers)] == self.layout.headers != []:  # files that were joined repeat their header
            return None
        if any(PENDING.fullmatch(str(self.cell(cells, role))) for role in (Role.STATUS, Role.DAY)):
            self.pending += 1
            return None
        if self._is_total(cells) or self._is_note(cells):
            self.other_rows.append(number)
            return None
        amount = self._amount(cells)
        if not amount:
            return None
        for index in self.columns[Role.CURRENCY][:1]:
            with self._reading(Role.CURRENCY):
                require_euro(_text(cells[index]) if index < len(cells) else "")
        return self._transaction(number, cells, self._day(cells), amount)

    def _is_total(self, cells: list[Any]) -> bool:
        if str(self.cell(cells, Role.DAY))[:1].isdigit():
            return bool(BALANCE.fullmatch(str(self.cell(cells, Role.TEXT)))) and not self.cell(cells, Role.NAME)
        return bool(TOTAL.match(str(next(cell for cell in cells if cell != ""))))

    def _is_note(self, cells: list[Any]) -> bool:
        """Words alone. A row with another separator also has one cell, but holds an amount."""
        filled = [str(cell) for cell in cells if cell != ""]
        return len(filled) == 1 and not filled[0][0].isdigit() and not re.search(r"\d[.,]\d\d(?![\d.])", filled[0])

    @contextmanager
    def _reading(self, role: Role) -> Iterator[None]:
        """Leaves the column's name behind if reading it fails."""
        self.header = self.layout.headers[self.columns[role][0]] if self.layout.headers else ""
        yield
        self.header = ""

    def _day(self, cells: list[Any]) -> date:
        cell = self.cell(cells, Role.DAY)
        if cell not in self.days:
            with self._reading(Role.DAY):
                day = cell.date() if isinstance(cell, datetime) else TIME.sub("", str(cell))
                self.days[cell] = parse_day(day, self.notation)
        return self.days[cell]

    def _amount(self, cells: list[Any]) -> Decimal:
        found = {}
        for role in self.money:
            if (cell := self.cell(cells, role)) not in ("", "-"):
                with self._reading(role):
                    self._require_unshifted(cells, self.columns[role][0])
                    found[role] = read_amount(cell, self.notation)
        if not found:
            raise InvalidInput(Text("The amount is missing. Enter it, or remove the row."))
        if Role.AMOUNT not in found:
            return self._balance_of(found.get(Role.DEBIT, ZERO), found.get(Role.CREDIT, ZERO))
        if found[Role.AMOUNT] and self.columns[Role.DIRECTION]:
            with self._reading(Role.DIRECTION):
                return directed(found[Role.AMOUNT], self.text(cells, Role.DIRECTION))
        return found[Role.AMOUNT]

    def _require_unshifted(self, cells: list[Any], index: int) -> None:
        """Surplus cells are text, unless a stray separator has split the amount or pushed it aside."""
        if (
            self.layout.separator
            and len(cells) > len(self.layout.roles)
            and not re.search("[.,]", cells[index])
            and re.fullmatch(r"\d\d?|[-+]?[\d.]{1,20}[.,]\d\d", cells[index + 1])
        ):
            raise InvalidInput(
                Text("The row has too many cells. Put quotation marks around a value that holds the separator.")
            )

    def _balance_of(self, debit: Decimal, credit: Decimal) -> Decimal:
        """Banks write all debits with a minus or none. One that differs may be a reversal."""
        if debit and self.debits_are_signed is None:
            self.debits_are_signed = debit < 0
        if credit < 0 or (debit and (credit or self.debits_are_signed != (debit < 0))):
            raise contradiction()
        return credit - abs(debit)

    def _transaction(self, number: int, cells: list[Any], day: date, amount: Decimal) -> ReadTransaction:
        pieces = [cells[index] for index in self.columns[Role.TEXT] if index < len(cells)]
        text = joined(dict.fromkeys(map(_text, pieces + cells[len(self.layout.roles) :])))
        is_return = texts.tells_of_return(text, is_credit=amount > 0)
        name, iban = self._other_party(cells, amount, is_return)
        if not (name and iban):
            name_in_text, iban_in_text = texts.party_in(text)
            name, iban = name or name_in_text, iban or iban_in_text
        return ReadTransaction(
            day=day,
            amount=amount,
            text=text,
            name=name,
            iban=iban,
            bank_id=reference(self.text(cells, Role.BANK_ID)),
            end_to_end_id=reference(self.text(cells, Role.END_TO_END_ID)),
            mandate_id=reference(self.text(cells, Role.MANDATE_ID) or texts.mandate_in(text)),
            return_code=texts.return_code_in(text) if is_return else "",
            is_return=is_return,
            position=number,
        )

    def _other_party(self, cells: list[Any], amount: Decimal, is_return: bool) -> tuple[str, str]:
        sides = [(Role.PAYER_NAME, Role.PAYER_IBAN), (Role.PAYEE_NAME, Role.PAYEE_IBAN)]
        expected, opposite = sides if amount > 0 else reversed(sides)
        own = account_number(self.text(cells, Role.ACCOUNT))
        # A table with only one of the two sides uses it for the other party in every row.
        has_both = all(self.columns[name] or self.columns[iban] for name, iban in sides)
        name = iban = ""
        for roles in (expected, opposite) if is_return or not has_both else (expected,):
            name, iban = self.text(cells, roles[0]), account_number(self.text(cells, roles[1]))
            if (name or iban) and not (own and iban == own):
                break
        return self.text(cells, Role.NAME) or name, account_number(self.text(cells, Role.IBAN)) or iban
