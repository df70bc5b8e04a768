"""A bank's download, in which former customers pay what the previous system billed them."""

from datetime import date
from decimal import Decimal

from stdnum import iban

from billing.receivables.bank.formats import read_statements
from billing.receivables.bank.importing import match_here
from billing.receivables.bank.storing import store_statements
from billing.receivables.ledger.adjusting import book_opening_balance
from config.demo.parties import create_customer
from tariffs.models import Operator

TAKEN_OVER, DUE, TODAY = date(2026, 11, 2), date(2026, 11, 16), date(2026, 11, 18)
FIRST_NUMBER = 70_001
DEBTS = ("96.40", "54.00", "131.75", "77.10", "48.30", "62.20")
HEADER = "Eigene IBAN;Buchungsdatum;Betrag;Partnername;Partner IBAN;Verwendungszweck"
#: The day in November, the amount, the customer's place and the text. The last three wait.
ROWS = (
    (12, "96,40", 0, "Rechnung Nr. MUSTER-70001"),
    (12, "54,00", 1, "Muster Strom, Kundennummer K70002"),
    (13, "131,75", 2, "MUSTER-70003"),
    (16, "-131,75", 2, "Rückleitung MUSTER-70003"),
    (17, "131,75", 2, "Muster, zweiter Versuch"),
    (17, "77,10", 3, "Muster Netzkosten"),
    (17, "110,50", 4, "MUSTER-70005 und MUSTER-70006"),
    (17, "-12,90", None, "Muster Kontoführung"),
)


def import_bank_statement() -> None:
    operator, names = Operator.objects.get(code="mno"), []
    for number, euros in enumerate(DEBTS, FIRST_NUMBER):
        customer = create_customer(number, "Musteraltkunde", is_business=False)
        days = {"day": TAKEN_OVER, "due_date": DUE, "today": TODAY}
        book_opening_balance((operator.pk, customer.pk), Decimal(euros), number=f"MUSTER-{number}", text="", **days)
        names.append(customer.name.upper())
    lines = [HEADER]
    for day, amount, place, text in ROWS:
        party = "Musterbank;" if place is None else f"{names[place]};{_account(FIRST_NUMBER + place)}"
        lines.append(f"{operator.iban};{day}.11.2026;{amount};{party};{text}")
    statements = read_statements("".join(f"{line}\n" for line in lines).encode())
    match_here(store_statements(statements, "Musterumsätze.csv", None), today=TODAY)


def _account(number: int) -> str:
    return f"AT{iban.calc_check_digits(f'AT00{number:016}')}{number:016}"
