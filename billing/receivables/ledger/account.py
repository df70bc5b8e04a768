"""The open items of one account, as far as a ledger has them in memory."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from billing.models import Posting
from core.money import ZERO

MONEY_OUT = (Posting.Kind.RETURN, Posting.Kind.REFUND)
Age = tuple[date, float]


def age(posting: Posting) -> Age:
    """Sorts the oldest first."""
    return posting.due_date, posting.pk or float("inf")


def open_sum(postings: Iterable[Posting]) -> Decimal:
    return sum((each.open_amount for each in postings), ZERO)


@dataclass
class OpenItems:
    is_read: bool = False
    reserved: Decimal = ZERO
    is_disputed: bool = False
    has_debts_read: bool = False
    #: The age of the last debt read, while younger ones are not.
    read_up_to: Age | None = None
    #: These are keyed by identity, since a new posting has no id yet.
    credits: dict[int, Posting] = field(default_factory=dict)
    money_out: dict[int, Posting] = field(default_factory=dict)
    _debts: dict[int, Posting] = field(default_factory=dict)
    _sorted_debts: deque[Posting] | None = None

    def note(self, posting: Posting) -> None:
        """Call it whenever a posting comes into memory, or its open amount has changed."""
        key, lists = id(posting), [self.money_out] if posting.kind in MONEY_OUT else []
        if posting.amount < 0:
            lists.append(self.credits)
        elif posting.kind != Posting.Kind.RETURN:  # it may still be waiting for its own payment
            lists.append(self._debts)
            if posting.open_amount and key not in self._debts:
                self._sorted_debts = None
        for own in lists:
            if posting.open_amount:
                own[key] = posting
            else:
                own.pop(key, None)

    def debts(self) -> Iterator[Posting]:
        """Oldest first."""
        if self._sorted_debts is None:
            self._sorted_debts = deque(sorted(self._debts.values(), key=age))
        while self._sorted_debts and not self._sorted_debts[0].open_amount:
            self._sorted_debts.popleft()
        return (each for each in self._sorted_debts if each.open_amount)
