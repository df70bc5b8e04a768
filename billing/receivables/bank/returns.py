"""Finds the payment that a return undoes, for returns that belong to no collection."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum

from billing.models import BankPayment, BankTransaction, Clearing, Payment, Posting
from billing.receivables.bank.clues import Clues, Sign, among
from billing.receivables.bank.deciding import Part
from billing.receivables.ledger.adjusting import unreversed
from core.db.bulk import id_list
from core.money import ZERO, to_cents

Cause = BankTransaction.Cause
Kind = Posting.Kind


@dataclass
class _Paid:
    payment_id: int
    payer_id: int
    day: date
    #: What has not come back yet.
    rest: Decimal
    items: set[int]
    iban: str
    end_to_end_id: str


class Returnable:
    """The payments of the payers that these returns point to."""

    def __init__(self, operator_id: int, found: Sequence[Clues]) -> None:
        self._by_payer: dict[int, list[_Paid]] = defaultdict(list)
        self._payers_by_id: dict[str, set[int]] = defaultdict(set)
        if not found:
            return
        earlier = BankPayment.objects.filter(transaction__operator=operator_id, payment__amount__gt=0)
        ids = (each.row.end_to_end_id for each in found)
        for key, payer_id in among(
            earlier.exclude(payment__payer=None), "transaction__end_to_end_id", ids, "payment__payer"
        ):
            self._payers_by_id[key].add(payer_id)
        payer_ids = {key for each in found for payers in each.found.values() for key in payers}
        self._read(operator_id, payer_ids.union(*self._payers_by_id.values()))

    def _read(self, operator_id: int, payer_ids: set[int]) -> None:
        postings = unreversed(Kind.PAYMENT).filter(operator=operator_id, payer__in=id_list(payer_ids))
        bank = "payment__bank_links__transaction__"
        names = ("pk", "payment", "payer", "due_date", "amount", "refers_to", f"{bank}iban", f"{bank}end_to_end_id")
        rows = {row[0]: row for row in postings.order_by("-due_date", "-pk").values_list(*names)}.values()
        clearings = Clearing.objects.filter(credit__in=id_list(row[0] for row in rows)).order_by()
        back = Sum("amount", filter=Q(debit__kind=Kind.RETURN), default=ZERO)
        settled = defaultdict(set)
        returned: dict[int, Decimal] = defaultdict(Decimal)
        for credit_id, debit_id, amount in clearings.values_list("credit", "debit").annotate(back=back):
            settled[credit_id].add(debit_id)
            returned[credit_id] += to_cents(amount)
        for pk, payment_id, payer_id, day, amount, named_id, iban, key in rows:
            paid = _Paid(payment_id, payer_id, day, -amount - returned[pk], {named_id, *settled[pk]}, iban, key)
            self._by_payer[payer_id].append(paid)

    def take(self, clues: Clues, payer: int | Cause) -> Part | Cause:
        """Without a payer, the earlier payment's end-to-end id or IBAN must show one."""
        row, amount = clues.row, -clues.row.payers_amount
        if payer == Cause.CONFLICT:
            return Cause.CONFLICT
        by_id = self._payers_by_id.get(row.end_to_end_id, set())
        payer_ids = {payer} if isinstance(payer, int) else by_id or set(clues.of(Sign.IBAN))
        named: Mapping[int, Sequence[int]] = clues.of(Sign.DOCUMENT)
        found = [
            paid
            for payer_id in payer_ids
            for paid in self._by_payer[payer_id]
            if paid.day <= row.day and paid.rest >= amount
            if (paid.items.intersection(named[payer_id]) if named.get(payer_id) else paid.rest == amount)
        ]
        if not found:
            return Cause.NO_PAYMENT
        if len({paid.payer_id for paid in found}) > 1:
            return Cause.CONFLICT

        def likelihood(paid: _Paid) -> tuple[bool, ...]:
            has_its_id = bool(row.end_to_end_id) and paid.end_to_end_id == row.end_to_end_id
            return has_its_id, paid.rest == amount, bool(row.iban) and paid.iban == row.iban

        paid = max(found, key=likelihood)
        paid.rest -= amount
        return Part(paid.payer_id, -amount, named.get(paid.payer_id, ()), True, Payment(pk=paid.payment_id))
