"""Finds the payments that were entered or imported by hand before their bank statement came."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import islice

from django.db.models import OuterRef, Q, Subquery

from billing.models import BankTransaction, Payment, Posting
from billing.receivables.bank.clues import Clues, Sign, among
from billing.receivables.bank.deciding import NAMING
from billing.receivables.bank.likeness import DAYS_OF_AN_ID, SHORTEST_TELLING_TEXT, Verdict
from billing.receivables.repeats import names_transaction
from core.db.bulk import fetch, id_list
from core.tables import fold

#: A clerk may have entered the day of the transfer, or the day of hearing about it.
NEAR_DAYS = 7
MOST_COMPARED = 200


class EnteredPayments:
    """Those that no transaction stands for yet, and that have the amount of one of these."""

    def __init__(self, operator_id: int, rows: Sequence[BankTransaction]) -> None:
        self._by_payer: dict[tuple[Decimal, int | None], list[Payment]] = defaultdict(list)
        self._by_day: dict[tuple[Decimal, date], list[Payment]] = defaultdict(list)
        self._by_id: dict[tuple[Decimal, str], list[Payment]] = defaultdict(list)
        self._taken: set[int] = set()
        unlinked = Payment.objects.filter(Q(operator=operator_id) | Q(operator=None), bank_links=None)
        days = {day for row in rows for day in days_near(row.day)}
        amounts = {amount for row in rows for amount in (row.amount, row.payers_amount)}
        ids = {row.bank_id for row in rows if names_transaction(row.bank_id)}
        near = (*among(unlinked, "day", days, "amount", "pk"), *among(unlinked, "bank_id", ids, "amount", "pk"))
        if not (wanted := {pk for _, amount, pk in near if amount in amounts}):
            return
        named = Posting.objects.filter(payment=OuterRef("pk"), kind=Posting.Kind.PAYMENT).values("refers_to")[:1]
        for each in fetch(
            Payment.objects.filter(pk__in=id_list(wanted)).annotate(named_id=Subquery(named)).order_by("pk")
        ):
            self._by_payer[each.amount, each.payer_id].append(each)
            self._by_day[each.amount, each.day].append(each)
            self._by_id[each.amount, each.bank_id].append(each)

    def __bool__(self) -> bool:
        return bool(self._by_day)

    def like(self, clues: Clues) -> list[tuple[Payment, Verdict]]:
        """Such a payment has settled its items already, so a known IBAN counts here without its amount."""
        if not self:
            return []
        row = clues.row
        payer_ids = {key for sign in NAMING for key in clues.of(sign)} or set(clues.of(Sign.IBAN))
        items = {item for own in clues.of(Sign.DOCUMENT).values() for item in own}
        found: dict[int, Payment] = {}
        for amount in {row.amount, row.payers_amount}:
            lists = [self._by_payer.get((amount, key), []) for key in (*payer_ids, None)]
            lists.append(self._by_id.get((amount, row.bank_id), []) if row.bank_id else [])
            lists.append([] if payer_ids else self._by_day.get((amount, row.day), []))
            for own in lists:
                free = (each for each in own if each.pk not in self._taken)
                found |= {each.pk: each for each in islice(free, MOST_COMPARED)}
        judged = [(each, _judge(row, payer_ids, items, each)) for each in found.values()]
        return [pair for pair in judged if pair[1] is not Verdict.OTHER]

    def take(self, payment: Payment) -> None:
        self._taken.add(payment.pk)


def days_near(day: date) -> list[date]:
    first, last = max(day.toordinal() - NEAR_DAYS, 1), min(day.toordinal() + NEAR_DAYS, date.max.toordinal())
    return [date.fromordinal(each) for each in range(first, last + 1)]


def _judge(row: BankTransaction, payer_ids: set[int], items: set[int], payment: Payment) -> Verdict:
    apart = abs((payment.day - row.day).days)
    have_ids = names_transaction(row.bank_id) and names_transaction(payment.bank_id)
    if have_ids and row.bank_id == payment.bank_id:
        return Verdict.SAME if apart <= DAYS_OF_AN_ID else Verdict.MAYBE
    if apart > NEAR_DAYS or (payer_ids and payment.payer_id not in (None, *payer_ids)):
        return Verdict.OTHER
    if items and vars(payment)["named_id"] not in (None, *items):
        return Verdict.OTHER
    short, long = sorted((fold(row.text), fold(payment.reference)), key=len)
    has_its_text = bool(short) and (short == long or (len(short) >= SHORTEST_TELLING_TEXT and short in long))
    is_its_payer = payment.payer_id in payer_ids
    is_certain = payer_ids == {payment.payer_id} or (short == long != "" and not payer_ids)
    if is_certain and not apart and not have_ids:
        return Verdict.SAME
    return Verdict.MAYBE if not apart or is_its_payer or has_its_text else Verdict.OTHER
