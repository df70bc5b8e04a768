"""What reminders must say: ElWG § 34 for electricity, and the registered letter for gas too."""

from datetime import date, timedelta

import pytest

from billing.models import Reminder, StandingText
from billing.receivables.reminders import start_reminding
from core.models import Party
from tariffs.models import Fee
from tests import factories as make


def remind_three_times(first_day, **options):
    for stage in range(3):
        make.work(start_reminding(today=first_day + timedelta(days=15 * stage), **options))
    return [each.printed_data for each in Reminder.objects.order_by("stage")]


@pytest.fixture
def overdue(db):
    contract = make.make_electricity_contract("2026-01-01")
    make.add_reading(make.add_meter(contract, opening=0), "2026-03-31", 900)
    return make.issue_month("2026-03")[0]


@pytest.fixture
def letters(overdue):
    StandingText.objects.create(operator=overdue.issuer, topic="advice", text_de="Unsere Beratung")
    return remind_three_times(date(2026, 5, 1))


def test_each_names_the_rights_in_the_operators_words(letters):
    rights = ["Lieferantenwechsel", "Preisvergleich", "Ratenzahlung", "Grundversorgung", "Vorauszahlungszähler"]
    assert [[heading for heading, _ in each["information"]][:5] for each in letters] == [rights] * 3
    assert dict(letters[0]["information"])["Beratung"] == "Unsere Beratung"


def test_from_the_second_on_they_threaten_disconnection_and_name_its_cost(overdue):
    Party.objects.filter(pk=overdue.recipient_id).update(language="en")
    letters = remind_three_times(date(2026, 5, 1))
    cost = Fee.objects.filter(version__code="electricity-2026", item__code="electricity-disconnection").get().amount
    told = [" ".join(each["paragraphs"]) for each in letters]
    assert ["disconnected" in each and f"{cost:.2f}" in each for each in told] == [False, True, True]


def test_the_last_goes_by_registered_letter(letters):
    assert [each["dispatch"] for each in letters] == ["", "", "Einschreiben"]


def test_a_gas_reminder_names_no_rights_of_the_electricity_act(db):
    make.add_reading(make.make_household()[1], "2020-12-31", 15_000)
    make.issue_month("2020-12")
    letters = remind_three_times(date(2026, 2, 1), without_unknown_fees=True)
    assert [(each["information"], each["dispatch"]) for each in letters] == [([], ""), ([], ""), ([], "Einschreiben")]
