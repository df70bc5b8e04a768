"""Payment lists and the API. The files are made up, and follow what banks' exports look like."""

import json
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import CollectiveStatement, Invoice, Payment
from billing.resources import PaymentResource
from tests import factories as make
from tests.billing.receivables.ledger.books import START, Books, open_on
from tests.clients import client_for, faults, results, send
from tests.files import load, refusal
from tests.needs import SHARED, shared_file

EXPECTED = SHARED / "faults" / "expected.json"
CASES = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {"pay_": {}}
HEADER = "Buchungsdatum;Betrag;Verwendungszweck"


@pytest.fixture
def accounts(db):
    operator = make.make_operator(invoice_prefix="MN")
    operator.code = "MN"
    operator.save()
    payers = [make.make_customer() for _ in range(3)]
    for payer, code in zip(payers, ("1001", "1002", "1003"), strict=True):
        payer.code = code
        payer.save()
    found = [Books(operator=operator, payer=payer) for payer in payers]
    for books, gross in zip(found, ("371.40", "410.88", "450.34"), strict=True):
        books.invoice = books.bill(gross)
    return found


def post(books, *payments):
    body = {"payments": [{"day": "2026-10-15", "amount": "54.00"} | each for each in payments]}
    return send(client_for(books.operator), "payments/", body)


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith("pay_")])
def test_a_file_that_went_wrong_comes_out_right(accounts, name):
    wanted = CASES[name]
    for each in filter(None, [wanted.get("after"), name, name]):
        PaymentResource().import_file(shared_file("faults", each).read_bytes())
    found = dict(Invoice.objects.filter(number__in=wanted["open"]).values_list("number", "open_amount"))
    assert found == {number: Decimal(amount) for number, amount in wanted["open"].items()}
    assert not Payment.objects.exclude(unassigned=0).exists()
    assert "payments" not in wanted or Payment.objects.count() == wanted["payments"]


def test_a_bank_id_that_comes_again_is_named(accounts):
    load(PaymentResource, f"{HEADER};bank_id", "15.10.2026;150,00;MN-2026-000001;TX-0001")
    (resource := PaymentResource()).import_file(f"{HEADER};bank_id\n16.10.2026;150,00;Anders;TX-0001".encode())
    assert "TX-0001 is booked already" in str(resource.warnings[0])


def test_a_bank_id_that_comes_again_for_another_payer_is_refused(accounts):
    load(PaymentResource, f"{HEADER};bank_id", "15.10.2026;150,00;MN-2026-000001;TX1")
    row = "15.10.2026;150,00;Strom;TX1;MN-2026-000002"
    assert "TX1 is booked already" in refusal(PaymentResource, f"{HEADER};bank_id;Rechnung", row)


def test_a_bank_id_whose_text_names_another_payer_is_refused(accounts):
    post(accounts[0], {"reference": "MN-2026-000001", "bank_id": "TX1"})
    assert list(faults(post(accounts[0], {"reference": "MN-2026-000002", "bank_id": "TX1"}))) == ["payments.0.bank_id"]


def test_two_operators_banks_may_give_the_same_id(accounts):
    invoice = Books(operator=make.make_operator(invoice_prefix="XY")).bill(54)
    for number in ("MN-2026-000001", invoice.number):
        load(PaymentResource, f"{HEADER};bank_id", f"15.10.2026;54,00;{number};20261015-0001")
    assert open_on(invoice) == [0]


@pytest.mark.parametrize("counter", ["b", "0002", "NOTPROVIDED"])
def test_a_counter_in_place_of_a_bank_id_holds_only_within_its_day(accounts, counter):
    rows = [f"15.{month}.2026;54,00;MN-2026-000001;{counter}" for month in (10, 11)]
    assert load(PaymentResource, f"{HEADER};bank_id", *rows) == {"new": 2}


@pytest.mark.parametrize("order", [1, -1])
def test_a_payment_with_and_without_its_invoice_is_one(accounts, order):
    rows = ["15.10.2026;54,00;Strom;MN-2026-000001", "15.10.2026;54,00;Strom;"][::order]
    for row in rows:
        load(PaymentResource, f"{HEADER};Rechnung", row)
    assert (Payment.objects.count(), open_on(accounts[0].invoice)) == (1, [Decimal("317.40")])


def test_equal_payments_for_two_payers_invoices_are_two(accounts):
    rows = [f"15.10.2026;54,00;Strom;MN-2026-00000{number}" for number in (1, 2)]
    assert load(PaymentResource, f"{HEADER};Rechnung", *rows) == {"new": 2}


def test_another_currency_is_refused_with_its_row(accounts):
    assert "Row 2: The amount is in CHF" in refusal(PaymentResource, f"{HEADER};Währung", "15.10.2026;5,00;x;CHF")


def test_a_list_with_a_column_for_the_direction_is_not_read_as_all_money_in(accounts):
    assert "Unknown columns: Soll/Haben" in refusal(PaymentResource, f"{HEADER};Soll/Haben", "15.10.2026;5,00;x;S")


def test_a_bad_row_keeps_its_number_although_rows_are_sorted(accounts):
    assert "Row 3" in refusal(PaymentResource, HEADER, "16.10.2026;5,00;a", "15.10.2026;fünf;b")


@pytest.mark.parametrize("together", [True, False])
def test_the_api_keeps_two_payers_with_the_same_text_apart(db, together):
    first = Books()
    second = first.neighbour()
    for books in (first, second):
        make.make_contract("2026-01-01", point=make.make_point(operator=books.operator), customer=books.payer)
    invoices, given = [first.bill(54), second.bill(54)], [{"payer": each.payer.code} for each in (first, second)]
    for batch in [given] if together else zip(given):
        post(first, *batch)
    assert open_on(*invoices) == [0, 0]


@pytest.mark.parametrize("change", [{"day": "2026-10-16"}, {"reference": "Anders"}, {"invoice": "MN-2026-000001"}])
def test_the_api_books_one_bank_id_once(accounts, change):
    payment = {"reference": "MN-2026-000001", "bank_id": "TX-0001"}
    assert [post(accounts[0], each).json()["added"] for each in (payment, payment | change)] == [1, 0]


def test_the_api_settles_a_statement_by_its_reference_alone(db):
    books = Books(payer=make.make_supplier())
    invoices = books.bill(30, 24)
    post(books, {"reference": CollectiveStatement.objects.get().reference})
    assert open_on(*invoices) == [0, 0]


def test_the_api_books_by_day_and_answers_in_the_requests_order(accounts):
    named = {"reference": "MN-2026-000001"}
    answer = post(accounts[0], named | {"day": "2026-10-19", "amount": "-54"}, named).json()["payments"]
    assert [each["allocations"][0]["amount"] for each in answer] == ["-54.00", "54.00"]


def test_the_api_names_the_payment_that_is_in_the_future(accounts):
    assert list(faults(post(accounts[0], {"day": "2062-10-15"}, {}))) == ["payments.0.day"]


def test_the_api_lists_what_is_open_now_and_on_a_past_day(accounts):
    books = accounts[0]
    post(books, {"amount": "400", "reference": books.invoice.number})
    now, then = (results(client_for(books.payer), "open-items/", **query) for query in ({}, {"day": START}))
    assert [(each["kind"], each["open_amount"]) for each in now] == [("payment", "-28.60")]
    assert [(each["invoice"], each["open_amount"]) for each in then] == [(str(books.invoice.uuid), "371.40")]


def test_a_further_row_costs_few_queries(accounts):
    def queries(count):
        with CaptureQueriesContext(connection) as made:
            load(PaymentResource, HEADER, *(f"15.10.2026;{count},{cents:02};MN-2026-000001" for cents in range(count)))
        return len(made)

    assert queries(12) - queries(2) <= 10 * 8
