from datetime import date

import pytest

from billing.reports import due
from metering.vocabulary import Register
from tests import factories as make

pytestmark = pytest.mark.django_db

JUNE = ("2026-06-01", "2026-06-30")


def lacking():
    return list(due.contracts_lacking_readings(date(2026, 7, 5)))


def deadlines(today):
    return {each.contract_id: (each.read_on, each.day) for each in due.deadlines_near(today)}


@pytest.mark.parametrize(
    ("delivered", "is_listed"),
    [((), True), ([Register.CONSUMPTION], True), ([Register.CONSUMPTION, Register.COMMUNITY], False)],
)
def test_a_member_of_a_community_lacks_readings_until_both_series_are_there(delivered, is_listed):
    member = make.make_electricity_contract("2026-06-01", community="local")
    for register in delivered:
        make.add_series(member, *JUNE, 1, register=register)
    assert lacking() == [member] * is_listed


@pytest.mark.parametrize(("register", "is_listed"), [(Register.CONSUMPTION, True), (Register.FEED_IN, False)])
def test_a_plant_that_injects_needs_its_feed_in(register, is_listed):
    plant = make.make_electricity_contract(
        "2026-06-01", tariff="injection", contracted_capacity=10, billed_from_intervals=True
    )
    make.add_series(plant, *JUNE, 1, register=register)
    assert lacking() == [plant] * is_listed


def test_a_held_interval_contract_has_its_deadline():
    plant = make.make_plant()
    make.draft_month("2020-01")
    assert deadlines(date(2020, 3, 5)) == {plant.pk: (date(2020, 1, 31), date(2020, 3, 13))}


def test_the_deadline_stays_with_the_earliest_month_that_has_no_invoice():
    plant = make.make_plant()
    make.add_series(plant, "2020-01-01", "2020-01-31", 10)
    make.issue_month("2020-01")
    make.draft_month("2020-03")
    assert deadlines(date(2020, 4, 5))[plant.pk][0] == date(2020, 2, 29)


def test_a_contract_that_is_held_for_a_gap_in_its_terms_has_the_deadline_of_the_days_before():
    plant = make.make_contract()
    make.add_terms(plant, last_day="2020-01-31", tariff="load-metered", contracted_capacity=1000)
    make.draft_month("2020-01")
    assert deadlines(date(2020, 3, 5))[plant.pk][0] == date(2020, 1, 31)


def test_the_deadline_goes_once_the_month_is_billed():
    plant = make.make_plant()
    make.draft_month("2020-01")
    make.add_series(plant, "2020-01-01", "2020-01-31", 10)
    make.issue_month("2020-01")
    assert deadlines(date(2020, 3, 5)) == {}


def test_a_reading_starts_no_deadline_where_intervals_are_billed():
    _, meter = make.make_household(billed_from_intervals=True)
    make.add_reading(meter, "2020-03-31", 100)
    assert deadlines(date(2020, 6, 1)) == {}
