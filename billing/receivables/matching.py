"""Stores payments and assigns them to invoices. Only this module changes what is open on an issued invoice."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext as _

from billing.models import Allocation, Invoice, Payment
from billing.models.invoices import CONTENT, STANDING
from billing.receivables.references import invoices_named
from core.db.bulk import update_rows
from core.db.locks import lock_rows
from core.models import Party
from core.money import ZERO, to_cents

MOST_CANCELLED = 200


def identify(payment: Payment) -> list[Invoice]:
    """The invoices that it is meant for. Fills in who was paid and by whom, if they show it."""
    invoices = [payment.invoice] if payment.invoice else invoices_named(payment.reference, payment.operator_id)
    if invoices and (payment.invoice or payment.payer_id in (None, invoices[0].recipient_id)):
        payment.operator_id, payment.payer_id = invoices[0].issuer_id, invoices[0].recipient_id
        return invoices
    return []


@transaction.atomic
def record_payment(payment: Payment) -> Payment:
    """Takes a new or changed payment, and raises `ValidationError` for a bad or repeated one.

    What exceeds its invoices stays as the payer's credit. With a payer but no invoice, it settles the oldest.
    """
    payment.full_clean(validate_constraints=False)
    _follow_reference(payment)
    invoices = identify(payment)
    payment.validate_constraints()
    if payment.payer_id and not payment.operator_id:
        raise ValidationError({"operator": _("Name the operator that was paid.")})
    lock_parties([payment.payer_id, *Payment.objects.filter(pk=payment.pk).values_list("payer", flat=True)])
    if payment.pk:
        _take_back(payment.allocations.all())
        payment.allocations.all().delete()
    payment.unassigned = payment.amount
    payment.save()
    if payment.payer_id and payment.operator_id:
        _allocate(payment, _stand_ins(invoices) if invoices else open_invoices(payment.operator_id, payment.payer_id))
        if payment.unassigned < 0 and invoices:
            _reopen(payment, invoices)
    return payment


@transaction.atomic
def remove_payment(payment: Payment) -> None:
    lock_parties([payment.payer_id])
    _take_back(payment.allocations.all())
    payment.delete()


def open_invoices(operator_id: int, payer_id: int) -> QuerySet[Invoice]:
    return Invoice.objects.filter(issuer=operator_id, recipient=payer_id).exclude(open_amount=0)


def credit_of(operator_id: int, payer_id: int) -> Decimal:
    payments = Payment.objects.filter(operator=operator_id, payer=payer_id).exclude(unassigned=0)
    return to_cents(payments.aggregate(credit=Sum("unassigned", default=0))["credit"])


@transaction.atomic
def offset_credit(payer: Party) -> None:
    """Settles open invoices, oldest first, from what the payer has paid too much and not been paid back."""
    lock_parties([payer.pk])
    for payment in Payment.objects.filter(payer=payer, unassigned__gt=0).order_by("day", "pk"):
        if payment.operator_id and (credit := credit_of(payment.operator_id, payer.pk)) > 0:
            _allocate(payment, open_invoices(payment.operator_id, payer.pk), most=credit)


def carried_over(cancelled: Sequence[Invoice], replacements: Sequence[Invoice]) -> list[Decimal]:
    """What `move_payments` will settle of each replacement, which has to say so before it is issued."""
    still_open = [invoice.gross for invoice in replacements]
    for payment in _freed(_paid_on(cancelled)):
        parties = (payment.operator_id, payment.payer_id)
        own = [
            amount if (invoice.issuer_id, invoice.recipient_id) == parties else ZERO
            for invoice, amount in zip(replacements, still_open, strict=True)
        ]
        shares = _shares(payment.unassigned, own)
        still_open = [amount - share for amount, share in zip(still_open, shares, strict=True)]
    return [invoice.gross - amount for invoice, amount in zip(replacements, still_open, strict=True)]


def move_payments(cancelled: Sequence[Invoice], replacements: Sequence[Invoice]) -> None:
    """What was paid on cancelled invoices goes to those that replace them. The rest is the payer's credit."""
    lock_parties(invoice.recipient_id for invoice in cancelled)
    paid = _paid_on(cancelled)
    Invoice.objects.filter(pk__in=[invoice.pk for invoice in cancelled]).update(open_amount=ZERO)
    Allocation.objects.bulk_create(
        Allocation(payment=row.payment, invoice_id=row.invoice_id, amount=-row.amount) for row in paid
    )
    for payment in _freed(paid):
        same_parties = Invoice.objects.filter(issuer=payment.operator_id or 0, recipient=payment.payer_id or 0)
        _allocate(payment, same_parties.filter(pk__in=[invoice.pk for invoice in replacements]))


def lock_parties(ids: Iterable[int | None]) -> None:
    """A payer's open items change one transaction at a time."""
    lock_rows(Party, filter(None, ids))


def _follow_reference(payment: Payment) -> None:
    """A payer who was found from the reference changes with it, when it is corrected to name another's invoice."""
    parties = {"operator": payment.operator_id, "payer": payment.payer_id}
    stored = Payment.objects.filter(pk=payment.pk, **parties).first() if payment.pk else None
    if not stored or payment.invoice or stored.reference == payment.reference:
        return
    if identify(stored) and (named := invoices_named(payment.reference, payment.operator_id)):
        payment.payer_id = named[0].recipient_id


def _paid_on(invoices: Sequence[Invoice]) -> list[Allocation]:
    return list(Allocation.objects.filter(invoice__in=invoices).select_related("payment"))


def _freed(allocations: Sequence[Allocation]) -> Iterable[Payment]:
    """Their payments, with these amounts unassigned again. Stores nothing."""
    payments = {row.payment_id: row.payment for row in allocations}
    for row in allocations:
        payments[row.payment_id].unassigned += row.amount
    return payments.values()


def _stand_ins(invoices: Sequence[Invoice]) -> QuerySet[Invoice]:
    """Someone who pays an invoice that has since been cancelled means the one that replaced it."""
    first = invoices[0]
    named = Q(pk__in=[invoice.pk for invoice in invoices])
    for old in Invoice.objects.filter(named, cancellation__isnull=False).defer(*CONTENT)[:MOST_CANCELLED]:
        named |= Q(
            source=old.source,
            subject_id=old.subject_id,
            first_day__lte=old.last_day,
            last_day__gte=old.first_day,
            pk__gt=old.pk,
        )
    return open_invoices(first.issuer_id, first.recipient_id).filter(named)


def _allocate(payment: Payment, invoices: QuerySet[Invoice], *, most: Decimal | None = None) -> None:
    rows = list(invoices.exclude(open_amount=0).only("open_amount").order_by("due_date", "pk"))
    available = payment.unassigned if most is None else min(most, payment.unassigned)
    shares = zip(rows, _shares(available, [row.open_amount for row in rows]), strict=True)
    _store(payment, [Allocation(payment=payment, invoice=row, amount=amount) for row, amount in shares if amount])


def _shares(available: Decimal, open_amounts: Sequence[Decimal]) -> list[Decimal]:
    """What goes to each. Credit notes among them are set off first, as far as the others take them up."""
    owed = sum((max(amount, ZERO) for amount in open_amounts), ZERO)
    credited = sum((min(amount, ZERO) for amount in open_amounts), ZERO)
    if available > 0:
        to_owed = min(owed, available - credited)
        to_credited = max(credited, min(available - to_owed, ZERO))
    else:
        to_owed, to_credited = ZERO, max(credited, available)
    shares = []
    for amount in open_amounts:
        share = min(amount, to_owed) if amount > 0 else max(amount, to_credited)
        to_owed, to_credited = to_owed - max(share, ZERO), to_credited - min(share, ZERO)
        shares.append(share)
    return shares


def _reopen(payment: Payment, invoices: Sequence[Invoice]) -> None:
    """Money that goes back, and is more than the payer's credit, was a payment that has bounced."""
    rest = max(payment.unassigned, min(credit_of(invoices[0].issuer_id, invoices[0].recipient_id), ZERO))
    allocations = []
    for row in Invoice.objects.filter(STANDING, pk__in=[each.pk for each in invoices]).only("gross", "open_amount"):
        if (amount := max(rest, row.open_amount - row.gross)) < 0:
            allocations.append(Allocation(payment=payment, invoice=row, amount=amount))
            rest -= amount
    _store(payment, allocations)


def _store(payment: Payment, allocations: Sequence[Allocation]) -> None:
    for allocation in allocations:
        allocation.invoice.open_amount -= allocation.amount
        payment.unassigned -= allocation.amount
    Allocation.objects.bulk_create(allocations, batch_size=1000)
    update_rows([allocation.invoice for allocation in allocations], ["open_amount"])
    payment.save(update_fields=["unassigned"])


def _take_back(allocations: QuerySet[Allocation]) -> None:
    rows = list(allocations.values_list("invoice", "amount"))
    invoices = Invoice.objects.only("open_amount").in_bulk({invoice_id for invoice_id, _amount in rows})
    for invoice_id, amount in rows:
        invoices[invoice_id].open_amount += amount
    update_rows(list(invoices.values()), ["open_amount"])
