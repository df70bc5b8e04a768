"""What an invoice asks for, given its payer's account on the day of issue."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from billing.documents.payment import invoice_request, invoice_transfer
from billing.models import AccountSettings, BilledPartPayment, CollectiveStatement, Deduction, Invoice, Mandate
from billing.receivables.ledger.invoices import issue_invoices
from billing.receivables.letters import statement_pdf
from core.i18n import say
from tests import factories as make
from tests.billing.receivables.ledger.books import START, Books

both_settings = pytest.mark.parametrize("sets_off", [True, False])
IBAN, CREDITOR_ID = "AT180000000000000000", "AT00ZZZ00000000000"


def request(invoice):
    return say(invoice_request(invoice)).replace("\xa0", " ")


def yearly_invoice(books, gross, *, paid=0):
    """It deducts nine part payments of 108.00."""
    contract, drafts = make.make_contract("2025-01-01"), [books.draft(108, kind="part-payment") for _ in range(9)]
    claims = [
        BilledPartPayment.objects.create(invoice=draft, contract=contract, month=date(2026, month, 1), net=90)
        for month, draft in enumerate(drafts, 1)
    ]
    issue_invoices(drafts, START)
    for draft in drafts[:paid]:
        books.pay(108, draft.number)
    yearly = books.draft(Decimal(gross) - 9 * 108)
    Deduction.objects.bulk_create(Deduction(invoice=yearly, part_payment=claim) for claim in claims)
    issue_invoices([yearly], START)
    return Invoice.objects.get(pk=yearly.pk)


def give_mandate(books):
    AccountSettings.objects.filter(operator=books.operator).update(creditor_id=CREDITOR_ID)
    Mandate.objects.create(operator=books.operator, payer=books.payer, reference="M-1", iban=IBAN, signed_on=START)


@both_settings
def test_a_correction_after_a_refund_asks_for_what_is_owed(sets_off):
    books = Books(sets_off=sets_off)
    books.pay("472.38", (first := books.bill("472.38")).number)
    second = books.correct(first, "337.04")
    books.pay("-135.34", second.number)
    third = books.correct(second, "445.31")
    assert "Please pay 108.27 €" in request(third)
    assert books.open_items() == [("invoice", invoice_transfer(third).amount)]


def test_an_invoice_that_was_corrected_to_a_credit_and_back_does_not_ask_twice(by_hand):
    by_hand.pay(100, (first := by_hand.bill(100)).number)
    assert "Please pay 20.00 €" in request(by_hand.correct(by_hand.correct(first, -10), 120))


def test_a_correction_down_tells_the_credit_that_it_leaves(books):
    books.pay("472.38", (first := books.bill("472.38")).number)
    assert "you have a credit of 135.34 €" in request(books.correct(first, "337.04"))


def test_the_replacement_of_a_refunded_credit_note_asks_for_the_refund_back(books):
    books.pay(-50, (note := books.bill(-50)).number)
    assert invoice_transfer(books.correct(note, 20)).amount == 70


@both_settings
@pytest.mark.parametrize(("gross", "paid", "owed"), [("268.93", 0, "268.93"), ("1000", 7, "244.00")])
def test_a_yearly_invoice_asks_for_its_unpaid_part_payments(sets_off, gross, paid, owed):
    yearly = yearly_invoice(Books(sets_off=sets_off), gross, paid=paid)
    assert (f"Please pay {owed} €" in request(yearly), invoice_transfer(yearly).amount) == (True, Decimal(owed))


@both_settings
def test_paying_what_a_yearly_invoice_asks_for_leaves_nothing_open(sets_off):
    yearly = yearly_invoice(books := Books(sets_off=sets_off), "268.93")
    books.pay("268.93", yearly.number)
    assert books.open_items() == []


def test_a_yearly_invoice_whose_part_payments_are_paid_tells_the_credit(books):
    assert request(yearly_invoice(books, "268.93", paid=9)) == "You have a credit of 703.07 €. There is nothing to pay."


def test_a_credit_note_beside_older_debts_tells_the_balance(by_hand):
    by_hand.bill(100)
    assert "you still owe 70.00 €" in request(by_hand.bill(-30))


def test_an_invoice_asks_only_for_what_the_credit_leaves(books):
    books.pay(30)
    assert request(books.bill(100)).startswith("Your credit settles 30.00 € of it. Please pay 70.00 €")


def test_what_an_invoice_asks_for_stays_when_it_is_paid(books):
    before = request(invoice := books.bill(100))
    books.pay(100, invoice.number)
    assert request(Invoice.objects.get(pk=invoice.pk)) == before


def test_an_invoice_under_a_mandate_announces_the_debit_and_has_no_qr_code(books):
    give_mandate(books)
    invoice = books.bill(100)
    assert request(invoice).startswith("We will debit 100.00 € from your account on 2026-10-15")
    assert invoice_transfer(invoice) is None


def test_a_statement_under_a_mandate_announces_the_debit():
    give_mandate(books := Books(payer=make.make_supplier(language="en")))
    books.bill(100, 20)
    page = PdfReader(BytesIO(statement_pdf(CollectiveStatement.objects.get()))).pages[0].extract_text()
    assert ("We will debit 120.00" in page, "Please pay" in page) == (True, False)


def test_a_statement_tells_the_credit_that_a_correction_has_left():
    books = Books(payer=make.make_supplier(language="en"))
    books.pay(100, (invoice := books.bill(100)).number)
    books.correct(invoice, 70)
    page = PdfReader(BytesIO(statement_pdf(CollectiveStatement.objects.get()))).pages[0].extract_text()
    assert "you have a credit of 30.00" in page
