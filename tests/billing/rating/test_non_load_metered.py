from datetime import date
from decimal import Decimal

import pytest

from billing.quotes import price_request
from billing.rating.gas.supply import GasSupply, Terms
from billing.rating.gas.utilisation import rate_gas
from billing.rating.supply import Metered
from core.periods import ALWAYS, Timeline
from core.refusals import InvalidInput, NoTariff
from metering.profiles import DailyProfile, EvenProfile
from metering.quantities import MeterUnit
from tariffs.vocabulary import Tariff
from tests.billing.rating.examples import HEATING, column, days, household, rated_amounts, with_band

pytestmark = pytest.mark.django_db


def read_supply(book, period, readings, profile):
    return GasSupply(
        period=period,
        area=book.area("vienna"),
        level=3,
        terms=Timeline([(ALWAYS, Terms(tariff=Tariff.NON_LOAD_METERED))]),
        metered=tuple(Metered(part, Decimal(kwh), MeterUnit.ENERGY) for part, kwh in readings),
        profile=profile,
    )


@pytest.mark.parametrize(
    ("kwh", "amounts"),
    [
        (0, []),
        (40_000, ["710.96"]),
        (40_001, ["710.96", "0.01"]),
        (250_000, ["710.96", "446.76", "1340.28", "558.45"]),
    ],
)
def test_bands_are_run_through_and_end_with_their_limit(quote, kwh, amounts):
    result = quote(household(energy_kwh=kwh))
    assert column(result, "energy") == amounts
    assert column(result, "flat") == ["36.00"]


def test_a_short_period_scales_the_limits_by_the_profile_and_shows_it(quote):
    result = quote(household(last="2016-01-31", load_profile="heating"))
    assert column(result, "energy", "quantity") == ["6800.000", "3200.000"]
    assert column(result, "energy") == ["120.86", "35.74"]
    assert result["tables"][-1]["rows"][0] == ["2016-01-01 – 2016-01-31", "17", "1", "40,000", "6,800", "6,800"]
    assert "Heating" in result["tables"][-1]["note"]


@pytest.mark.parametrize(("last", "limit"), [("2016-12-30", "40000.000"), ("2016-12-29", "39587.097")])
def test_365_days_are_a_whole_year_even_in_a_leap_year(quote, last, limit):
    result = quote(household(last=last, energy_kwh=50_000, monthly_profile=HEATING))
    assert column(result, "energy", "quantity")[0] == limit


def test_a_tariff_change_divides_consumption_and_limits_by_the_profile(quote):
    result = quote(household("2015-07-01", "2016-06-30", energy_kwh=50_000, monthly_profile=HEATING))
    assert column(result, "energy", "quantity") == ["16640.000", "4160.000", "23360.000", "5840.000"]
    assert column(result, "energy") == ["269.68", "40.88", "415.20", "65.23"]
    assert column(result, "flat") == ["15.00", "18.00"]


def test_a_day_of_a_leap_year_draws_as_much_as_any_other(quote):
    result = quote(household("2015-12-22", "2016-01-10", energy_kwh=2000, load_profile="flat"))
    assert column(result, "energy", "quantity") == ["1000.000", "1000.000"]


def test_a_daily_profile_divides_by_its_own_weights(book):
    weights = {day: Decimal(3 if day.year == 2016 else 1) for day in days("2015-01-01", "2016-12-31").each_day()}
    period = days("2015-12-22", "2016-01-10")
    rated = rate_gas(read_supply(book, period, [(period, 1000)], DailyProfile("cold 2016", weights)), book)
    assert [line.quantity for line in rated.lines if line.component == "energy"] == [250, 750]


def test_a_daily_profile_with_a_gap_is_refused(book):
    period = days("2016-01-01", "2016-01-01")
    supply = read_supply(book, period, [(period, 1)], DailyProfile("short", {date(2016, 1, 1): Decimal(1)}))
    with pytest.raises(InvalidInput, match="no weight for 2016-01-02"):
        rate_gas(supply, book)


def test_a_reading_at_the_tariff_change_replaces_the_division(book):
    readings = [(days("2015-07-01", "2015-12-31"), 1000), (days("2016-01-01", "2016-06-30"), 9000)]
    rated = rate_gas(read_supply(book, days("2015-07-01", "2016-06-30"), readings, EvenProfile("flat")), book)
    assert rated_amounts(rated, "energy") == ["16.21", "159.97"]


def test_a_part_month_counts_its_own_days(quote):
    result = quote(household("2016-01-15", "2016-04-10"))
    assert column(result, "flat", "time_share") == ["17/31 + 2 + 10/30"]
    assert column(result, "flat") == ["8.65"]


@pytest.mark.parametrize(("kwh", "flat"), [(40_000, "36.00"), (40_001, "60.00")])
def test_the_flat_price_is_that_of_the_band_holding_the_consumption(book, kwh, flat):
    result = price_request(household(energy_kwh=kwh), with_band(book, "2", flat_rate=Decimal(500)))
    assert column(result, "flat") == [flat]


def test_a_day_without_a_tariff_is_named(quote):
    with pytest.raises(NoTariff, match=r"Vienna, level 3.*2017-01-01"):
        quote(household("2016-07-01", "2017-06-30"))


def test_a_fuelling_station_pays_one_rate_and_the_flat_price_by_days(quote):
    result = quote(household("2015-12-01", "2016-01-31", tariff="fuelling-station", energy_kwh=300_000))
    assert column(result, "energy") == ["1080.00"]
    assert column(result, "flat", "time_share") == ["31/365 + 31/366"]
    assert column(result, "flat") == ["407.11"]
    assert {line["component"] for line in result["lines"]} == {"energy", "flat", "levy"}
