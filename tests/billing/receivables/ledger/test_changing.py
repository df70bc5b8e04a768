"""What a payment keeps when a clerk changes it, and what the change must not book twice."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from billing.models import Payment
from billing.receivables.ledger.adjusting import book_bank_fee
from billing.receivables.ledger.money import Receipt
from billing.receivables.matching import record_payment, record_receipts, remove_payment
from tests.billing.receivables.ledger.books import START, open_on, posting_of


def from_bank(books, amount, **known):
    """Its text names nothing, so only the bank's other clues have told what it is for."""
    payment = Payment(day=START, amount=Decimal(amount), reference="Strom", operator=books.operator, payer=books.payer)
    record_receipts([Receipt(payment, **known)], today=START)
    return payment


def change(payment, **fields):
    for name, value in fields.items():
        setattr(payment, name, value)
    return record_payment(payment)


def return_with_fee(books):
    books.pay(100, (invoice := books.bill(100)).number)
    back = books.pay(-100, invoice.number)
    book_bank_fee(back.postings.get(), Decimal(3), today=START)
    return back


@pytest.mark.parametrize("fields", [{"day": START + timedelta(days=1)}, {"reference": "Strom, laut Anruf"}])
def test_a_payment_stays_with_the_items_that_it_was_assigned_to(books, fields):
    invoices = books.bill(100, 60, 40)
    change(from_bank(books, 100, items=[posting_of(each).pk for each in invoices[1:]]), **fields)
    assert open_on(*invoices) == [100, 0, 0]


def test_a_payment_whose_reference_no_longer_names_its_invoice_goes_to_the_oldest(books):
    invoices = books.bill(100, 100)
    change(books.pay(100, invoices[1].number), reference="Strom")
    assert open_on(*invoices) == [0, 100]


def test_a_return_stays_with_the_payment_that_came_back(books):
    invoices = books.bill(54, 54)
    first, _ = (books.pay(54, each.number) for each in invoices)
    change(from_bank(books, -54, returns=first), bank_id="TX-0001")
    assert open_on(*invoices) == [54, 0]


def test_a_return_that_was_typed_too_high_becomes_the_refund_that_it_is(books):
    books.pay(130, books.bill(100).number)
    back = change(books.pay(-300), amount=Decimal(-30))
    assert (back.postings.latest("pk").kind, books.open_items()) == ("refund", [])


def test_a_return_keeps_its_bank_fee(books):
    change(return_with_fee(books), bank_id="TX-0001")
    assert books.open_items() == [("invoice", 100), ("bank-fee", 3)]


def test_a_bank_fee_that_was_paid_stays_paid(by_hand):
    back = return_with_fee(by_hand)
    by_hand.today += timedelta(days=5)
    by_hand.pay(103)
    change(back, bank_id="TX-0001")
    assert (by_hand.open_items(), by_hand.balance()) == ([], 0)


def test_deleting_a_changed_return_takes_its_bank_fee_along(books):
    remove_payment(change(return_with_fee(books), bank_id="TX-0001"))
    assert books.open_items() == []


def test_an_unmatched_payment_is_not_booked_beside_its_twin(books):
    unmatched = record_payment(Payment(day=START, amount=Decimal(54), reference="Strom", bank_id="TX-0001"))
    books.pay(54, "Strom Oktober", bank_id="TX-0001")
    with pytest.raises(ValidationError, match="TX-0001 is booked already"):
        change(unmatched, operator=books.operator, payer=books.payer)


def test_a_payment_that_loses_its_payer_and_gets_it_back_counts_once_on_every_day(books):
    books.bill(100)
    payment = change(books.pay(100), payer=None)
    change(payment, payer=books.payer)
    assert (books.balance(START), books.balance()) == (0, 0)


def test_deleting_a_payment_does_not_undo_a_set_off_that_a_cancellation_has_undone(by_hand):
    by_hand.bill(100)
    payment = by_hand.pay(150)
    by_hand.pay(-50)
    note = by_hand.bill(-30)
    change(payment, amount=Decimal(40))
    by_hand.correct(note)
    remove_payment(payment)
    assert by_hand.open_items() == [("invoice", 100), ("refund", 50)]
