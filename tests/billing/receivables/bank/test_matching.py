from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import AccountSettings, BankTransaction, CollectiveStatement, Invoice, Mandate, Payment, Posting
from billing.receivables.bank.jobs import match_again, match_due
from tests import factories as make
from tests.billing.receivables.accounts import bill, make_account, still_open
from tests.billing.receivables.bank.statements import (
    ANNA,
    TODAY,
    balance_of,
    camt,
    causes,
    csv,
    load,
    open_by_number,
    operator,
    owing,
    paid,
    single,
)


@pytest.fixture
def anna(db):
    return owing(("ALT-001", 54), ("ALT-002", 46), code="1001")


@pytest.fixture
def bert(db):
    return owing(("ALT-003", 70), code="K00002")


def sign(payer, iban=ANNA):
    Mandate.objects.create(operator=operator(), payer=payer, reference=f"M{payer.pk}", iban=iban, signed_on=TODAY)


def test_the_end_to_end_id_may_name_the_item(anna):
    load(camt(single(15, "46.00", "Strom", key="ALT-002")))
    assert open_by_number() == {"ALT-001": 54}


@pytest.mark.parametrize("text", ["Kundennummer 1001", "Kd.Nr.: 1001, Strom", "KdNr1001"])
def test_a_labelled_customer_number_pays_the_item_of_that_amount(anna, text):
    load(csv((15, "46,00", text)))
    assert open_by_number() == {"ALT-001": 54}


def test_a_distinctive_customer_number_needs_no_label(bert):
    load(csv((15, "10,00", "Strom k00002")))
    assert paid() == [(bert, 10)]


def test_a_short_bare_number_waits(anna):
    load(csv((15, "54,00", "Musterweg 1, 1001 Musterstadt")))
    assert causes() == ["unknown"]


def test_another_operators_customer_is_not_taken():
    make.make_customer(code="K00009")
    assert load(csv((15, "54,00", "Kundennummer K00009"))) == ["waiting"]


@pytest.mark.parametrize("row", [("ALT-001 ALT-003",), ("ALT-001 K00002",), ("ALT-001", "", ANNA)])
def test_conflicting_clues_wait(anna, bert, row):
    sign(bert)
    load(csv((15, "70,00", *row)))
    assert causes() == ["conflict"]


def test_another_operators_invoice_is_a_conflict(bert):
    bill(make_account(operator=make.make_operator(invoice_prefix="XY")), 120)
    load(csv((15, "120,00", "XY-2020-000001 K00002")))
    assert causes() == ["conflict"]


def test_a_metering_point_pays_its_own_invoice():
    operator()
    contract = make_account()
    bill(contract, 120, 60)
    code = contract.metering_point.code
    load(csv((15, "60,00", f"ZP {code[:2]}.{code[2:8]}.{code[8:13]}.{code[13:20]} {code[20:]}")))
    assert still_open() == [120, 0]


@pytest.mark.parametrize(("amount", "state"), [("46,00", "booked"), ("100,00", "booked"), ("45,00", "waiting")])
def test_a_known_iban_needs_an_items_amount_or_the_balance(anna, amount, state):
    sign(anna)
    assert load(csv((15, amount, "Strom", "", ANNA))) == [state]


def test_an_iban_is_learnt_and_an_item_is_taken_once(anna):
    rows = [(16, "46,00", "Strom", "", ANNA)] * 2
    assert load(csv(*rows, (15, "54,00", "ALT-001", "", ANNA))) == ["booked", "waiting", "booked"]


def test_an_iban_that_pays_for_two_payers_with_that_amount_waits(anna):
    for payer in (anna, owing(("ALT-009", 54))):
        sign(payer)
    load(csv((15, "54,00", "Strom", "", ANNA)))
    assert causes() == ["conflict"]


class TestSuppliers:
    @pytest.fixture(autouse=True)
    def supplier(self, db):
        """Its statements come to 180 and 36."""
        operator()
        supplier = make.make_supplier(ec_number="AT000001")
        terms = {"supplier": supplier, "payer": "supplier"}
        contracts = [make.make_household(point=make.make_point(area="tyrol"), **terms)[0] for _ in range(2)]
        for month, prices in ((1, (100, 50)), (2, (20, 10))):
            for contract, price in zip(contracts, prices, strict=True):
                make.add_charge(contract, "gas-admission", f"2020-0{month}-05", price=price)
            make.issue_month(f"2020-0{month}")
        assert (CollectiveStatement.objects.count(), Invoice.objects.filter(recipient=supplier).count()) == (2, 4)

    @pytest.mark.parametrize(
        ("amount", "text", "left"),
        [
            ("36,00", "DEREG-AVIS-20261015-AT000001-2020000001", [120, 60, 0, 0]),
            ("130,00", "DEREG-AVIS-2026 1015-AT000001-77", [0, 50, 24, 12]),
            ("10,00", "DEREG-EINZELZAHLUNG-AT000001-002020000003", [120, 60, 14, 12]),
            ("10,00", "DEREG-EINZELZAH LUNG-AT000001-20200 00004", [120, 60, 24, 2]),
            ("60,00", "DEREG-EINZELZAHLUNG-AT000001-5", [120, 0, 24, 12]),
            ("36,00", "DEREG-AVIS-20261015-AT000002-1", [120, 60, 24, 12]),
        ],
    )
    def test_a_transfer_goes_where_its_text_says(self, amount, text, left):
        load(csv((15, amount, text)))
        assert still_open() == left


def test_a_return_above_its_payment_reopens_the_item(anna):
    load(csv((19, "-46,00", "Rücklastschrift ALT-002"), (15, "46,00", "ALT-002")))
    assert (open_by_number(), causes()) == ({"ALT-001": 54, "ALT-002": 46}, [])


def test_a_return_waits_for_a_payment_that_is_imported_later(anna):
    load(csv((19, "-46,00", "Rücklastschrift ALT-002")))
    assert causes() == ["no-payment"]
    load(csv((15, "46,00", "ALT-002")))
    assert (causes(), balance_of(anna)) == ([], 100)


def test_a_payment_comes_back_only_once(anna):
    back = "-46,00", "Rücklastschrift ALT-002"
    assert load(csv((15, "46,00", "ALT-002"), (19, *back), (20, *back))) == ["booked", "booked", "waiting"]


@pytest.mark.parametrize(("passes_on", "owed"), [(True, 103), (False, 100)])
def test_a_returns_fee_follows_the_settings(anna, passes_on, owed):
    AccountSettings.objects.update_or_create(operator=operator(), defaults={"passes_on_bank_fees": passes_on})
    load(camt(single(15, "46.00", "ALT-002", key="E-1"), single(19, "-49.00", key="E-1", returned="AM04", of="46.00")))
    assert (balance_of(anna), Posting.objects.get(kind="return").text) == (owed, "AM04")


def test_money_out_is_a_refund_only_of_credit(anna):
    row = "-30,00", "Kundennummer 1001"
    assert load(csv((14, *row), (15, "130,00", "ALT-001 ALT-002"), (16, *row))) == ["waiting", "booked", "booked"]
    assert (causes(), balance_of(anna), Posting.objects.filter(kind="refund").count()) == (["money-out"], 0, 1)


def test_a_future_transaction_is_booked_on_its_day(anna):
    load(csv((15, "54,00", "ALT-001")), today=date(2026, 10, 14))
    match_due(today=date(2026, 10, 14))
    assert (causes(), paid()) == (["future"], [])
    match_due(today=date(2026, 10, 15))
    assert paid() == [(anna, 54)]


def test_a_transaction_is_matched_again_once_its_item_exists():
    load(csv((15, "54,00", "ALT-001")))
    payer = owing(("ALT-001", 54))
    match_again(BankTransaction.objects.all(), today=TODAY)
    assert paid() == [(payer, 54)]


class TestEnteredByHand:
    def test_it_is_linked_once(self, anna):
        payment = make.pay(54, "Überweisung", on="2026-10-15", payer=anna, operator=operator())
        load(csv(*[(15, "54,00", "ALT-001")] * 2))
        assert (payment.bank_links.count(), Payment.objects.count()) == (1, 2)

    def test_its_bank_id_is_enough(self, anna):
        make.pay(54, "ALT-001", on="2026-10-05", bank_id="TX-1")
        assert (load(csv((15, "54,00", "Strom", "", "", "TX-1"))), len(paid())) == (["booked"], 1)

    def test_another_day_waits(self, anna):
        make.pay(54, "ALT-001", on="2026-10-13")
        load(csv((15, "54,00", "ALT-001")))
        assert causes() == ["entered"]

    def test_one_for_another_item_is_another_payment(self, anna):
        make.pay(40, "ALT-002", on="2026-10-15")
        load(csv((15, "40,00", "ALT-001")))
        assert open_by_number() == {"ALT-001": 14, "ALT-002": 6}


def test_the_queries_do_not_grow_with_the_transactions():
    def queries(day, numbers):
        rows = []
        for number in numbers:
            owing((f"ALT-{number:03}", 50), (f"ALT-{number + 500}", 20), code=f"K{number:05}")
            rows += [(day, "50,00", f"ALT-{number:03}"), (day, "20,00", f"K{number:05}"), (day, "1,00", f"X{number}")]
        with CaptureQueriesContext(connection) as made:
            load(csv(*rows))
        return len(made)

    queries(1, range(1))
    assert queries(10, range(1, 2)) == queries(20, range(2, 12))
    assert sum(amount for _, amount in paid()) == Decimal(12 * 70)
