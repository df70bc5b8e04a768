from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import Debit, Mandate, Payment, Posting
from billing.receivables.ledger.holds import being_collected
from billing.receivables.matching import remove_payment
from billing.receivables.sepa.batches import mark_returned, mark_settled, withdraw
from core.refusals import Refusal
from tests import factories as make
from tests.billing.receivables.accounts import open_items
from tests.billing.receivables.sepa.debits import (
    DAY,
    LATER,
    WRITTEN,
    billed,
    collect,
    collection_of,
    debtors,
    line,
    operator,
    return_of,
    sample_iban,
    settle,
    states,
)

NEXT_DAY = date(2020, 2, 20)
FORMS = {
    "batch id": lambda collection, _: [line(80, batch_id=collection.message_id)],
    "message id": lambda collection, _: [line(80, message_id=collection.message_id)],
    "id in the text": lambda collection, _: [line(80, text=f"Sammler {collection.message_id.lower()}")],
    "sum": lambda *_: [line(80, text="SEPA-Lastschrift")],
    "end-to-end ids": lambda _, debits: [line(each.amount, end_to_end_id=each.end_to_end_id) for each in debits],
    "mandate ids": lambda _, debits: [line(each.amount, mandate_id=each.mandate_reference) for each in debits],
}


@pytest.mark.parametrize("form", FORMS)
def test_a_statement_settles_a_collection(form):
    collection, debits = collection_of(50, 30)
    assert None not in settle(*FORMS[form](collection, debits))
    assert (open_items(), states(collection)) == ([], ["settled", "settled"])


@pytest.mark.parametrize(("first", "second"), [(a, b) for a in FORMS for b in FORMS if (a, b) != ("sum", "sum")])
def test_the_same_event_in_another_form_is_linked(first, second):
    collection, debits = collection_of(50, 30)
    settle(*FORMS[first](collection, debits))
    assert sum(map(sum, settle(*FORMS[second](collection, debits)))) == 80
    assert Payment.objects.count() == 2


@pytest.mark.parametrize("form", FORMS)
def test_a_statement_links_what_a_clerk_has_marked(form):
    collection, debits = collection_of(50, 30)
    mark_settled(collection.entries.all(), NEXT_DAY, today=LATER)
    assert sum(map(sum, settle(*FORMS[form](collection, debits)))) == 80
    assert Payment.objects.count() == 2


@pytest.mark.parametrize(
    "fields",
    [
        {"iban": sample_iban(999_999)},
        {"day": date(2020, 3, 20)},
        {"end_to_end_id": "SOMETHING-ELSE"},
        {"batch_count": 3},
        {"is_return": True},
    ],
)
def test_an_equal_sum_that_may_be_something_else_is_left(fields):
    collection_of(50, 30)
    assert settle(line(80, **fields), today=date(2020, 4, 1)) == [None]


def test_a_sum_that_fits_two_collections_is_left():
    collection_of(80)
    collection_of(50, 30)
    assert settle(line(80)) == [None]


def test_a_sum_stands_for_a_collection_once():
    collection_of(50, 30)
    assert settle(line(80), line(80)) + settle(line(80)) == [[30, 50], None, None]


def test_a_transfer_that_quotes_a_returned_debit_is_left():
    _, (debit,) = collection_of(50)
    settle(line(50, end_to_end_id=debit.end_to_end_id), return_of(debit))
    assert settle(line(50, date(2020, 2, 25), text=debit.end_to_end_id, iban=debit.iban)) == [None]


def test_a_day_in_the_future_is_not_booked():
    collection, _ = collection_of(50)
    assert settle(line(50, batch_id=collection.message_id), today=WRITTEN) == [None]


def test_a_return_reopens_its_items_and_passes_on_the_fee():
    collection, (first, _) = collection_of(50, 30)
    settle(line(80, batch_id=collection.message_id))
    assert settle(return_of(first, fee=3)) == [[-50]]
    assert open_items() == [("opening-balance", 50), ("bank-fee", 3)]
    assert Posting.objects.get(kind="return").text == "Returned debit: Not enough funds (AM04)"


def test_an_operator_may_bear_the_fee():
    _, (debit,) = collection_of(50)
    operator(passes_on_bank_fees=False)
    settle(return_of(debit, fee=3))
    assert open_items() == [("opening-balance", 50)]


@pytest.mark.parametrize(("code", "state"), [("AC04", "suspended"), ("MD07", "suspended"), ("AM04", "active")])
def test_some_codes_suspend_the_mandate(code, state):
    _, (debit,) = collection_of(50)
    settle(return_of(debit, code))
    mandate = Mandate.objects.get()
    assert (mandate.state, code in mandate.reason) == (state, state == "suspended")


@pytest.mark.parametrize("total", [80, 30])
@pytest.mark.parametrize("is_one_file", [True, False])
def test_a_return_may_come_before_its_batch_or_be_netted_out(total, is_one_file):
    collection, (first, _) = collection_of(50, 30)
    lines = [return_of(first, day=date(2020, 2, 18)), line(total, batch_id=collection.message_id)]
    found = settle(*lines) if is_one_file else settle(lines[0]) + settle(lines[1])
    assert [sum(each) for each in found] == [-50, total]
    assert (open_items(), states(collection)) == ([("opening-balance", 50)], ["returned", "settled"])


def test_a_total_that_lacks_one_debit_tells_of_its_return():
    collection, _ = collection_of(50, 30, 20)
    assert settle(line(70, batch_id=collection.message_id)) == [[-30, 20, 30, 50]]
    assert open_items() == [("opening-balance", 30)]


def test_a_total_that_may_lack_either_of_two_debits_is_left():
    collection, _ = collection_of(50, 30, 30)
    assert settle(line(80, batch_id=collection.message_id)) == [None]


def test_a_batch_in_two_parts_is_no_return():
    collection, _ = collection_of(50, 30)
    settle(line(50, batch_id=collection.message_id), line(30, batch_id=collection.message_id))
    assert "returned" not in states(collection)


def test_a_whole_batch_may_come_back():
    collection, _ = collection_of(50, 30)
    settle(line(80, batch_id=collection.message_id), line(-80, batch_id=collection.message_id, is_return=True))
    assert states(collection) == ["returned", "returned"]


@pytest.mark.parametrize("name", ["mandate_id", "iban"])
def test_a_table_row_tells_a_return_without_our_reference(name):
    _, (debit, _) = collection_of(50, 30)
    value = debit.iban if name == "iban" else debit.mandate_reference
    settle(line(80), line("-53.50", NEXT_DAY, is_return=True, **{name: value}))
    assert open_items() == [("opening-balance", 50), ("bank-fee", Decimal("3.50"))]


def test_a_return_that_is_reported_twice_is_booked_once():
    _, (debit,) = collection_of(50)
    assert settle(return_of(debit, fee=3)) == settle(return_of(debit, fee=3)) == [[-50]]
    assert open_items() == [("opening-balance", 50), ("bank-fee", 3)]


def test_a_statement_adds_fee_and_reason_to_a_marked_return():
    _, (debit,) = collection_of(50)
    mark_returned(Debit.objects.all(), NEXT_DAY, today=LATER)
    settle(return_of(debit, "AC04", fee=3))
    assert open_items() == [("opening-balance", 50), ("bank-fee", 3)]
    assert Mandate.objects.get().state == "suspended"


def test_a_return_cannot_be_marked_twice():
    collection_of(50)
    mark_returned(Debit.objects.all(), NEXT_DAY, today=LATER)
    with pytest.raises(Refusal, match="come back already"):
        mark_returned(Debit.objects.all(), NEXT_DAY, today=LATER)


def test_deleting_the_payment_puts_the_debit_under_way_again():
    collection, _ = collection_of(50)
    settle(line(50))
    remove_payment(Payment.objects.get(), today=LATER)
    assert (states(collection), Posting.objects.filter(being_collected()).count()) == (["under-way"], 1)
    assert settle(line(50)) == [[50]]


def test_deleting_the_return_settles_the_debit_again():
    collection, (debit,) = collection_of(50)
    settle(line(50, batch_id=collection.message_id), return_of(debit, fee=3))
    remove_payment(Payment.objects.get(amount=-50), today=LATER)
    assert (states(collection), open_items()) == (["settled"], [])


@pytest.mark.parametrize(("total", "expected"), [(30, "withdrawn"), (80, "settled")])
def test_a_withdrawn_debit_is_booked_only_if_the_bank_took_it(total, expected):
    collection, (first, _) = collection_of(50, 30)
    withdraw(Debit.objects.filter(pk=first.pk), today=WRITTEN)
    settle(line(total, batch_id=collection.message_id))
    assert states(collection) == [expected, "settled"]


def test_an_item_that_was_transferred_meanwhile_leaves_a_credit():
    billed(60)
    collection = collect()
    make.pay(60, "MN-2020-000001", on=DAY)
    settle(line(60, batch_id=collection.message_id))
    assert open_items() == [("payment", -60)]


def test_the_queries_do_not_grow_with_the_debits():
    def queries(count):
        debtors(*range(1, count + 1))
        with CaptureQueriesContext(connection) as made:
            debits = collect(told=None).entries.all()
            settle(*(line(each.amount, end_to_end_id=each.end_to_end_id) for each in debits))
        return len(made)

    assert queries(20) == queries(2)
