"""Statements that report our own direct debits."""

from datetime import date

import pytest

from billing.models import BankTransaction, Mandate, Payment
from billing.receivables.bank.jobs import match_again, undo
from billing.receivables.bank.suggestions import suggest
from billing.receivables.bank.worklist import accept_payer, match_as_new
from billing.receivables.matching import remove_payment
from billing.receivables.sepa.batches import mark_settled
from tests import factories as make
from tests.billing.receivables.bank.statements import (
    TODAY,
    balance_of,
    camt,
    causes,
    csv,
    entry,
    load,
    owing,
    single,
    waiting,
)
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


def test_a_total_that_followed_a_return_can_be_undone_and_matched_anew(collection, debit):
    load(camt(single(19, "-54.00", key=debit.end_to_end_id, returned="AM04")))
    load(camt(TOTAL))
    undo(BankTransaction.objects.filter(amount=100), today=TODAY)
    match_as_new(waiting()[0], today=TODAY)
    assert (causes(), states(collection)) == ([], ["returned", "settled"])


def enter(debit, *euros):
    return [make.pay(each, on=DAY, payer=debit.payer, operator=debit.operator) for each in euros]


@pytest.mark.parametrize("euros", [(54,), (50, 4)])
def test_a_total_waits_beside_a_debit_that_was_entered_as_payments(debit, euros):
    enter(debit, *euros)
    load(camt(TOTAL))
    assert (causes(), balance_of(debit.payer)) == (["entered-sepa"], 0)


def test_a_total_that_waits_shows_the_entered_payment(debit):
    payments = enter(debit, 54)
    load(camt(TOTAL))
    assert suggest(waiting())[waiting()[0].pk].entered == payments


def test_a_clerk_can_say_that_the_entered_payment_was_another(debit):
    enter(debit, 54)
    load(camt(TOTAL))
    match_as_new(waiting()[0], today=TODAY)
    assert (causes(), balance_of(debit.payer)) == ([], -54)


def test_a_payment_of_another_amount_holds_up_no_total(debit):
    enter(debit, 10)
    assert load(camt(TOTAL)) == ["booked"]


def test_a_return_waits_if_its_debit_was_entered_as_a_payment(debit):
    enter(debit, 54)
    load(camt(single(28, "-54.00", key=debit.end_to_end_id, returned="MD06")))
    assert causes() == ["entered-sepa"]


def test_a_return_waits_if_it_was_entered_as_a_payment(debit):
    load(camt(TOTAL))
    enter(debit, -54)
    load(csv((19, "-54,00", "Rücklastschrift", "", debit.iban)))
    assert (causes(), balance_of(debit.payer)) == (["entered-sepa"], 54)


@pytest.mark.parametrize("day", [15, 16])
def test_a_debit_that_the_bank_took_twice_waits(debit, day):
    days = {"A-0001": 15, "A-0002": day}
    load(camt(*(single(each, "54.00", key=debit.end_to_end_id, bank_id=key) for key, each in days.items())))
    assert causes() == ["sepa-again"]


def test_a_transfer_under_the_id_of_a_returned_debit_can_be_assigned(debit):
    load(camt(TOTAL, single(19, "-54.00", key=debit.end_to_end_id, returned="AM04")))
    load(camt(single(27, "54.00", key=debit.end_to_end_id, iban=debit.iban), kind=54))
    accept_payer(waiting()[0], debit.payer_id, today=TODAY)
    assert balance_of(debit.payer) == 0


@pytest.mark.parametrize(("step", "day"), [(1, 15), (-1, 15), (-1, 16)])
def test_debits_that_a_table_lists_by_their_texts_are_those_of_the_total(collection, step, day):
    rows = [(day, f"{each.amount:.0f},00", f"SEPA-Lastschrift {each.text}") for each in collection.entries.all()]
    for content in [csv(*rows, (day, "7,00", "Zinsen")), camt(TOTAL)][::step]:
        load(content)
    assert (causes(), Payment.objects.count(), states(collection)) == (["unknown"], 2, ["settled", "settled"])


def test_a_transfer_of_a_collections_total_goes_to_the_payer_that_it_names(collection):
    other = owing(("FREMD-001", 100))
    load(csv((15, "100,00", "FREMD-001")))
    assert (balance_of(other), states(collection)) == (0, ["under-way", "under-way"])
