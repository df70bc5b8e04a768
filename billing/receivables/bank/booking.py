"""Turns transactions into payments, and keeps the two in step."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import count
from typing import Any

from django.db.models import Sum
from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver

from billing.models import AccountSettings, BankPayment, BankTransaction, Payment
from billing.receivables.bank.deciding import Part
from billing.receivables.ledger.adjusting import book_bank_fee
from billing.receivables.ledger.money import Receipt
from billing.receivables.matching import record_receipts
from core.db.bulk import id_list, insert_rows, new_row
from core.money import ZERO, to_cents

State, Cause = BankTransaction.State, BankTransaction.Cause


def book_parts(operator_id: int, parts: Sequence[tuple[BankTransaction, Part]], *, today: date) -> None:
    """The caller holds the operator's ledger, and sets the transactions' state."""
    if not parts:
        return
    receipts = [_receipt(row, part) for row, part in parts]
    _tell_apart([each.payment for each in receipts])
    record_receipts(receipts, today=today)
    # A fee goes to the first payer of its transaction, and only once.
    fees = {
        row.pk: (row.fee, receipt.posting)
        for (row, _), receipt in zip(parts[::-1], receipts[::-1], strict=True)
        if row.fee
    }
    if fees and AccountSettings.of(operator_id).passes_on_bank_fees:
        for key in sorted(fees.keys() - booked_sums(fees).keys()):
            fee, posting = fees[key]
            assert posting
            book_bank_fee(posting, fee, today=today)
    link_payments((row, receipt.payment) for (row, _), receipt in zip(parts, receipts, strict=True))


def link_payments(pairs: Iterable[tuple[BankTransaction, Payment]], *, were_entered: bool = False) -> None:
    insert_rows(
        [
            new_row(BankPayment, transaction_id=row.pk, payment_id=each.pk, was_entered=were_entered)
            for row, each in pairs
        ]
    )


def booked_sums(transaction_ids: Iterable[int]) -> Mapping[int, Decimal]:
    links = BankPayment.objects.filter(transaction__in=id_list(transaction_ids)).order_by()
    return {key: to_cents(amount) for key, amount in links.values_list("transaction").annotate(Sum("payment__amount"))}


def unassigned(row: BankTransaction) -> Decimal:
    """What no payment stands for. A return that was entered by hand may include the bank's fee."""
    booked = booked_sums([row.pk]).get(row.pk, ZERO)
    return ZERO if booked == row.amount else row.payers_amount - booked


def _receipt(row: BankTransaction, part: Part) -> Receipt:
    payment = new_row(
        Payment,
        day=row.day,
        amount=part.amount,
        reference=(row.text or row.name)[:1000],
        bank_id=row.bank_id,
        operator_id=row.operator_id,
        payer_id=part.payer_id,
    )
    has_code = row.return_code and row.return_code not in row.text
    text = f"{row.return_code} {payment.reference}".strip() if has_code else ""
    return Receipt(payment, part.items, part.returns, part.is_return, text)


def _tell_apart(payments: Sequence[Payment]) -> None:
    """Equal payments of one day must differ in their id, so later ones are numbered."""
    near = Payment.objects.filter(
        day__in={each.day for each in payments}, payer__in=id_list({each.payer_id or 0 for each in payments})
    )
    rows = near.order_by().values_list("day", "amount", "payer", "reference", "bank_id")
    used = {(day, amount, payer_id, text[:500], bank_id) for day, amount, payer_id, text, bank_id in rows}
    numbers: dict[object, count[int]] = {}
    for each in payments:
        key, own_id = (each.day, each.amount, each.payer_id or 0, each.reference[:500]), each.bank_id[:70]
        while (*key, each.bank_id) in used:
            each.bank_id = f"{own_id}/{next(numbers.setdefault((key, own_id), count(2)))}".lstrip("/")
        used.add((*key, each.bank_id))


@receiver(post_delete, sender=BankPayment)
def _reopen(instance: BankPayment, **_: Any) -> None:
    """However a payment is deleted, its transaction returns to the worklist."""
    BankTransaction.objects.filter(pk=instance.transaction_id).update(state=State.WAITING, cause=Cause.UNDONE)


@receiver(post_save, sender=Payment)
def _follow_amount(instance: Payment, created: bool, **_: Any) -> None:
    for row in () if created else BankTransaction.objects.filter(links__payment=instance).exclude(state=State.IGNORED):
        row.state, row.cause = (State.WAITING, Cause.UNDONE) if unassigned(row) else (State.BOOKED, "")
        row.save(update_fields=["state", "cause"])
