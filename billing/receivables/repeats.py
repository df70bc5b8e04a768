"""Tells a payment that is reported again from another one that looks like it."""

from django.db.models import Q, QuerySet

from billing.models import Payment

#: A shorter id only counts equal payments of one day, as “2” does.
SHORTEST_BANK_ID = 4


def same_transaction(payment: Payment) -> list[Payment]:
    """Those with its amount and the bank's id, whatever day or text they came with."""
    if len(payment.bank_id) < SHORTEST_BANK_ID:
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
