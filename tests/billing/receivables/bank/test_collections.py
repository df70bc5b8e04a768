"""Statements that report our own direct debits."""

from datetime import date

import pytest

from billing.models import BankTransaction, Mandate, Payment
from billing.receivables.bank.jobs import match_again, undo
from billing.receivables.bank.worklist import match_as_new
from billing.receivables.matching import remove_payment
from billing.receivables.sepa.batches import mark_settled
from tests import factories as make
from tests.billing.receivables.bank.statements import TODAY, balance_of, camt, causes, entry, load, single, waiting
from tests.billing.receivables.sepa.debits import collect, debtors, states

DAY = date(2026, 10, 15)
TOTAL = entry(15, "100.00", batch_of=2)


@pytest.fixture
def collection(db):
    debtors(54, 46)
    Mandate.objects.update(signed_on=date(2026, 1, 1))
    return collect(DAY, today=date(2026, 9, 28), told=None)


@pytest.fixture
def debit(collection):
    return collection.entries.get(amount=54)


def test_a_total_and_a_return_above_it_settle_the_collection(collection, debit):
    back = single(19, "-57.00", key=debit.end_to_end_id, returned="AM04", of="54.00")
    assert load(camt(back, TOTAL)) == ["booked", "booked"]
    assert [balance_of(each.payer) for each in collection.entries.order_by("pk")] == [57, 0]


def test_a_collection_that_a_clerk_has_settled_is_linked(collection):
    mark_settled(collection.entries.all(), DAY, today=TODAY)
    assert (load(camt(TOTAL)), Payment.objects.filter(bank_links__was_entered=True).count()) == (["booked"], 2)


def test_a_debit_that_was_entered_as_a_payment_waits_until_that_is_deleted(debit):
    payment = make.pay(54, on=DAY, payer=debit.payer, operator=debit.operator)
    load(camt(single(15, "54.00", key=debit.end_to_end_id, iban=debit.iban)))
    assert causes() == ["entered-sepa"]
    remove_payment(payment)
    match_again(BankTransaction.objects.all(), today=TODAY)
    assert (causes(), balance_of(debit.payer)) == ([], 0)


def test_a_total_can_be_undone_and_matched_anew(collection):
    before = states(collection)
    load(camt(TOTAL))
    undo(BankTransaction.objects.all(), today=TODAY)
    assert states(collection) == before
    match_as_new(waiting()[0], today=TODAY)
    assert (waiting(), Payment.objects.count()) == ([], 2)
