import io
from decimal import Decimal

import openpyxl
import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db.models import Sum

from billing.models import Account, AccountSettings, CollectiveStatement, Invoice, InvoiceLine, Payment
from billing.receivables.matching import offset_credit, remove_payment
from billing.resources import PaymentResource
from core.admin.display import admin_url, record_url
from tests import factories as make
from tests.billing.reading import standing
from tests.billing.receivables.accounts import bill, still_open
from tests.browsing import submit, text_of
from tests.files import load


@pytest.fixture
def contract():
    contract = make.make_household(point=make.make_point(area="tyrol"))[0]
    AccountSettings.objects.create(operator=contract.metering_point.operator, sets_off_credit=False)
    bill(contract, 120, 240)
    return contract


@pytest.mark.parametrize(
    ("amount", "reference", "left", "unassigned"),
    [
        (120, "Rg. MN-2020-000001 Danke", [0, 240], 0),
        (100, "mn 2020 000002", [120, 140], 0),
        (150, "MN2020000001", [0, 240], 30),
        (300, "MN-2020-000002,MN-2020-000001", [0, 60], 0),
        (120, "MN-2020-0000011", [120, 240], 120),
        (120, "Gas", [120, 240], 120),
    ],
)
def test_a_payment_is_matched_by_its_reference(contract, amount, reference, left, unassigned):
    payment = make.pay(amount, reference)
    assert (still_open(), payment.unassigned) == (left, unassigned)
    with pytest.raises(ValidationError, match="stored already"):
        make.pay(amount, reference)
    remove_payment(payment)
    assert still_open() == [120, 240]


def test_a_number_that_two_issuers_have_used_is_not_guessed(contract):
    bill(make.make_household(point=make.make_point(operator=make.make_operator(invoice_prefix="MN")))[0], 120)
    assert make.pay(120, "MN-2020-000001").payer is None
    assert make.pay(120, "MN-2020-000001", operator=contract.metering_point.operator).payer == contract.customer


def test_credit_is_set_off_unless_it_was_paid_back_and_a_bounce_reopens(contract):
    make.pay(200, "MN-2020-000001")
    make.pay(-30, "MN-2020-000001")
    offset_credit(contract.customer)
    assert still_open() == [0, 190]
    make.pay(-100, "MN-2020-000001")
    assert still_open() == [100, 190]


def test_payments_follow_a_cancelled_invoice_to_its_replacement(contract):
    make.pay(50, "MN-2020-000001")
    make.correct(standing()[0], manner="always")
    make.pay(60, "MN-2020-000001")
    assert still_open() == [0, 240, 0, 10]


def test_a_clerk_imports_a_bank_file_and_assigns_what_is_left(contract, clerk):
    rows = ("Buchungsdatum;Betrag;Verwendungszweck", "1.3.2020;120,00;MN-2020-000001", "2.3.2020;250,00;<i>Gas")
    assert [load(PaymentResource, *rows) for _ in range(2)] == [{"new": 2}, {"skip": 2}]
    (unmatched,) = clerk.get(admin_url(Payment, matched="no")).context["cl"].result_list
    assert "Name the operator" in text_of(submit(clerk, record_url(unmatched), {"payer": contract.customer_id}))
    submit(clerk, record_url(unmatched), {"invoice": standing()[1].pk})
    assert (still_open(), load(PaymentResource, *rows)) == ([0, 0], {"skip": 2})
    assert "Balance -10.00" in text_of(clerk.get(record_url(Account(pk=contract.customer_id))))
    assert "10.00" in text_of(clerk.get(admin_url(Account)))
    assert b";-10,00" in clerk.get(admin_url(Account, "export")).getvalue()


def test_a_supplier_pays_its_statement_in_one_amount(clerk):
    supplier = make.make_supplier()
    for gross in (240, -60, 120):
        bill(make.make_household(point=make.make_point(area="tyrol"), supplier=supplier, payer="supplier")[0], gross)
    statement = CollectiveStatement.objects.get()
    assert "3 250.00 € 300.00" in text_of(clerk.get(record_url(statement)))
    assert [clerk.get(record_url(statement, page)).status_code for page in ("pdf", "xlsx")] == [200, 200]
    assert (make.pay(300, statement.reference).unassigned, still_open()) == (0, [0, 0, 0])


def test_the_journal_equals_the_invoices_by_component_and_rate(contract, clerk, tmp_path):
    contract, meter = make.make_household(customer=make.make_customer(name="=1+1"))
    make.add_reading(meter, "2020-02-29", 4321)
    make.add_charge(contract, "gas-last-reminder", "2020-02-01")
    make.correct(make.issue_month("2020-02")[-1], manner="always", today="2020-03-09")
    days = {"first_day": "2020-01-01", "last_day": "2020-12-31", "kind": "xlsx"}
    book = openpyxl.load_workbook(io.BytesIO(clerk.post(admin_url(Invoice, "journal"), days).getvalue()))
    totals = {(code, rate): Decimal(str(amount)) for _, code, _, rate, amount in list(book["Totals"].values)[1:]}
    lines = InvoiceLine.objects.order_by().values_list("component", "vat_percent").annotate(Sum("amount"))
    vat = {("vat", 20): sum(each.vat for each in Invoice.objects.all()), ("vat", 0): 0}
    assert totals == {(code, rate): round(amount, 2) for code, rate, amount in lines} | vat
    call_command("export_journal", "2020-03", tmp_path / "j.csv", stderr=io.StringIO())
    rows = [line.split(";") for line in (tmp_path / "j.csv").read_text("utf-8-sig").splitlines()[1:]]
    march = Invoice.objects.filter(issue_date__month=3)
    assert sum(Decimal(row[-1].replace(",", ".")) for row in rows) == sum(each.gross for each in march)
    assert "'=1+1" in rows[-1]
