"""Where a payment goes on its payer's account, and what money that goes back undoes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, Sum

from billing.models import Allocation, Clearing, Payment, Posting
from billing.models.ledger import AccountKey
from billing.receivables.ledger.account import MONEY_OUT, age, open_sum
from billing.receivables.ledger.adjusting import recover, reverse, unreversed, write_offs_of
from billing.receivables.ledger.book import Kind, Ledger, Link
from core.db.bulk import id_list
from core.money import ZERO, to_cents

Fields = dict[str, Any]
Likeness = tuple[int, date, Decimal, int | str]
RETURN_WORDS = re.compile(r"r(ü|ue)ck(last|leit|buch)|retour|returned", re.IGNORECASE)


@dataclass
class Receipt:
    """A payment whose operator and payer are known, and what it is meant for."""

    payment: Payment
    #: The ids of the postings that it names. Without any, it goes to the oldest.
    items: Sequence[int] = ()
    #: Of money out: the payment that has come back, if that is known.
    returns: Payment | None = None
    #: Of money out: a return or a refund. None leaves it to the text and the account.
    is_return: bool | None = None
    #: The posting's text, such as the reason for a return. Empty: the payment's reference.
    text: str = ""
    #: Booking sets it.
    posting: Posting | None = None

    @property
    def account(self) -> AccountKey:
        assert self.payment.operator_id
        assert self.payment.payer_id
        return self.payment.operator_id, self.payment.payer_id


@dataclass(frozen=True)
class Unbooked:
    """A payment's posting that has just been reversed, and how it stood."""

    posting: Posting
    #: What it was cleared with.
    partners: list[Posting]
    #: Of a return: its bank fees, each with what had settled it.
    fees: list[tuple[Posting, list[Posting]]]


def book_money(ledger: Ledger, receipts: Sequence[Receipt], *, rebooked_with: Sequence[Posting] | None = None) -> None:
    """For stored payments, in the order of their days.

    One that is rebooked is dated today, as its reversal is, and first takes up the money out that it had before.
    """
    named = [key for receipt in receipts for key in receipt.items]
    ledger.get(named)
    ledger.read_accounts(receipt.account for receipt in receipts)
    ledger.read_debts(receipt.account for receipt in receipts if not receipt.items)
    write_offs, reversed_on = write_offs_of(ledger, named), _reversal_days(receipts)
    for receipt in sorted(receipts, key=lambda each: (each.payment.day, each.payment.amount < 0)):
        payment = receipt.payment
        items = sorted((item for item in ledger.get(receipt.items) if item.account == receipt.account), key=age)
        earlier = (
            reversed_on.get(key, payment.day)
            for key in _likenesses(*receipt.account, payment.day, -payment.amount, payment.reference)
        )
        day = max(payment.day, *earlier, payment.day if rebooked_with is None else ledger.today)
        fields: Fields = {"day": day, "due_date": payment.day, "payment_id": payment.pk}
        fields["text"] = (receipt.text or payment.reference)[:1000]
        if payment.amount > 0:
            receipt.posting = ledger.post(
                receipt.account, Kind.PAYMENT, -payment.amount, refers_to_id=items[0].pk if items else None, **fields
            )
            ledger.clear([receipt.posting], rebooked_with or ())
            _take_in(ledger, receipt.posting, items, write_offs)
        else:
            receipt.posting = _pay_out(ledger, receipt, items, fields)
        ledger.tidy([receipt.account])
    for receipt in receipts:
        assert receipt.posting
        receipt.payment.unassigned = ZERO - receipt.posting.open_amount


def _reversal_days(receipts: Sequence[Receipt]) -> dict[Likeness, date]:
    """A payment that was deleted counts until its reversal. Entered again, it must not count twice on those days."""
    reversals = Posting.objects.filter(
        kind=Kind.REVERSAL,
        operator__in={receipt.account[0] for receipt in receipts},
        refers_to__payment__isnull=False,
        refers_to__due_date__in={receipt.payment.day for receipt in receipts},
    )
    names = ("operator", "payer", "refers_to__due_date", "refers_to__amount", "text")
    rows = reversals.order_by("day").values_list("day", *names)
    return {key: day for day, *original in rows for key in _likenesses(*original)}


def _likenesses(operator_id: int, payer_id: int, day: date, amount: Decimal, text: str) -> list[Likeness]:
    """It is the same money if it has the same payer, or the same text under another."""
    return [(operator_id, day, amount, mark) for mark in (payer_id, text) if mark]


def unbook_money(ledger: Ledger, payment: Payment, reason: str) -> Unbooked | None:
    """Reverses the payment's posting, if it has one."""
    standing = Posting.objects.filter(payment=payment.pk).exclude(sequels__kind=Kind.REVERSAL)
    if not (posting := next(iter(ledger.read(standing)), None)):
        return None
    partners = [link.other(posting) for link in ledger.links([posting]) if posting in (link.debit, link.credit)]
    reopened = _hand_back([each for each in (posting, *partners) if each.kind in MONEY_OUT], posting)
    fees = []
    for fee in ledger.read(unreversed(Kind.BANK_FEE).filter(refers_to=posting)):
        fees.append((fee, [link.credit for link in ledger.links([fee])]))
        reverse(ledger, fee, reason)
    reverse(ledger, posting, reason)
    if posting.kind in MONEY_OUT:  # what it had undone is done again
        for partner in partners:
            ledger.clear([partner], sorted(ledger.get(reopened[partner.pk]), key=age))
    ledger.save()
    Allocation.objects.filter(payment=payment.pk).delete()
    return Unbooked(posting, partners, fees)


def rebook_money(ledger: Ledger, receipt: Receipt, old: Unbooked, *, says_the_same: bool) -> None:
    """Books a changed payment. Unless it has become another one, it keeps its purpose and its bank fee."""
    is_alike = old.posting.account == receipt.account and old.posting.amount * receipt.payment.amount < 0
    if is_alike and says_the_same:
        _keep_purpose(ledger, receipt, old)
    book_money(ledger, [receipt], rebooked_with=[each for each in old.partners if each.kind in MONEY_OUT])
    if is_alike and old.fees and receipt.posting:
        ledger.save()
        for fee, settled_by in old.fees:
            fields = {"due_date": fee.due_date, "text": fee.text, "refers_to_id": receipt.posting.pk}
            again = ledger.post(fee.account, Kind.BANK_FEE, fee.amount, receipt.posting.day, **fields)
            ledger.clear([again], settled_by)


def _keep_purpose(ledger: Ledger, receipt: Receipt, old: Unbooked) -> None:
    """A bank statement or a collection knows more than the payment's text, and only its posting remembers that."""
    origin = ledger.get([old.posting.refers_to_id])[0] if old.posting.refers_to_id else None
    if old.posting.kind == Kind.PAYMENT:
        if origin and not receipt.items:
            receipt.items = [origin.pk, *(each.pk for each in old.partners if age(each) > age(origin))]
    elif old.posting.amount == -receipt.payment.amount:
        receipt.is_return = old.posting.kind == Kind.RETURN
        if receipt.is_return and origin and origin.payment_id and -origin.amount >= old.posting.amount:
            receipt.returns = Payment(pk=origin.payment_id)


def _hand_back(returns: Sequence[Posting], leaving: Posting) -> dict[int, list[int]]:
    """A return shows what it reopened as its own allocations. Parted from its payment, that one shows them.

    Returns the ids of the reopened items by the id of the credit that had settled them.
    """
    undone = Clearing.objects.filter(Q(through=leaving) | Q(credit=leaving), through__in=returns, amount__lt=0)
    reopened, moves = defaultdict(list), []
    names = ("debit", "credit", "amount", "debit__invoice", "credit__payment", "through__payment")
    for debit_id, credit_id, amount, invoice_id, payment_id, return_id in undone.values_list(*names):
        reopened[credit_id].append(debit_id)
        if invoice_id and payment_id:
            moves += [(payment_id, invoice_id, amount), (return_id, invoice_id, -amount)]
    existing = set(Payment.objects.filter(pk__in={move[0] for move in moves}).values_list("pk", flat=True))
    Allocation.objects.bulk_create(
        Allocation(payment_id=key, invoice_id=invoice_id, amount=amount)
        for key, invoice_id, amount in moves
        if key in existing
    )
    return reopened


def _take_in(ledger: Ledger, money: Posting, items: list[Posting], write_offs: dict[int, list[Posting]]) -> None:
    key, named = money.account, {item.pk for item in items}
    # Its return may have been entered before it.
    returns = [each for each in ledger.money_out(key) if each.due_date >= money.due_date]
    ledger.clear([money], (each for each in returns if each.refers_to_id in named or each.open_amount == -money.amount))
    if items:
        debts, notes = [each for each in items if each.amount > 0], [each for each in items if each.amount < 0]
    else:
        notes = [each for each in ledger.credits(key) if each.invoice_id and ledger.is_free(each)]
        debts = ledger.oldest_debts(key, -open_sum([money, *notes]))
    ledger.clear([money], debts)
    paid_before, notes = [each for each in notes if each.payment_id], [each for each in notes if not each.payment_id]
    ledger.clear(notes, debts, day=money.day, through=money, most=None if items else ledger.free_credit(key))
    if paid_before:  # a reminder has deducted what was left of them
        ledger.clear(paid_before, debts, day=money.day, most=ledger.free_credit(key))
    for item in items:
        recover(ledger, money, item, write_offs[item.pk])


def _pay_out(ledger: Ledger, receipt: Receipt, items: list[Posting], fields: Fields) -> Posting:
    """Money out is a refund as far as there is credit for it. Otherwise a payment has come back."""
    key, amount = receipt.account, -receipt.payment.amount
    notes = [item for item in items if item.amount < 0]
    credits = [*notes, *(each for each in ledger.credits(key) if each not in notes)]
    is_return = _is_return(receipt)
    sources = _returnable(ledger, receipt, items) if is_return or -open_sum(credits) < amount else []
    if is_return is None and sources and sources[0][1] == amount:
        is_return = True
    is_refund = is_return is False or (is_return is None and bool(credits) and not sources)
    first = next(iter([*(source for source, _ in sources), *items]), None)
    money = ledger.post(
        key, Kind.REFUND if is_refund else Kind.RETURN, amount, refers_to_id=first and first.pk, **fields
    )
    if not is_return:
        ledger.clear([money], credits)
        if len(notes) == len(items):  # a credit note that is paid out cannot stay set off
            sources = [*((note, -note.amount) for note in notes), *sources]
    for source, _ in sources:
        if money.open_amount:
            _take_back(ledger, source, money, items)
    return money


def says_return(payment: Payment) -> bool:
    return bool(RETURN_WORDS.search(payment.reference))


def _is_return(receipt: Receipt) -> bool | None:
    if receipt.is_return is None and (receipt.returns or says_return(receipt.payment)):
        return True
    return receipt.is_return


def _returnable(ledger: Ledger, receipt: Receipt, items: list[Posting]) -> list[tuple[Posting, Decimal]]:
    """The payments that it may undo, each with how much of it has not come back yet. The likeliest is first."""
    ledger.save()
    operator_id, payer_id = receipt.account
    payments = unreversed(Kind.PAYMENT).filter(operator=operator_id, payer=payer_id)
    if receipt.returns:
        payments = payments.filter(payment=receipt.returns.pk)
    else:
        payments = payments.filter(due_date__lte=receipt.payment.day)
        if items:
            ids = id_list(item.pk for item in items)
            settled = Clearing.objects.filter(debit__in=ids).values("credit")
            payments = payments.filter(Q(refers_to__in=ids) | Q(pk__in=settled))
    found = ledger.read(payments)
    back = Clearing.objects.filter(credit__in=id_list(each.pk for each in found), debit__kind=Kind.RETURN)
    returned = dict(back.order_by().values_list("credit").annotate(Sum("amount")))
    left = [(each, -each.amount - to_cents(returned.get(each.pk, ZERO))) for each in found]
    likely = [(source, rest) for source, rest in left if rest]
    return sorted(likely, key=lambda pair: (pair[1] == -receipt.payment.amount, age(pair[0])), reverse=True)


def _take_back(ledger: Ledger, source: Posting, money: Posting, named: list[Posting]) -> None:
    """Takes what is left of the source, and then reopens what it settled, the latest first."""
    ledger.clear([money], [source])
    named_ids = set() if ledger.sets_off(money.account) else {item.pk for item in named}

    def rank(link: Link) -> tuple[bool, bool]:
        # Where credit is not set off by itself, the named item is not where the rest of a payment went.
        return link.debit.kind == Kind.REFUND, link.debit.pk not in named_ids

    links = [
        link
        for link in ledger.links([source] if money.open_amount else [])
        if link.credit is source and link.debit is not money
        if link.debit.kind not in (Kind.RETURN, Kind.CANCELLATION)
    ]
    lacking = money.open_amount
    for link in sorted(links, key=rank):
        lacking -= ledger.undo(link, money.day, most=lacking, through=money if source.payment_id else None)
    ledger.clear([money], [source])
