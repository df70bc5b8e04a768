"""An invoice is only cancelled, and a later run bills its days again. Credit is not set off by itself."""

import pytest

from billing.documents.payment import amount_asked
from billing.models import AccountSettings
from tests import factories as make
from tests.billing.receivables.accounts import open_items


@pytest.fixture
def meter():
    contract, meter = make.make_household()
    AccountSettings.objects.create(operator=contract.metering_point.operator, sets_off_credit=False)
    make.add_reading(meter, "2020-01-31", 500)
    return meter


@pytest.mark.parametrize("order", [1, -1], ids=["paid first", "cancelled first"])
def test_what_was_paid_for_it_is_not_asked_for_again(meter, order):
    (invoice,) = make.issue_month("2020-01")
    steps = [
        lambda: make.pay(invoice.gross, invoice.number, on="2020-02-12"),
        lambda: make.correct(invoice, manner="cancel-only", today="2020-02-12"),
    ]
    for step in steps[::order]:
        step()
    (again,) = make.issue_month("2020-02")
    assert (amount_asked(again), open_items()) == (0, [])


def test_its_money_does_not_go_to_an_invoice_for_other_days(meter):
    (invoice,) = make.issue_month("2020-01")
    make.pay(invoice.gross + 5, invoice.number, on="2020-02-12")
    make.correct(invoice, manner="always", today="2020-02-12")
    make.add_reading(meter, "2020-02-29", 900)
    (later,) = make.issue_month("2020-02")
    assert open_items() == [("payment", -5), ("invoice", later.gross)]
