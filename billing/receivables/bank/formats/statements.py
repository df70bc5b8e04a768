"""What every reader returns, and the rules that hold in every format."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from core.grouping import grouped
from core.refusals import InvalidInput
from core.tables import InvalidFile, Limits, fold
from core.tables.problems import shortened
from core.text import Text

LIMITS = Limits(megabytes=50, rows=100_000)
ZERO, CENT = Decimal("0.00"), Decimal("0.01")
MAX_AMOUNT = 10**12
#: What banks write where a reference is required and they have none.
PLACEHOLDERS = {"NOTPROVIDED", "NONREF", "NOTAVAILABLE", "UNKNOWN", "NONE", "NULL", "N/A"}


@dataclass(frozen=True)
class ReadTransaction:
    day: date
    #: Positive is money in.
    amount: Decimal
    text: str = ""
    #: The other party. For a return, the customer whose payment came back.
    name: str = ""
    iban: str = ""
    #: The bank's id for this transaction alone.
    bank_id: str = ""
    #: The bank's id for the entry, which the transactions of a batch share.
    entry_id: str = ""
    end_to_end_id: str = ""
    mandate_id: str = ""
    #: The `PmtInfId` and `MsgId` of the order that the bank carried out.
    batch_id: str = ""
    message_id: str = ""
    #: How many payments a batch holds that the bank has not broken down.
    batch_count: int | None = None
    return_code: str = ""
    is_return: bool = False
    #: The part of a returned amount that is bank charges.
    fee: Decimal = ZERO
    #: The entry's number in its statement, or the row.
    position: int = 0


@dataclass(frozen=True)
class ReadStatement:
    format: str
    account: str = ""
    identifier: str = ""
    sequence: int | None = None
    first_day: date | None = None
    last_day: date | None = None
    opening_balance: Decimal | None = None
    closing_balance: Decimal | None = None
    transactions: list[ReadTransaction] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)

    @property
    def difference(self) -> Decimal:
        """The part of the closing balance that the transactions do not explain."""
        if self.opening_balance is None or self.closing_balance is None:
            return ZERO
        return self.closing_balance - self.opening_balance - sum(each.amount for each in self.transactions)

    @property
    def adds_up(self) -> bool:
        """Also true without balances, since nothing then contradicts the transactions."""
        return not self.difference


def without_shared_ids(
    transactions: list[ReadTransaction], identity: Callable[[ReadTransaction], Hashable] = id
) -> list[ReadTransaction]:
    """An id that several share is a batch's. It stays where one amount comes again on other days, as a repeat would."""
    shared = set()
    for bank_id, own in grouped(transactions, lambda each: each.bank_id).items():
        if len({each.amount for each in own}) > 1 or len({each.day for each in own}) < len(set(map(identity, own))):
            shared.add(bank_id)
    return [replace(each, bank_id="") if each.bank_id and each.bank_id in shared else each for each in transactions]


def in_cents(amount: Decimal) -> Decimal:
    if abs(amount) >= MAX_AMOUNT:
        raise InvalidInput(Text("“{value}” is too large for an amount. Correct it.", value=str(amount)))
    if amount != amount.quantize(CENT):
        raise InvalidInput(Text("“{value}” has digits below the cent. Correct the amount.", value=str(amount)))
    return amount.quantize(CENT)


def is_euro(currency: str) -> bool:
    return currency in ("", "EUR", "€") or fold(currency) in ("eur", "euro")


def require_euro(currency: str) -> None:
    if not is_euro(currency):
        raise InvalidInput(
            Text("The currency is “{currency}”. Import only accounts in EUR.", currency=shortened(currency))
        )


def require_count(transactions: int) -> None:
    if transactions > LIMITS.rows:
        reason = Text("The file has more than {count} transactions. Export a shorter period.", count=LIMITS.rows)
        raise InvalidFile.because(reason)


def pending_warning(count: int) -> Text:
    return Text("Entries left out because the bank has not booked them yet: {count}.", count=count)


def joined(texts: Iterable[str]) -> str:
    return " ".join(" ".join(texts).split())


def account_number(text: str) -> str:
    return "".join(text.split()).upper()


def reference(text: str) -> str:
    return "" if account_number(text) in PLACEHOLDERS or not text.strip("0- ") else text
