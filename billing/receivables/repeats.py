"""Tells a payment that is reported again from another one that looks like it."""

import re

from django.db.models import Q, QuerySet

from billing.models import Payment

#: Such an id names no transaction. It only tells equal payments of one day apart, as “2” does.
COUNTER = re.compile(r".?|0*\d{1,3}|NOTPROVIDED|NONREF", re.IGNORECASE)


def names_transaction(bank_id: str) -> bool:
    return not COUNTER.fullmatch(bank_id)


def same_transaction(payment: Payment) -> list[Payment]:
    """Those with its amount and the bank's id, whatever day or text they came with."""
    if not names_transaction(payment.bank_id):
        return []
    return list(_alike(payment).filter(bank_id=payment.bank_id))


def same_entry(payment: Payment, *, with_any_id: bool = False, with_any_text: bool = False) -> list[Payment]:
    """Those of its day, amount and text. An invoice or payer that only one of two names is no difference."""
    found = _alike(payment, "payer", "invoice").filter(day=payment.day)
    found = found if with_any_text else found.filter(reference=payment.reference)
    return list(found if with_any_id else found.filter(bank_id=payment.bank_id))


def _alike(payment: Payment, *names: str) -> QuerySet[Payment]:
    found = Payment.objects.filter(amount=payment.amount).exclude(pk=payment.pk).order_by("pk")
    if payment.operator_id:
        found = found.filter(operator=payment.operator_id)
    for name in names:
        if value := getattr(payment, f"{name}_id"):
            found = found.filter(Q(**{name: value}) | Q(**{name: None}))
    return found
