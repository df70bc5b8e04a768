"""Accounts as release 0.1 left them, with its faults."""

from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from billing.models import AccountSettings, Allocation, Invoice, OddAccount, Payment, Posting
from billing.receivables.ledger.balances import balance
from billing.receivables.matching import record_payment
from tests.billing.made_invoices import FLAT, make_customer, make_invoice, make_operator

DAY = date(2021, 2, 1)


def invoice(gross, still_open, **fields):
    made = make_invoice(lines=[FLAT | {"amount": Decimal(gross) / Decimal("1.2")}], **fields)
    Invoice.objects.filter(pk=made.pk).update(open_amount=still_open)
    return made


def payment(amount, *allocated, **fields):
    fields = {"day": DAY, "operator": make_operator(), "payer": make_customer()} | fields
    made = Payment.objects.create(amount=amount, unassigned=amount - sum(share for _, share in allocated), **fields)
    Allocation.objects.bulk_create(Allocation(payment=made, invoice=each, amount=share) for each, share in allocated)
    return made


def columns():
    return [
        *Invoice.objects.values_list("open_amount", flat=True),
        *Payment.objects.values_list("unassigned", flat=True),
    ]


def migrate():
    import_module("billing.migrations.0015_open_the_ledger").open_ledger(apps, None)
    return sorted(OddAccount.objects.values_list("cause", flat=True))


def bounced():
    first = invoice(120, 120)
    payment(120, (first, 120))
    payment(-120, (first, -120))


def statement_with_a_credit_note():
    payment(300, (invoice(240, 0), 240), (invoice(-60, 0), -60), (invoice(120, 0), 120))


def corrected():
    old = invoice(120, 0)
    invoice(-120, 0, kind="cancellation", cancels=old)
    payment(120, (old, 120), (old, -120), (invoice(240, 120), 120))


def refunded():
    payment(150, (invoice(120, 0), 120))
    payment(-30)


def unpaid_part_payments():
    invoice(108, 108)
    invoice(-60, -60)


def booked_twice():
    first = invoice(360, 60)
    for text in ("a", "b"):
        payment(150, (first, 150), bank_id="TX-0001", reference=text)


def in_the_future():
    payment(120, (invoice(120, 0), 120), day=date(2062, 1, 1))


def with_the_wrong_payer():
    meant = invoice(120, 120, recipient=make_customer("K-2"))
    payment(120, (invoice(120, 0), 120), reference=f"Rg. {meant.number}")


@pytest.mark.parametrize(
    ("history", "causes"),
    [
        (bounced, []),
        (statement_with_a_credit_note, []),
        (corrected, []),
        (refunded, ["money-back"]),
        (unpaid_part_payments, ["uncleared"]),
        (booked_twice, ["twice"]),
        (in_the_future, ["future"]),
        (with_the_wrong_payer, ["other-payer"]),
    ],
)
def test_open_amounts_stay_and_odd_accounts_are_listed(history, causes):
    history()
    before = columns()
    assert (migrate(), columns()) == (causes, before)


def test_an_invoice_that_was_open_beyond_its_total_is_restated_at_the_same_balance():
    payment(-120, (invoice(120, 240), -120))
    assert (migrate(), columns(), balance(Posting.objects.all())) == (["money-back", "restated"], [120, -120], 240)


def test_operators_that_exist_go_on_setting_credit_off_by_hand():
    operator = make_operator()
    migrate()
    assert [AccountSettings.of(each.pk).sets_off_credit for each in (operator, make_operator("neu"))] == [False, True]


def test_an_old_payment_can_come_back():
    corrected()
    migrate()
    record_payment(Payment(day=DAY, amount=Decimal(-120), invoice=Invoice.objects.earliest("pk")))
    assert list(Posting.objects.exclude(open_amount=0).values_list("open_amount", flat=True)) == [240]
