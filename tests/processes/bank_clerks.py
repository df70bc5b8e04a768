"""Two clerks work on one bank statement at the same moment. It runs inside an installation."""

from contextlib import suppress
from decimal import Decimal
from functools import partial

from billing.models import BankTransaction
from billing.receivables.bank.deciding import Part
from billing.receivables.bank.worklist import assign
from core.refusals import Refusal
from tests.billing.receivables.bank.statements import TODAY, balance_of, csv, load, owing
from tests.processes.cashiers import at_once


def import_overlapping_files():
    payer = owing(("ALT-001", 100))
    rows = [(day, "10,00", "ALT-001") for day in (1, 2, 3)]
    at_once(partial(load, csv(*rows[:2])), partial(load, csv(*rows[1:])))
    return balance_of(payer)


def assign_one_transaction_twice():
    payers = [owing(), owing()]
    load(csv((20, "7,00", "Muster")))

    def work(row, payer):
        with suppress(Refusal):
            assign(row, [Part(payer.pk, Decimal(7))], today=TODAY)

    at_once(*(partial(work, BankTransaction.objects.get(text="Muster"), payer) for payer in payers))
    return sorted(map(balance_of, payers))
