"""Where payments go, and what comes back."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import permutations

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import Block, CollectiveStatement, Invoice, Payment, Posting
from billing.receivables.ledger import book
from billing.receivables.ledger.balances import balance
from billing.receivables.ledger.invoices import issue_invoices
from billing.receivables.ledger.money import Receipt
from billing.receivables.matching import offset_freed_credit, record_payment, record_receipts, remove_payment
from tests import factories as make
from tests.billing.receivables.ledger.books import START, Books, open_on, posting_of

LATER = START + timedelta(days=20)


def allocations(payment):
    return list(payment.allocations.values_list("invoice", "amount"))


def test_the_rest_of_a_payment_goes_to_the_oldest_item(books):
    invoices = books.bill(100, 100, 100)
    books.pay(150, invoices[2].number)
    assert open_on(*invoices) == [50, 100, 0]


def test_a_credit_settles_the_next_invoice_by_itself(books):
    books.pay(30)
    assert open_on(books.bill(100)) == [70]


def test_without_the_setting_a_credit_stays(by_hand):
    by_hand.pay(30)
    by_hand.bill(100)
    assert by_hand.open_items() == [("payment", -30), ("invoice", 100)]


def test_a_credit_reaches_beyond_the_debts_that_are_read_first(books, monkeypatch):
    monkeypatch.setattr(book, "DEBTS_READ_FIRST", 2)
    invoices = books.bill(10, 10, 10, 10, 10)
    books.pay(35)
    assert open_on(*invoices) == [0, 0, 0, 5, 10]


def test_a_disputed_item_is_passed_over_until_its_block_ends(books):
    disputed, other = books.bill(100, 20)
    fields = {"operator": books.operator, "payer": books.payer, "kind": "dispute", "last_day": START}
    Block.objects.create(posting=posting_of(disputed), **fields)
    books.pay(50)
    assert open_on(disputed, other) == [100, 0]
    offset_freed_credit(LATER)
    assert open_on(disputed) == [70]


@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
def test_the_order_of_entry_makes_no_difference(books, order):
    invoices = books.bill(100, 200, 300)
    events = [(200, invoices[1].number, 1), (-200, invoices[1].number, 3), (350, invoices[2].number, 2)]
    books.today = LATER
    for amount, reference, days in (events[index] for index in order):
        books.pay(amount, reference, day=START + timedelta(days=days))
    assert (open_on(*invoices), books.balance()) == ([50, 200, 0], 250)


def test_a_return_that_names_only_the_payer_undoes_the_payment_of_its_amount(by_hand):
    first, second = by_hand.bill(54, 70)
    by_hand.pay(54, first.number)
    by_hand.pay(70, second.number)
    assert (by_hand.pay(-54).unassigned, open_on(first, second)) == (0, [54, 0])


def test_a_return_that_names_a_replaced_invoice_reopens_the_replacement(books):
    old = books.bill(100)
    books.pay(100, old.number)
    books.correct(old, 90)
    books.pay(-100, old.number)
    assert books.open_items() == [("invoice", 90)]


def test_a_return_follows_its_payment_to_where_it_was_set_off(books):
    first = books.bill(100)
    books.pay(150, first.number)
    second = books.bill(80)
    books.pay(-150, first.number)
    assert open_on(first, second) == [100, 80]


def test_a_return_of_money_that_was_refunded_leaves_that_owed(books):
    books.pay(150, books.bill(100).number)
    books.pay(-50)
    books.pay(-150)
    assert books.open_items() == [("invoice", 100), ("refund", 50)]


def test_a_return_shows_what_it_reopened_as_a_negative_allocation(books):
    invoice = books.bill(100)
    payment, back = books.pay(100, invoice.number), books.pay(-100, invoice.number)
    assert [allocations(payment), allocations(back)] == [[(invoice.pk, 100)], [(invoice.pk, -100)]]


def test_deleting_a_return_settles_its_invoice_again(by_hand):
    _, invoice = by_hand.bill(100, 100)
    payment = by_hand.pay(100, invoice.number)
    remove_payment(by_hand.pay(-100, invoice.number))
    assert (open_on(invoice), sum(amount for _, amount in allocations(payment))) == ([0], 100)


@pytest.mark.parametrize("sets_off", [True, False])
def test_a_refund_leaves_no_plus_and_minus(sets_off):
    books = Books(sets_off=sets_off)
    books.pay(130, books.bill(100).number)
    books.pay(-30)
    assert (books.open_items(), set(Payment.objects.values_list("unassigned", flat=True))) == ([], {0})


def test_a_refund_pays_out_a_credit_note(by_hand):
    note = by_hand.bill(-40)
    assert (allocations(by_hand.pay(-40, note.number)), by_hand.open_items()) == ([(note.pk, -40)], [])


def test_a_payment_in_the_future_is_refused(books):
    invoice = books.bill(100)
    with pytest.raises(ValidationError, match="2062-10-15 is in the future"):
        books.pay(100, invoice.number, day=date(2062, 10, 15))


def test_a_changed_payment_is_reversed_today_and_the_past_stays(books):
    payment = books.pay(100, books.bill(100).number)
    payment.amount = Decimal(10)
    record_payment(payment, today=LATER)
    booked = list(books.postings.order_by("pk").values_list("kind", "day", "amount"))[1:]
    assert booked == [("payment", START, -100), ("reversal", LATER, 100), ("payment", LATER, -10)]
    assert (books.balance(START), books.balance(LATER)) == (0, 90)


def test_saving_a_payment_unchanged_books_nothing(books):
    record_payment(books.pay(100))
    assert books.postings.count() == 1


def test_a_deleted_payment_stays_in_the_ledger_with_its_reversal(books):
    remove_payment(books.pay(100))
    assert sorted(books.postings.values_list("kind", flat=True)) == ["payment", "reversal"]


@pytest.mark.parametrize("way", ["reference", "invoice", "payer"])
def test_a_new_reference_moves_the_money_however_the_payer_was_found(books, way):
    mistaken, meant = books.bill(100), books.neighbour().bill(100)
    first = {"reference": {"reference": mistaken.number}, "invoice": {"invoice": mistaken}, "payer": {}}[way]
    payment = books.pay(100, **first)
    payment.reference = meant.number
    record_payment(payment)
    assert open_on(mistaken, meant) == [100, 0]


def test_a_new_reference_moves_the_money_to_another_operator(books):
    mistaken, meant = books.bill(100), Books(operator=make.make_operator(invoice_prefix="XY")).bill(100)
    payment = books.pay(100, mistaken.number)
    payment.reference = meant.number
    record_payment(payment)
    assert open_on(mistaken, meant) == [100, 0]


def test_another_payer_beside_the_old_invoice_is_refused_and_not_ignored(books):
    payment = books.pay(100, invoice=books.bill(100))
    payment.payer = make.make_customer()
    with pytest.raises(ValidationError, match="for another payer"):
        record_payment(payment)


def test_a_statement_is_settled_whole_after_all_of_it_was_corrected():
    books = Books(payer=make.make_supplier())
    old = books.bill(*[12] * 210)
    reference = CollectiveStatement.objects.get().reference
    run = make.draft_month("2020-01")
    mirrors = [books.draft(-12, each.subject_id, kind="cancellation", cancels=each) for each in old]
    new = [books.draft(24, each.subject_id) for each in old]
    for draft in (*mirrors, *new):
        draft.run = run
    Invoice.objects.filter(status="draft").update(run=run)
    issue_invoices([*mirrors, *new], START, [([a], [b]) for a, b in zip(old, new, strict=True)])
    assert (books.pay(210 * 24, reference, payer=None).unassigned, books.open_items()) == (0, [])


def test_many_payments_take_as_many_queries_as_a_few(books):
    def queries(count):
        receipts = []
        for each in (books.neighbour() for _ in range(count)):
            payment = Payment(day=START, amount=Decimal(10), operator=each.operator, payer=each.payer)
            receipts.append(Receipt(payment, [posting_of(each.bill(10)).pk]))
        with CaptureQueriesContext(connection) as made:
            record_receipts(receipts, today=START)
        return len(made)

    assert queries(2) == queries(12)


@pytest.mark.parametrize("for_another", [False, True])
def test_a_payment_that_is_deleted_and_entered_again_counts_once_on_every_day(books, for_another):
    remove_payment(books.pay(100, "Strom"), today=LATER)
    (books.neighbour() if for_another else books).pay(100, "Strom")
    assert [balance(Posting.objects.all(), day) for day in (START, LATER)] == [-100, -100]
