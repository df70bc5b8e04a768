"""What some payers have open, to compare transactions' amounts with."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from billing.models import Posting
from billing.models.ledger import OPEN
from billing.receivables.bank.clues import Clues, Sign
from core.db.bulk import id_list
from core.money import ZERO


class OpenAmounts:
    """An item that one transaction has taken is not open for the next."""

    def __init__(self, operator_id: int, payer_ids: Iterable[int]) -> None:
        self._open: dict[int, tuple[int, Decimal]] = {}
        self._balances: dict[int, Decimal] = defaultdict(Decimal)
        self._by_amount: dict[tuple[int, Decimal], list[int]] = defaultdict(list)
        self._runs: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        postings = Posting.objects.filter(OPEN, operator=operator_id, payer__in=id_list(payer_ids))
        rows = postings.order_by("due_date", "pk").values_list("pk", "payer", "open_amount", "invoice__run")
        for pk, payer_id, amount, run_id in rows:
            self._open[pk] = payer_id, amount
            self._balances[payer_id] += amount
            self._by_amount[payer_id, amount].append(pk)
            if run_id:
                self._runs[payer_id][run_id].append(pk)

    @classmethod
    def needed_for(cls, operator_id: int, found: Sequence[Clues]) -> "OpenAmounts":
        """A supplier's thousands of items are not read for a transaction that names its document."""
        payer_ids: set[int] = set()
        for clues in found:
            named = clues.of(Sign.DOCUMENT).keys() | (clues.of(Sign.DIGITS).keys() & clues.of(Sign.SUPPLIER).keys())
            everyone = {payer_id for payers in clues.found.values() for payer_id in payers}
            if clues.row.amount < 0 or everyone != named:
                payer_ids |= everyone
        return cls(operator_id, payer_ids)

    def balance(self, payer_id: int) -> Decimal:
        return self._balances[payer_id]

    def sum_of(self, items: Iterable[int]) -> Decimal:
        return sum((self._open[pk][1] for pk in set(items) if pk in self._open), ZERO)

    def item_of(self, payer_id: int, amount: Decimal, among: Sequence[int] = ()) -> tuple[int, ...]:
        """The oldest with just this amount open, if there is one."""
        found = (pk for pk in self._by_amount.get((payer_id, amount), ()) if pk in self._open)
        return next(((pk,) for pk in found if not among or pk in among), ())

    def statement_of(self, payer_id: int, amount: Decimal) -> tuple[int, ...]:
        """The items of the oldest collective statement with just this sum open, if there is one."""
        return next((tuple(items) for items in self._runs[payer_id].values() if self.sum_of(items) == amount), ())

    def fits(self, payer_id: int, amount: Decimal) -> bool:
        return self.balance(payer_id) == amount or bool(self.item_of(payer_id, amount))

    def take(self, payer_id: int, amount: Decimal, items: Iterable[int]) -> None:
        self._balances[payer_id] -= amount
        if self._balances[payer_id] == 0:
            items = (*items, *self._by_amount.get((payer_id, amount), ()))
        for pk in items:
            self._open.pop(pk, None)
