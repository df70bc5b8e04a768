"""The part of the bank's benchmark that runs inside an installation."""

import random
from time import perf_counter

from django.core.management import call_command

from billing.models import BankTransaction, Invoice, Mandate
from core.db.bulk import insert_rows
from tests.billing.receivables.bank.statements import camt, single

DAYS = 10
#: How many in a hundred payers write what. The last ones cannot be matched.
TEXTS = {
    "Rechnung {number}": 60,
    "Netzkosten{number}Gas": 8,
    "Netzrechnung {wrapped}": 7,
    "Kundennummer {code}": 10,
    "Zählpunkt {point}": 5,
    "Dauerauftrag Gas": 6,
    "Gas Juni": 4,
}
ONE_RETURN_IN = 100


def write_statement(path, count):
    """A camt.053 with so many transactions over ten days, of which each hundredth is a return with a fee."""
    chance, entries, mandates = random.Random(1), [], []
    names = ("number", "gross", "issuer", "recipient", "recipient__code", "contract__metering_point__code")
    for place, (number, gross, issuer, payer, code, point) in enumerate(Invoice.objects.values_list(*names)[:count]):
        day, (text,) = 1 + place * DAYS // count, chance.choices(list(TEXTS), list(TEXTS.values()))
        own = {"iban": f"AT00{payer:016}", "name": f"Muster {payer}", "key": f"E-{place}", "bank_id": f"B-{place:06}"}
        if text.startswith("Dauerauftrag"):
            signed = {"reference": code, "iban": own["iban"], "signed_on": "2016-01-01"}
            mandates.append(Mandate(operator_id=issuer, payer_id=payer, **signed))
        text = text.format(number=number, wrapped=f"{number[:-3]} {number[-3:]}", code=code, point=point)
        entries.append(single(day, str(gross), text, **own))
        if place % ONE_RETURN_IN == ONE_RETURN_IN // 2:
            back = own | {"bank_id": f"R-{place:06}", "returned": "AM04", "of": str(gross)}
            entries.append(single(day, str(-gross - 3), text, **back))
    insert_rows(mandates)
    path.write_bytes(camt(*entries[:count]))


def import_statement(path, code):
    """Returns the seconds from reading the file to the last booking, and how many transactions are booked."""
    start = perf_counter()
    call_command("import_bank", path, operator=code)
    return perf_counter() - start, BankTransaction.objects.filter(state="booked").count()


def only_issuer():
    return Invoice.objects.values_list("issuer__code", flat=True).order_by().distinct().get()
