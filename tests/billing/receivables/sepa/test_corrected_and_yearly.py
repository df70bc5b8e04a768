"""Debits for invoices that stand for others."""

from datetime import date
from decimal import Decimal

import pytest

from billing.receivables.ledger.holds import awaits_collection
from tests.billing.receivables.ledger.books import START, Books
from tests.billing.receivables.ledger.test_page_one import yearly_invoice
from tests.billing.receivables.sepa.debits import collect, give_mandate, line, operator, preview, return_of, settle

# These invoices come from no run, so `verify` cannot work them out again.
pytestmark = pytest.mark.tampers
DAY = date(2026, 10, 15)
WHEN = {"day": DAY, "today": START}


@pytest.fixture
def books():
    books = Books(operator=operator(sets_off_credit=False))
    give_mandate(books.payer, signed_on=START)
    return books


@pytest.mark.parametrize(("gross", "paid", "owed"), [("268.93", 0, "268.93"), ("1000", 7, "244.00")])
def test_a_yearly_invoice_is_collected_with_its_unpaid_part_payments(books, gross, paid, owed):
    yearly_invoice(books, gross, paid=paid)
    assert preview(**WHEN).total == Decimal(owed)


def test_part_payments_are_no_longer_awaited_once_the_yearly_debit_has_come_back(books):
    yearly_invoice(books, "1000")
    awaited = books.postings.filter(awaits_collection(DAY))
    before = awaited.count()
    settle(return_of(collect(**WHEN).entries.get(), day=DAY), today=DAY)
    assert (before, awaited.count()) == (10, 0)


def test_a_replacement_is_collected_with_the_refund_that_it_asks_back(books):
    books.pay(-50, (note := books.bill(-50)).number)
    books.correct(note, 20)
    assert preview(**WHEN).total == 70


def test_a_replacement_waits_for_the_debit_that_is_under_way(books):
    invoice = books.bill(60)
    collect(**WHEN)
    books.correct(invoice, 90)
    found = preview(told=None, **WHEN)
    assert (found.total, [each.why for each in found.left_out]) == (0, ["replaces"])


@pytest.mark.parametrize(("gross", "left"), [(90, [("invoice", 30)]), (40, [("payment", -20)])])
def test_the_money_reaches_the_replacement(books, gross, left):
    invoice = books.bill(60)
    collection = collect(**WHEN)
    books.correct(invoice, gross)
    settle(line(60, DAY, batch_id=collection.message_id), today=DAY)
    assert books.open_items() == left
