"""The one writer of postings and clearings. It works in memory, so a batch takes as many queries as one entry."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet, Window
from django.db.models.functions import RowNumber
from django.utils import timezone

from billing.models import AccountSettings, Allocation, Block, Clearing, Invoice, Payment, Posting
from billing.models.ledger import OPEN, AccountKey
from billing.receivables.ledger import holds
from billing.receivables.ledger.account import MONEY_OUT, OpenItems, age, open_sum
from billing.receivables.ledger.locks import lock_ledgers
from core.db.bulk import fetch, id_list, insert_rows, new_row, update_rows
from core.history import acting_user
from core.money import ZERO

Kind = Posting.Kind
#: A supplier has thousands of open invoices, and a credit seldom reaches beyond the first of them.
DEBTS_READ_FIRST = 200


@dataclass(frozen=True)
class Link:
    """What stands cleared between two postings."""

    debit: Posting
    credit: Posting
    amount: Decimal
    through: Posting | None

    def other(self, posting: Posting) -> Posting:
        return self.credit if posting is self.debit else self.debit


@contextmanager
def open_ledger(operator_ids: Iterable[int], today: date) -> Iterator["Ledger"]:
    """Locks these operators' accounts, and stores what the block books. Do not nest it."""
    with transaction.atomic():
        ledger = Ledger(set(operator_ids), today)
        yield ledger
        ledger.save()


class Ledger:
    def __init__(self, operator_ids: set[int], today: date) -> None:
        lock_ledgers(operator_ids)
        self.today, self.settings = today, AccountSettings.by_operator(operator_ids)
        user = acting_user()
        self._entered = {"entered_at": timezone.now(), "entered_by_id": user and user.pk}
        self._stored: dict[int, Posting] = {}
        self._held: set[int] = set()
        self._accounts: dict[AccountKey, OpenItems] = defaultdict(OpenItems)
        self._new: list[Posting] = []
        self._moved: dict[int, Posting] = {}
        self._clearings: list[tuple[Link, date]] = []

    def read(self, postings: QuerySet[Posting]) -> list[Posting]:
        """Each posting is in memory once, with what has been booked so far."""
        found = []
        for row in fetch(postings.annotate(is_held=holds.held(self.today)), defer="vat_shares"):
            if row.pk not in self._stored:
                self._stored[row.pk] = row
                self._accounts[row.account].note(row)
            if vars(row).pop("is_held"):
                self._held.add(row.pk)
            found.append(self._stored[row.pk])
        return found

    def get(self, ids: Iterable[int]) -> list[Posting]:
        ids = list(ids)
        if lacking := {key for key in ids if key not in self._stored}:
            self.read(Posting.objects.filter(pk__in=id_list(lacking)))
        return [self._stored[key] for key in ids]

    def read_accounts(self, keys: Iterable[AccountKey]) -> None:
        """Reads their credits, and money out that is still open. Call it ahead for a batch."""
        if not (new := {key for key in keys if not self._accounts[key].is_read}):
            return
        postings = Posting.objects.filter(_among(new)).order_by()
        self.read(postings.filter(open_amount__lt=0))
        self.read(postings.filter(OPEN, kind__in=MONEY_OUT))
        reserved = holds.reserved_credit(new)
        disputes = Block.objects.filter(_among(new), kind=Block.Kind.DISPUTE, posting=None, last_day__gte=self.today)
        disputed = set(disputes.values_list("operator", "payer"))
        for key in new:
            account = self._accounts[key]
            account.is_read, account.reserved, account.is_disputed = True, reserved.get(key, ZERO), key in disputed

    def read_debts(self, keys: Iterable[AccountKey]) -> None:
        """Reads their oldest debts. Call it ahead for a batch."""
        if not (new := {key for key in keys if not self._accounts[key].has_debts_read}):
            return
        place = Window(RowNumber(), partition_by=[F("operator"), F("payer")], order_by=["due_date", "pk"])
        debts = Posting.objects.filter(OPEN, _among(new), open_amount__gt=0).annotate(place=place)
        first = list(debts.filter(place__lte=DEBTS_READ_FIRST).order_by().values_list("pk", "place"))
        for key in new:
            self._accounts[key].has_debts_read = True
        for debt, (_, number) in zip(self.get(key for key, _ in first), first, strict=True):
            if number == DEBTS_READ_FIRST and debt.account in new:
                self._accounts[debt.account].read_up_to = age(debt)

    def credits(self, key: AccountKey) -> list[Posting]:
        """Oldest first."""
        self.read_accounts([key])
        return sorted(self._accounts[key].credits.values(), key=age)

    def money_out(self, key: AccountKey) -> list[Posting]:
        """Returns and refunds that nothing has been found for."""
        self.read_accounts([key])
        return sorted(self._accounts[key].money_out.values(), key=age)

    def oldest_debts(self, key: AccountKey, amount: Decimal) -> list[Posting]:
        """Enough of those that are not held to take up the amount, if there are."""
        self.read_accounts([key])
        self.read_debts([key])
        account, found, lacking = self._accounts[key], [], amount
        for debt in filter(self.is_free, account.debts()):
            if lacking <= 0 or (account.read_up_to and age(debt) > account.read_up_to):
                break
            found.append(debt)
            lacking -= debt.open_amount
        if lacking <= 0 or not account.read_up_to:
            return found
        self.read(Posting.objects.filter(OPEN, _among({key}), open_amount__gt=0).order_by())
        account.read_up_to = None
        return self.oldest_debts(key, amount)

    def is_free(self, posting: Posting) -> bool:
        return posting.pk not in self._held and not self._accounts[posting.account].is_disputed

    def free_credit(self, key: AccountKey) -> Decimal:
        credit = -open_sum(filter(self.is_free, self.credits(key)))
        return max(credit - self._accounts[key].reserved, ZERO)

    def unreserved_credit(self, key: AccountKey) -> Decimal:
        """A dispute does not lessen it."""
        return max(-open_sum(self.credits(key)) - self._accounts[key].reserved, ZERO)

    def post(self, key: AccountKey, kind: Kind, amount: Decimal, day: date, **fields: Any) -> Posting:
        """`fields` are columns, such as `invoice_id`."""
        fields = {"due_date": day, "last_moved_on": day, "open_amount": amount, **self._entered, **fields}
        posting = new_row(Posting, operator_id=key[0], payer_id=key[1], kind=kind, amount=amount, day=day, **fields)
        self._new.append(posting)
        self._accounts[key].note(posting)
        return posting

    def clear(
        self,
        ones: Iterable[Posting],
        others: Iterable[Posting],
        *,
        most: Decimal | None = None,
        day: date = date.min,
        through: Posting | None = None,
    ) -> Decimal:
        """Sets postings of one sign against those of the other, both in the given order. Returns how much."""
        cleared, waiting = ZERO, iter(others)
        other = next(waiting, None)
        for one in ones:
            while other is not None and one.open_amount and (most is None or cleared < most):
                if one.open_amount * other.open_amount >= 0 or one.account != other.account:
                    other = next(waiting, None)
                    continue
                debit, credit = (one, other) if one.open_amount > 0 else (other, one)
                amount = min(debit.open_amount, -credit.open_amount)
                amount = amount if most is None else min(amount, most - cleared)
                self._move(Link(debit, credit, amount, through), day)
                cleared += amount
        return cleared

    def undo(self, link: Link, day: date, *, most: Decimal | None = None, through: Posting | None = None) -> Decimal:
        """Reopens both sides. Returns how much."""
        amount = link.amount if most is None else min(link.amount, most)
        if amount:
            self._move(Link(link.debit, link.credit, -amount, through or link.through), day)
        return amount

    def links(self, postings: Sequence[Posting]) -> list[Link]:
        """What stands cleared with these postings or through them, the latest first."""
        if not postings:
            return []
        self.save()
        asked = {each.pk for each in postings}
        ids = id_list(asked)
        rows = Clearing.objects.filter(Q(debit__in=ids) | Q(credit__in=ids) | Q(through__in=ids))
        clearings = list(rows.values_list("debit", "credit", "through", "amount"))
        self.get({key for row in clearings for key in row[:3] if key})
        sums: dict[tuple[int, int, int | None], Decimal] = {}
        for debit, credit, through, amount in clearings:
            has_money = self._stored[debit].payment_id or self._stored[credit].payment_id
            if has_money and not asked & {debit, credit}:  # only some of that pair's clearings were read
                continue
            key = (debit, credit, None if has_money else through)
            sums[key] = sums.get(key, ZERO) + amount
        return [
            Link(self._stored[debit], self._stored[credit], amount, self._stored[through] if through else None)
            for (debit, credit, through), amount in reversed(sums.items())
            if amount > 0
        ]

    def set_off(self, key: AccountKey, *, day: date = date.min, with_debts: bool = True) -> Decimal:
        """Credit takes up refunds, then the oldest debts as far as it is free, then returns. Returns how much."""
        refunds = [each for each in self.money_out(key) if each.kind == Kind.REFUND]
        amount = self.clear(refunds, self.credits(key), day=day)
        if free := with_debts and self.free_credit(key):
            credits = filter(self.is_free, self.credits(key))
            amount += self.clear(credits, self.oldest_debts(key, free), most=free, day=day)
        return amount + self.clear(self.money_out(key), self.credits(key), day=day)

    def tidy(self, keys: Iterable[AccountKey]) -> None:
        """Ends every operation. Money that has gone out is always set off, and debts if the operator wants that."""
        self.read_accounts(keys := list(dict.fromkeys(keys)))
        in_credit = [key for key in keys if self.credits(key)]
        self.read_debts(key for key in in_credit if self.sets_off(key))
        for key in in_credit:
            self.set_off(key, with_debts=self.sets_off(key))

    def sets_off(self, key: AccountKey) -> bool:
        return self.settings[key[0]].sets_off_credit

    def _move(self, link: Link, day: date) -> None:
        """A clearing is never dated before an earlier one of either side, so every past day stays consistent."""
        day = max(day, link.debit.last_moved_on, link.credit.last_moved_on)
        link.debit.open_amount -= link.amount
        link.credit.open_amount += link.amount
        for posting in (link.debit, link.credit):
            posting.last_moved_on = day
            self._accounts[posting.account].note(posting)
            if posting.pk:
                self._moved[posting.pk] = posting
        self._clearings.append((link, day))

    def save(self) -> None:
        """Gives new postings their ids. Whoever posts an invoice or a payment stores its first open amount."""
        insert_rows(self._new, with_ids=True)
        self._stored |= {each.pk: each for each in self._new}
        update_rows(list(self._moved.values()), ["open_amount", "last_moved_on"])
        insert_rows([_clearing(link, day) for link, day in self._clearings])
        links = [link for link, _ in self._clearings]
        _mirror({each.pk: each for link in links for each in (link.debit, link.credit)}.values())
        insert_rows(_allocations(links))
        self._new, self._moved, self._clearings = [], {}, []


def _among(keys: set[AccountKey]) -> Q:
    """It may match a few more: those of the same payers with another of the operators."""
    return Q(operator__in=id_list({key[0] for key in keys}), payer__in=id_list({key[1] for key in keys}))


def _clearing(link: Link, day: date) -> Clearing:
    sides = {"debit_id": link.debit.pk, "credit_id": link.credit.pk, "through_id": link.through and link.through.pk}
    return new_row(Clearing, amount=link.amount, day=day, **sides)


def _mirror(moved: Iterable[Posting]) -> None:
    """Keeps `Invoice.open_amount` and `Payment.unassigned` in step."""
    moved = list(moved)
    invoices = [new_row(Invoice, id=each.invoice_id, open_amount=each.open_amount) for each in moved if each.invoice_id]
    update_rows(invoices, ["open_amount"])
    # Of an edited payment's postings, the latest counts.
    latest = {each.payment_id: each for each in sorted(moved, key=lambda each: each.pk) if each.payment_id}
    payments = [new_row(Payment, id=key, unassigned=ZERO - each.open_amount) for key, each in latest.items()]
    update_rows(payments, ["unassigned"])


def _allocations(links: Iterable[Link]) -> list[Allocation]:
    sums: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
    for link in links:
        if payment_id := link.through.payment_id if link.through else link.debit.payment_id or link.credit.payment_id:
            for side, amount in ((link.debit, link.amount), (link.credit, -link.amount)):
                if side.invoice_id:
                    sums[payment_id, side.invoice_id] += amount
    return [
        new_row(Allocation, payment_id=payment_id, invoice_id=invoice_id, amount=amount)
        for (payment_id, invoice_id), amount in sums.items()
        if amount
    ]
