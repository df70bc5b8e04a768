from datetime import date

import pytest
from django.test import Client

from tariffs.models import FeeItem, OperatorPrice
from tests import factories as make
from tests.browsing import text_of
from tests.tariffs.versions import draft_of

QUARTER = {"area": "vienna", "first_day": "2020-01-01", "last_day": "2020-03-31", "energy": 30000, "profile": "heating"}


@pytest.fixture
def visitor(db):
    return Client(headers={"Accept-Language": "en"})


def test_a_price_sheet_shows_own_prices_by_their_days_and_otherwise_the_ceiling(visitor):
    operator, item = make.make_point().operator, FeeItem.objects.get(code="gas-diaphragm-g4")
    OperatorPrice.objects.create(operator=operator, item=item, amount=1, first_day=date(2020, 7, 1))
    page = text_of(visitor.get("/public/prices/mn/?version=gas-2020"))
    basis = "§ 15 Abs. 6 Z 1 GSNE-VO 2013 EUR a month"
    assert f"{item} (2020-01-01 – 2020-06-30) {basis} 1.35 €" in page
    assert f"{item} (2020-07-01 – 2020-12-31) {basis} 1.00 €" in page
    assert "Level 3, Vienna" in page
    assert "Styria" not in page


def test_only_published_versions_and_active_operators_are_shown(visitor):
    contract = make.make_electricity_contract("2026-01-01")
    draft_of("electricity-2026", 2027)
    assert text_of(visitor.get("/public/")) == f"Price sheets {contract.metering_point.operator}"
    assert "summer midday (SNAP) 01.04. – 30.09." in text_of(visitor.get("/public/prices/mn/?version=electricity-2026"))
    for path in ("mn/?version=draft", "mn/?version=gas-2020", "aggm/", "nobody/"):
        assert visitor.get(f"/public/prices/{path}").status_code == 404


def test_the_calculator_scales_the_bands_as_an_invoice_does(visitor):
    page = text_of(visitor.get("/public/bands/", QUARTER))
    assert "Sum 91 45.0000" in page  # 170 + 150 + 130 of 1,000
    assert "45 1 40,000 18,000 18,000" in page
    assert "45 2 80,000 36,000 12,000" in page
    _, meter = make.make_household(point=make.make_point(profile="heating"))
    make.add_reading(meter, "2020-03-31", 30000)
    (invoice,) = make.issue_month("2020-03")
    assert f"Sum {sum(line.amount for line in invoice.lines.exclude(component='levy'))} €" in page


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({"last_day": "2023-01-01"}, "at most 731 days"),
        ({"last_day": "2019-01-01"}, "cannot be before"),
        ({"last_day": "9999-12-31"}, "Enter a day within"),
        ({"first_day": "2019-12-01"}, "not available here"),
        ({"energy": "NaN"}, "Enter a number"),
        ({"energy": "1e99"}, "less than or equal"),
        ({"area": "atlantis"}, "Select a valid choice"),
    ],
)
def test_the_calculator_says_what_is_wrong(visitor, typed, error):
    assert error in text_of(visitor.get("/public/bands/", QUARTER | typed))
