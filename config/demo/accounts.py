"""A former customer from the old system, whose account has what a clerk books by hand."""

from datetime import date
from decimal import Decimal

from billing.models import Payment
from billing.receivables.ledger.adjusting import book_opening_balance, write_off
from billing.receivables.matching import record_payment
from config.demo.parties import create_customer
from tariffs.models import Operator

NUMBER = "ALT-2025-000001"


def create_old_account(operator: Operator) -> None:
    """Its payment was mistyped and corrected, and the rest is written off."""
    key = (operator.pk, create_customer(80_001, "Musteraltkunde", is_business=False).pk)
    taken_over, paid_on = date(2026, 1, 1), date(2026, 2, 2)
    days = {"day": taken_over, "due_date": date(2026, 1, 15), "today": taken_over}
    item = book_opening_balance(key, Decimal(180), number=NUMBER, text="Muster aus dem Altsystem", **days)
    payment = Payment(operator=operator, day=paid_on, amount=Decimal(12), reference=f"Muster {NUMBER}")
    record_payment(payment, today=paid_on)
    payment.amount = Decimal(120)
    record_payment(payment, today=date(2026, 2, 9))
    write_off([item], reason="Muster: unbekannt verzogen", today=date(2026, 9, 30), vat_percent=Decimal(20))
