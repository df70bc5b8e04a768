"""Households that have not paid what the previous system billed them."""

from datetime import date
from decimal import Decimal

from billing.models import Block, Contract, Mandate, Payment, Posting, Reminder
from billing.receivables.dunning.plans import agree_plan
from billing.receivables.ledger.adjusting import book_opening_balance
from billing.receivables.matching import record_payment
from billing.receivables.reminders import start_reminding
from config.demo import month_ends
from core.clock import Commodity

TAKEN_OVER, REMINDED_ON = date(2026, 10, 1), date(2026, 11, 10)


def create_arrears() -> None:
    """A dispute, a plan, a first reminder whose two weeks are over, and a debt that is too small to remind of."""
    households = Contract.objects.filter(customer__is_business=False, metering_point__commodity=Commodity.ELECTRICITY)
    without_mandate = households.exclude(customer__in=Mandate.objects.values("payer"))
    contracts = without_mandate.select_related("metering_point").order_by("-pk")
    for (euros, follow_up), contract in zip(CASES, contracts, strict=False):
        debt = book_opening_balance(
            (contract.metering_point.operator_id, contract.customer_id),
            Decimal(euros),
            number=f"MUSTER-ALT-{contract.number}",
            day=TAKEN_OVER,
            due_date=TAKEN_OVER.replace(day=15),
            today=REMINDED_ON,
            text="Muster: aus dem Vorsystem",
        )
        if follow_up:
            follow_up(debt)
    month_ends._work(start_reminding(today=REMINDED_ON))
    Reminder.objects.filter(day=REMINDED_ON).update(posted_on=REMINDED_ON)


def _dispute(debt: Posting) -> None:
    Block.objects.create(
        operator_id=debt.operator_id,
        payer_id=debt.payer_id,
        posting=debt,
        kind=Block.Kind.DISPUTE,
        reason="Muster: Zählerstand bestritten",
        last_day=date(2027, 6, 30),
    )


def _spread(debt: Posting) -> None:
    """The first instalment is paid."""
    first_day = date(2026, 12, 1)
    plan = agree_plan(debt.account, [debt.pk], count=6, first_day=first_day, today=REMINDED_ON)
    payment = Payment(day=first_day, amount=plan.amount_due(first_day), reference=plan.reference)
    record_payment(payment, today=first_day)


CASES = (("184.20", None), ("640.00", _spread), ("312.50", _dispute), ("0.07", None))
