"""Stores, changes and removes payments, and has the ledger book each."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.models import AccountSettings, Payment, Posting
from billing.models.payments import STORED_ALREADY
from billing.receivables.ledger.book import open_ledger
from billing.receivables.ledger.money import Receipt, book_money, rebook_money, says_return, unbook_money
from billing.receivables.references import Named, find_named, items_of_invoices
from billing.receivables.repeats import same_entry, same_transaction
from core.db.bulk import id_list, insert_rows
from core.history import ADDED, take_snapshots
from core.i18n import say
from core.models import Party
from core.money import ZERO
from core.text import Text

ENTERED = ("day", "amount", "reference", "bank_id", "invoice_id", "operator_id", "payer_id")
#: Stands in for the operator of a payment that has none, so that those are also stored one at a time.
NO_OPERATOR = 0


def identify(payment: Payment, named: Sequence[Named] | None = None) -> Sequence[int]:
    """The ids of the postings that it is meant for. Fills in who was paid and by whom, if they show it.

    `named` is what its reference names, if that has been looked up.
    """
    if payment.invoice:
        found = [items_of_invoices([payment.invoice])[payment.invoice.pk]]
    else:
        named = find_named([payment.reference], payment.operator_id)[0] if named is None else named
        found = [each for each in named if payment.payer_id in (None, each.account[1])]
    if len(found) != 1:
        return ()
    payment.operator_id, payment.payer_id = found[0].account
    return found[0].items


@transaction.atomic
def record_payment(payment: Payment, *, today: date | None = None) -> Payment:
    """Takes a new or changed payment, and raises `ValidationError` for a bad or repeated one.

    A change reverses what was booked, and books the payment anew.
    """
    today = today or timezone.localdate()
    before = _stored(payment)
    items = _checked(payment, before, today)
    with open_ledger((each.operator_id or NO_OPERATOR for each in (payment, before) if each), today) as ledger:
        if before and _entered(before) != _entered(_stored(payment)):
            raise ValidationError(_("Someone else has just changed this payment. Open it again."))
        if before and _entered(before) == _entered(payment):
            payment.refresh_from_db(fields=["unassigned"])
            return payment
        _refuse_repeat(payment, before)
        old = unbook_money(ledger, payment, payment.reference) if before else None
        payment.unassigned = payment.amount
        payment.save()
        if payment.payer_id and before and old:
            says_the_same = (identify(copy(before)), says_return(before)) == (items, says_return(payment))
            rebook_money(ledger, Receipt(payment, items), old, says_the_same=says_the_same)
        elif payment.payer_id:
            was_reversed = before and payment.postings.exists()
            book_money(ledger, [Receipt(payment, items)], rebooked_with=[] if was_reversed else None)
        if before and before.operator_id and before.payer_id:
            ledger.tidy([(before.operator_id, before.payer_id)])
    return payment


class PaymentBatch:
    """Stores a list's new payments one by one, as `record_payment` would, and then books them at once.

    Use it in one transaction, after `lock_all_ledgers`.
    """

    def __init__(self, references: Iterable[str], today: date) -> None:
        self.references, self.today = list(set(references)), today
        self.payments: list[Payment] = []
        self._receipts: list[Receipt] = []
        self._named: dict[int | None, dict[str, list[Named]]] = {}

    def named_by(self, payment: Payment) -> list[Named] | None:
        """What its reference names, if that is one of the list's."""
        if (key := payment.operator_id) not in self._named:
            self._named[key] = dict(zip(self.references, find_named(self.references, key), strict=True))
        return self._named[key].get(payment.reference)

    def add(self, payment: Payment) -> None:
        items = _checked(payment, None, self.today, self.named_by(payment))
        _refuse_repeat(payment, None)
        payment.unassigned = payment.amount
        payment.save()
        self.payments.append(payment)
        if payment.payer_id:
            self._receipts.append(Receipt(payment, items))

    def book(self) -> None:
        with open_ledger((receipt.account[0] for receipt in self._receipts), self.today) as ledger:
            book_money(ledger, self._receipts)


def record_receipts(receipts: Sequence[Receipt], *, today: date) -> None:
    """Stores and books many new payments at once. The caller has matched them, and ruled out repeats."""
    with open_ledger((receipt.account[0] for receipt in receipts), today) as ledger:
        payments = [receipt.payment for receipt in receipts]
        for payment in payments:
            payment.unassigned = payment.amount
        insert_rows(payments, with_ids=True)
        take_snapshots(Payment, payments, ADDED)
        book_money(ledger, receipts)


def remove_payment(payment: Payment, *, today: date | None = None) -> None:
    """Its posting stays in the ledger, and is reversed."""
    booked = set(Posting.objects.filter(payment=payment.pk).values_list("operator", "payer"))
    operator_ids = [payment.operator_id or NO_OPERATOR, *(key[0] for key in booked)]
    with open_ledger(operator_ids, today or timezone.localdate()) as ledger:
        unbook_money(ledger, payment, payment.reference)
        payment.delete()
        ledger.tidy(booked)


def offset_credit(*payers: Party, today: date | None = None) -> Decimal:
    """Settles each payer's oldest debts from its free credit with the same operator. Returns how much."""
    credits = Posting.objects.filter(payer__in=id_list(payer.pk for payer in payers), open_amount__lt=0)
    return _set_off(credits, today or timezone.localdate())


def offset_freed_credit(today: date, operator_ids: Iterable[int] | None = None) -> Decimal:
    """For the operators that set credit off by themselves: what a block or a refund held until now."""
    manual = AccountSettings.objects.filter(sets_off_credit=False).values("operator")
    credits = Posting.objects.filter(open_amount__lt=0).exclude(operator__in=manual)
    return _set_off(credits if operator_ids is None else credits.filter(operator__in=operator_ids), today)


def _set_off(credits: QuerySet[Posting], today: date) -> Decimal:
    accounts, amount = set(credits.values_list("operator", "payer")), ZERO
    with open_ledger((key[0] for key in accounts), today) as ledger:
        ledger.read_accounts(accounts)
        ledger.read_debts(accounts)
        for key in sorted(accounts):
            amount += ledger.set_off(key, day=today)
    return amount


def _checked(
    payment: Payment, before: Payment | None, today: date, named: Sequence[Named] | None = None
) -> Sequence[int]:
    """Validates and identifies it."""
    payment.full_clean(validate_constraints=False)
    if payment.day > today:
        raise ValidationError({"day": say(Text("{day} is in the future. Check the year.", day=payment.day))})
    if before:
        _follow_change(payment, before)
    items = identify(payment, named)
    if payment.payer_id and not payment.operator_id:
        raise ValidationError({"operator": _("Name the operator that was paid.")})
    return items


def _stored(payment: Payment) -> Payment | None:
    return Payment.objects.filter(pk=payment.pk).first() if payment.pk else None


def _entered(payment: Payment | None) -> list[object]:
    return [getattr(payment, name, None) for name in ENTERED]


def _refuse_repeat(payment: Payment, before: Payment | None) -> None:
    """One of two that were stored as twins before may still be changed, unless that books it for the first time."""
    may_stay = before and (before.payer_id or not payment.payer_id)
    if same_entry(payment) and not (before and may_stay and same_entry(before)):
        raise ValidationError(STORED_ALREADY)
    if (twins := same_transaction(payment)) and not (before and may_stay and same_transaction(before)):
        reason = Text("The bank's id {id} is booked already: {payment}.", id=payment.bank_id, payment=str(twins[0]))
        raise ValidationError({"bank_id": say(reason)})
    if before:
        payment.validate_constraints()


def _follow_change(payment: Payment, before: Payment) -> None:
    """What the clerk has changed counts for more than what was left as it stood."""
    if payment.invoice_id != before.invoice_id:
        return
    if payment.invoice and payment.payer_id not in (None, payment.invoice.recipient_id):
        raise ValidationError({"invoice": _("This invoice is for another payer. Choose another, or empty the field.")})
    same_parties = (payment.operator_id, payment.payer_id) == (before.operator_id, before.payer_id)
    if not same_parties or payment.reference == before.reference:
        return
    old, new = find_named([before.reference, payment.reference], payment.operator_id)
    if old and not new:
        (new,) = find_named([payment.reference], None)
    if len(new) == 1 and new != old:
        payment.invoice = None
        payment.operator_id, payment.payer_id = new[0].account
