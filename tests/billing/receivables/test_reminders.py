import pytest

from billing.models import AccountSettings, Reminder
from billing.receivables.matching import remove_payment
from billing.receivables.reminders import start_reminding
from core.admin.display import admin_url, record_url
from tariffs.models import Fee
from tests import factories as make
from tests.billing.reading import amounts
from tests.billing.receivables.accounts import bill
from tests.browsing import text_of


@pytest.fixture
def contract():
    contract = make.make_household(point=make.make_point(area="tyrol"))[0]
    AccountSettings.objects.create(operator=contract.metering_point.operator, sets_off_credit=False)
    bill(contract, 120, 240)
    return contract


def remind(today, **options):
    make.work(start_reminding(today=make.day(today), **options))
    return [(each.stage, str(each.due_date), each.amount) for each in Reminder.objects.filter(day=today)]


def test_three_reminders_give_two_weeks_each_and_cost_their_ordained_fees(contract, clerk):
    assert remind("2020-02-19") == []
    assert remind("2020-02-20") == remind("2020-02-20") == [(1, "2020-03-05", 120)]
    assert remind("2020-03-05") == []
    make.pay(20, Reminder.objects.get().reference)
    assert remind("2020-03-20") == [(2, "2020-04-03", 340)]
    assert remind("2020-04-04") == [(3, "2020-04-18", 340)]
    (fees,) = make.issue_month("2020-04")
    assert (amounts(fees), fees.vat) == ({"service": "6.50"}, 0)
    assert clerk.get(record_url(Reminder.objects.first(), "pdf")).getvalue().startswith(b"%PDF")


def test_no_reminder_goes_to_someone_in_credit_or_with_a_guessed_fee(contract, clerk):
    make.amend_version("gas-2026", lambda draft: Fee.objects.filter(version=draft).delete())
    assert "No published" in text_of(clerk.get(admin_url(Reminder, "add")))
    assert remind("2022-01-10") == []
    payment = make.pay(500, "MN-2020-000001")
    assert remind("2022-01-10", without_unknown_fees=True) == []
    remove_payment(payment)
    assert remind("2022-01-10", without_unknown_fees=True) == [(1, "2022-01-24", 360)]
