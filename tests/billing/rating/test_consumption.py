from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from billing.quotes import price_request
from core.clock import Commodity
from core.periods import ALWAYS
from core.refusals import InvalidInput, NoTariff
from metering.quantities import derive_state_factor, register_advance
from tariffs.book.figures import Table
from tariffs.models import CalorificDistrict
from tariffs.vocabulary import CalorificMethod
from tests.billing.rating.examples import HEATING, column, household

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("published", "kwh"),
    [("11.5362", "1131.000"), ("11.5363", "1153.630"), ("11.0838", "1131.000"), ("11.0837", "1108.370")],
)
def test_a_published_value_counts_only_beyond_two_percent(quote, published, kwh):
    request = household(last="2016-01-31", standard_volume_m3=100, published_calorific_values={"2016-01": published})
    assert column(quote(request), "energy", "quantity") == [kwh]


def test_a_volume_is_spread_by_the_profile_before_it_is_converted(book):
    book = replace(book, published_calorific_values={("east", "", date(2016, 1, 1)): Decimal(12)})
    result = price_request(household(standard_volume_m3=1000, monthly_profile=HEATING), book)
    assert column(result, "energy", "quantity") == ["11427.300"]  # 170 × 12 + 830 × 11.31


def test_an_operating_volume_takes_the_state_factor_and_its_market_areas_value(quote):
    result = quote(household(area="tyrol", operating_volume_m3=1000, state_factor="0.95"))
    assert column(result, "energy", "quantity") == ["10697.000"]


def test_the_district_method_takes_every_months_value_and_needs_it(book):
    CalorificDistrict.objects.create(code="north", name_de="Nord", name_en="North")
    book = replace(
        book,
        calorific_methods=Table([(Commodity.GAS, ALWAYS, CalorificMethod.DISTRICT)]),
        published_calorific_values={("", "north", date(2016, 1, 1)): Decimal("11.32")},
    )
    january = household(last="2016-01-31", standard_volume_m3=100)
    result = price_request(january | {"calorific_district": "north"}, book)
    assert column(result, "energy", "quantity") == ["1132.000"]
    assert "district North" in result["tables"][0]["rows"][0]
    with pytest.raises(NoTariff, match="North for 2016-02"):
        price_request(january | {"calorific_district": "north", "last_day": "2016-02-01"}, book)
    with pytest.raises(InvalidInput, match="calorific district"):
        price_request(january, book)


def test_the_state_factor_follows_the_gas_law():
    assert derive_state_factor(Decimal(0), Decimal("1013.25"), Decimal(0)) == 1
    assert derive_state_factor(Decimal(15), Decimal(990), Decimal(22)) == Decimal("0.9468")


@pytest.mark.parametrize(
    ("earlier", "later", "digits", "advance"),
    [(10, 25, None, 15), (99_990, 15, 5, 25), (99_990, 15, None, None), (500, 499, 5, None)],
)
def test_a_register_rolls_over_but_does_not_run_backwards(earlier, later, digits, advance):
    assert register_advance(Decimal(earlier), Decimal(later), digits) == advance
