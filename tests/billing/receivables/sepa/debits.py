"""Payers with mandates, their collections, and what a bank says about them."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal
from itertools import count
from types import SimpleNamespace

from stdnum import iban
from stdnum.eu import at_02

from billing.models import AccountSettings, Mandate
from billing.receivables.bank.formats import ReadTransaction
from billing.receivables.ledger.adjusting import book_opening_balance
from billing.receivables.sepa.collecting import store_collection
from billing.receivables.sepa.previewing import preview_collection
from billing.receivables.sepa.settling import settle_sepa
from tariffs.models import Operator
from tests import factories as make
from tests.billing.receivables.accounts import bill, make_account

CREDITOR_ID = f"AT{at_02.calc_check_digits('AT00ZZZ00000000001')}ZZZ00000000001"
#: January's invoices are issued on the 5th of February, and announce their debit for the 19th.
WRITTEN, DAY, LATER = date(2020, 2, 17), date(2020, 2, 19), date(2020, 2, 28)
serials = count(2)


def sample_iban(serial):
    return f"AT{iban.calc_check_digits(f'AT00{serial:016}')}{serial:016}"


def operator(**settings):
    """The one that the factories' contracts share, ready to collect."""
    found = Operator.objects.filter(code="mn").first() or make.make_operator(code="mn", invoice_prefix="MN")
    if not AccountSettings.objects.filter(operator=found).exists():
        AccountSettings.objects.create(operator=found, creditor_id=CREDITOR_ID)
        found = make.complete_operator("mn", iban=sample_iban(1))
    AccountSettings.objects.filter(operator=found).update(**settings)
    return found


def give_mandate(payer, **fields):
    serial = next(serials)
    defaults = {"reference": f"M-{serial}", "iban": sample_iban(serial), "signed_on": date(2020, 1, 1)}
    return Mandate.objects.create(payer=payer, **{"operator": operator()} | defaults | fields)


def billed(*euros, **mandate):
    """A contract whose invoices have announced their debits."""
    contract = make_account()
    give_mandate(contract.customer, **mandate)
    bill(contract, *euros)
    return contract


def owe(payer, euros, due=DAY):
    """An opening balance, for which no debit was announced."""
    fields = {"number": f"ALT-{next(serials)}", "day": date(2020, 1, 1), "due_date": due, "today": WRITTEN}
    return book_opening_balance((operator().pk, payer.pk), Decimal(euros), **fields)


def debtors(*euros):
    payers = [make.make_customer(language="en") for _ in euros]
    for payer, amount in zip(payers, euros, strict=True):
        give_mandate(payer)
        owe(payer, amount)
    return payers


def preview(day=DAY, today=WRITTEN, **options):
    return preview_collection(operator(), day, today=today, **options)


def collect(day=DAY, today=WRITTEN, **options):
    return store_collection(operator(), day, today=today, **options)


def collection_of(*euros):
    """Returns it with its debits, in that order."""
    debtors(*euros)
    collection = collect(told=None)
    return collection, list(collection.entries.order_by("pk"))


def line(euros, day=DAY, **fields):
    return SimpleNamespace(pk=next(serials), **asdict(ReadTransaction(day, Decimal(euros), **fields)))


def return_of(debit, code="AM04", fee=0, day=date(2020, 2, 21)):
    fields = {"end_to_end_id": debit.end_to_end_id, "return_code": code, "fee": Decimal(fee)}
    return line(-debit.amount - fee, day, is_return=True, **fields)


def settle(*lines, today=LATER):
    """For each line, the amounts of its payments, or None if it is left to others."""
    found = settle_sepa(operator().pk, lines, today=today)
    return [sorted(payment.amount for payment in found[each.pk]) if each.pk in found else None for each in lines]


def states(batch):
    return [each.state.value for each in batch.entries.order_by("pk")]
