import pytest

from core.refusals import Refusal

pytestmark = pytest.mark.django_db


def customer(positions, hours=24):
    """It nominates 700 in and 200 out each hour, and its account moves by 500 plus that hour's position."""
    change = [500 + positions.get(hour, 0) for hour in range(hours)]
    return {"nominated_in": [700] * hours, "nominated_out": [200] * hours, "actual_change": change}


def storage(*customers, point="storage-7-fields", first_day="2021-06-01", last_day=None):
    days = {"first_day": first_day, "last_day": last_day or first_day}
    return {"kind": "storage", "point": point, "customers": list(customers)} | days


def line_amounts(result):
    return [line["amount"] for line in result["lines"]]


@pytest.mark.parametrize(
    ("point", "day", "expected"),
    [
        ("storage-7-fields", "2021-06-01", ["77.00", "54.00"]),
        ("storage-mab", "2021-06-01", ["22.00", "46.00"]),
        ("storage", "2021-06-01", ["77.00", "54.00"]),
        ("storage-7-fields", "2015-02-01", ["102.00", "84.00"]),
        ("storage-mab", "2016-06-01", ["22.00", "38.00"]),
    ],
)
def test_a_day_pays_for_its_lowest_and_its_highest_position(quote, point, day, expected):
    account = customer({1: -10_000, 2: -9000, 3: 20_000, 4: 5000})
    assert line_amounts(quote(storage(account, point=point, first_day=day))) == expected


def test_customers_do_not_offset_each_other(quote):
    assert line_amounts(quote(storage(customer({1: -10_000}), customer({1: 10_000})))) == ["77.00", "27.00"]


@pytest.mark.parametrize(
    ("first_day", "last_day", "hours"), [("2021-03-27", "2021-03-28", 23), ("2021-10-30", "2021-10-31", 25)]
)
def test_days_end_at_six_when_the_clocks_change(quote, first_day, last_day, hours):
    account = customer({hours - 1: -10_000, hours: -10_000}, hours + 24)
    assert line_amounts(quote(storage(account, first_day=first_day, last_day=last_day))) == ["154.00"]


def test_an_account_that_moves_as_nominated_costs_nothing(quote):
    assert quote(storage(customer({})))["net"] == "0.00"


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"first_day": "2020-06-01"}, "no-tariff"),
        ({"first_day": "2015-01-31"}, "no-tariff"),
        ({"first_day": "2021-10-30"}, "invalid-input"),
        ({"point": "baumgarten"}, "invalid-input"),
    ],
)
def test_refusals(quote, fields, code):
    with pytest.raises(Refusal) as refusal:
        quote(storage(customer({0: -1}), **fields))
    assert refusal.value.code == code
