"""Part payments and their money, through real runs and corrections."""

from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from billing.documents import invoice_pdf
from billing.documents.payment import invoice_request
from billing.models import AccountSettings, Invoice, Posting
from billing.receivables.ledger.adjusting import write_off
from core.i18n import say
from tests import factories as make
from tests.billing.reading import standing


@pytest.fixture
def household():
    """It has been invoiced 108.00 for each of January and February 2020."""
    contract, meter = make.make_household(
        customer=make.make_customer(language="en"), part_payments=True, part_payment=90
    )
    AccountSettings.objects.create(operator=contract.metering_point.operator, sets_off_credit=False)
    for month in ("2020-01", "2020-02"):
        make.issue_month(month)
    return contract, meter


def test_page_one_of_a_yearly_invoice_asks_for_the_charges_when_no_part_payment_was_paid(household):
    make.add_reading(household[1], "2020-03-31", 500)
    (yearly,) = make.issue_month("2020-03")
    page = " ".join(PdfReader(BytesIO(invoice_pdf(yearly))).pages[0].extract_text().split())
    assert yearly.gross < 0
    assert (f"Please pay {yearly.gross + 216} €" in page, "credit" in page) == (True, False)


def test_part_payments_that_were_written_off_do_not_come_back_as_a_credit(household):
    write_off(list(Posting.objects.all()), reason="Uneinbringlich", today=date(2020, 3, 20))
    make.add_reading(household[1], "2020-03-31", 500)
    (yearly,) = make.issue_month("2020-03")
    written_off = Posting.objects.filter(kind="write-off", sequels=None)
    assert not Posting.objects.exclude(open_amount=0).exists()
    assert -sum(each.amount for each in written_off) == yearly.gross + 216
    assert "credit" not in say(invoice_request(yearly))


def test_money_stays_with_its_month_when_several_part_payments_are_replaced(household):
    january, february = standing()
    make.pay(108, february.number, on="2020-03-10")
    make.correct(january, february, manner="always")
    assert [(each.first_day.month, each.open_amount) for each in standing()] == [(1, 108), (2, 0)]


def test_money_for_a_deducted_part_payment_goes_to_the_new_yearly_invoice(household):
    for each in standing():
        make.pay(108, each.number, on="2020-03-10")
    make.add_reading(household[1], "2020-03-31", 50_000)
    (yearly,) = make.issue_month("2020-03")
    make.correct(standing()[0], manner="always")
    assert list(Invoice.objects.exclude(open_amount=0).values_list("open_amount", flat=True)) == [yearly.gross]
