"""What the payers have been told about the debits for their open items."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import CharField, Count, Exists, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from billing.models import Deduction, InstalmentPlan, Invoice, Mandate, Posting
from billing.models.ledger import OPEN, AccountKey
from billing.models.printed import AnnouncedDebit, PaymentTerms
from billing.receivables.ledger import holds
from billing.receivables.ledger.account import MONEY_OUT
from core.db.bulk import id_list
from core.money import to_cents


@dataclass(frozen=True)
class Notice:
    debit: AnnouncedDebit
    issued_on: date
    #: The most that it has announced for the item.
    amount: Decimal


@dataclass(frozen=True)
class Announced:
    """The invoices that have announced a debit for one day."""

    day: date
    operator_id: int
    scheme: str
    count: int
    amount: Decimal


def announced_debits(today: date) -> list[Announced]:
    """Those that no collection has taken yet, the earliest first. No reminder goes out for them."""
    mandates = Mandate.objects.filter(operator=OuterRef("operator"), reference=OuterRef("mandate"))
    running = InstalmentPlan.objects.filter(Q(ended_on=None) | Q(ended_on__gt=today), items=OuterRef("pk"))
    waiting = (
        Posting.objects.filter(OPEN, holds.awaits_collection(today), ~holds.held(today), open_amount__gt=0)
        .filter(~Exists(running), invoice__payment_data__has_key="debit")
        .alias(terms=F("invoice__payment_data"))
        .annotate(
            mandate=Cast(KT("terms__debit__mandate"), CharField()),
            announced=Cast(KT("terms__debit__day"), CharField()),
            scheme=Subquery(mandates.values("scheme")[:1]),
        )
    )
    names = ("announced", "operator_id", "scheme")
    rows = waiting.order_by(*names).values_list(*names).annotate(Count("pk"), Sum("open_amount"))
    return [
        Announced(date.fromisoformat(day), operator, scheme, count, to_cents(amount))
        for day, operator, scheme, count, amount in rows
    ]


def notices_for(debts: Sequence[Posting]) -> dict[int, Notice]:
    """The latest for each debt that has one, by the debt's id."""
    by_invoice = {each.invoice_id: each for each in debts if each.invoice_id}
    found = {}
    for row in _announcing(Invoice.objects.filter(pk__in=id_list(by_invoice))):
        debt = by_invoice[row.invoice_id]
        found[debt.pk] = Notice(row.debit, row.issued_on, debt.amount - row.settled)
    deductions = Deduction.objects.filter(part_payment__invoice__in=id_list(by_invoice))
    deducted = defaultdict(list)
    for invoice_id, part_payment_id in deductions.values_list("invoice", "part_payment__invoice"):
        deducted[invoice_id].append(by_invoice[part_payment_id])
    for row in _announcing(Invoice.objects.filter(pk__in=id_list(deducted))):
        found |= {debt.pk: Notice(row.debit, row.issued_on, row.arrears) for debt in deducted[row.invoice_id]}
    return found | _for_money_out([each for each in debts if each.kind in MONEY_OUT])


def _for_money_out(debts: Sequence[Posting]) -> dict[int, Notice]:
    """An invoice that replaces another also asks for what was paid out on that one."""
    invoices = Invoice.objects.filter(
        recipient__in=id_list(each.payer_id for each in debts), payment_data__has_key="arrears", cancellation=None
    )
    latest = {row.account: row for row in _announcing(invoices)}
    return {
        debt.pk: Notice(row.debit, row.issued_on, row.arrears)
        for debt in debts
        if (row := latest.get(debt.account)) and debt.day <= row.issued_on
    }


@dataclass(frozen=True)
class _Announcing:
    invoice_id: int
    account: AccountKey
    issued_on: date
    debit: AnnouncedDebit
    #: What was paid or set off of it when it was issued.
    settled: Decimal
    arrears: Decimal


def _announcing(invoices: QuerySet[Invoice]) -> list[_Announcing]:
    names = ("pk", "issuer", "recipient", "issue_date", "payment_data", "printed_data__paid")
    found = []
    for pk, issuer, recipient, issued_on, data, paid in (
        invoices.filter(payment_data__has_key="debit").order_by("pk").values_list(*names)
    ):
        terms = PaymentTerms.from_json(data)
        assert terms.debit
        settled = terms.set_off + Decimal(str(paid or 0))
        found.append(_Announcing(pk, (issuer, recipient), issued_on, terms.debit, settled, terms.arrears))
    return found
