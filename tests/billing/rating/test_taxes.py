from dataclasses import replace
from decimal import Decimal

import pytest

from billing.quotes import price_request
from billing.rating.lines import LevyScope, Line, Measure, Rated
from billing.rating.pricing import add_taxes
from billing.rating.taxes import TaxStatus
from billing.rating.vocabulary import Unit
from core.clock import Commodity
from core.periods import ALWAYS
from core.text import Text
from tariffs.book import LevyRule
from tariffs.book.figures import Table
from tariffs.vocabulary import Component, LevyBase
from tests.billing.rating.examples import column, days, household, rated_amounts

pytestmark = pytest.mark.django_db

GAS_LEVY = "natural-gas-levy"
HOME = household(standard_volume_m3=1000)  # 201.02 for energy and 36.00 flat


class HundredADay:
    def __init__(self, period):
        self.period = period

    def scopes(self, base):
        return [(self.period, LevyScope())]

    def measures(self, base, days):
        yield Measure(days, Decimal(100 * days.days), Unit.STANDARD_M3)


def taxed(book, period, **status):
    """590 EUR of network charges, and 100 Nm³ a day."""
    line = Line(
        component=Component.ENERGY,
        description=Text("Energy"),
        period=period,
        quantity=Decimal(590),
        unit=Unit.KWH,
        rate=Decimal(1),
        legal_basis="",
    )
    rated = Rated([line], levy_bases=HundredADay(period))
    return add_taxes(rated, commodity=Commodity.GAS, status=TaxStatus(**status), book=book)


def totals(result):
    return result["net"], result["vat"], result["gross"]


def test_vat_is_due_once_on_charges_and_levy(quote):
    result = quote(HOME)
    assert column(result, "levy") == ["66.00"]
    assert totals(result) == ("303.02", "60.60", "363.62")


def test_vat_is_not_rounded_line_by_line(quote):
    assert quote(HOME | {"charges": [{"item": "gas-admission", "price": "0.02"}] * 5})["vat"] == "60.62"


def test_energy_is_converted_back_for_the_gas_levy(quote):
    assert column(quote(household(energy_kwh=11_310)), "levy") == ["66.00"]


def test_viennas_levy_is_on_utilisation_and_metering_inside_the_municipality(quote):
    request = HOME | {"equipment": [{"item": "gas-diaphragm-g4"}], "charges": [{"item": "gas-disconnection"}]}
    assert column(quote(request | {"municipality": "vienna"}), "levy") == ["66.00", "15.19"]
    assert column(quote(request), "levy") == ["66.00"]
    assert any("municipality" in notice for notice in quote(request)["notices"])


@pytest.mark.parametrize(
    ("first", "last", "amounts"),
    [("2022-04-01", "2022-05-31", ["198.00", "37.08"]), ("2024-12-31", "2025-01-01", ["1.20", "6.60"])],
)
def test_the_gas_levy_is_split_where_its_rate_changes(book, first, last, amounts):
    assert rated_amounts(taxed(book, days(first, last)), "levy") == amounts


def test_viennas_levy_rises_in_march_2026(book):
    priced = taxed(book, days("2026-02-01", "2026-03-31"), municipality="vienna", exemptions={GAS_LEVY: [ALWAYS]})
    assert rated_amounts(priced, "levy") == ["16.80", "21.70"]


def test_an_exemption_holds_for_its_days_only(book):
    priced = taxed(book, days("2016-01-01", "2016-01-31"), exemptions={GAS_LEVY: [days("2016-01-11", "2016-01-30")]})
    assert rated_amounts(priced, "levy") == ["66.00", "6.60"]


def test_a_levy_of_unknown_rate_is_left_out_with_a_notice(book):
    unknown = Table([((GAS_LEVY, LevyBase.STANDARD_VOLUME), ALWAYS, LevyRule(None, LevyScope(), ""))])
    result = price_request(HOME, replace(book, levy_rates=unknown))
    assert column(result, "levy") == []
    assert "its rate is not known" in result["notices"][0]


def test_a_reminder_fee_carries_no_vat(quote):
    assert totals(quote(HOME | {"charges": [{"item": "gas-last-reminder"}]})) == ("308.02", "60.60", "368.62")


def test_a_quote_takes_an_exemption_and_another_vat_treatment(quote):
    result = quote(HOME | {"exempt_levies": [GAS_LEVY], "vat_treatment": "reverse-charge"})
    assert totals(result) == ("237.02", "0.00", "237.02")


def test_reverse_charge_brings_its_wording(book):
    (total,) = taxed(book, days("2016-01-01", "2016-01-31"), vat_treatments=[(ALWAYS, "reverse-charge")]).vat_totals
    assert total.amount == 0
    assert "Reverse charge" in total.wording.en
