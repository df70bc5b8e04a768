from decimal import Decimal

import pytest

from billing.quotes import price_request
from billing.rating.gas.load_metered import settle_band_year
from billing.rating.gas.utilisation import rate_gas
from core.periods import ALWAYS
from core.refusals import NoTariff, NotEligible
from tariffs.vocabulary import Tariff
from tests.billing.rating.examples import column, days, plant, plant_supply, rated_amounts, terms, with_band

pytestmark = pytest.mark.django_db

DAILY = {"tariff": "load-metered-daily", "contracted_capacity": 500_000}
FIRST_HALF = days("2016-01-01", "2016-07-01")  # 183 of 366 days, 4,391 hours


def curtailment(capacity, notice):
    return {"day": "2016-06-10", "capacity": capacity, "notice": notice}


@pytest.mark.parametrize("level", [1, 2])
def test_the_bands_go_on_from_the_years_earlier_energy(quote, level):
    result = quote(plant(level=level, energy_before_kwh=4_500_000))
    assert column(result, "energy") == ["1201.00", "436.70"]
    assert column(result, "capacity") == ["414.17"]


def test_the_bands_start_again_with_the_year(quote):
    result = quote(plant("2015-12-31", "2016-01-01", energy_before_kwh=6_000_000))
    assert column(result, "energy") == ["47.64", "57.65"]
    assert column(result, "capacity", "time_share") == ["1/31 × 1/12"] * 2


def test_a_contract_that_starts_in_the_year_has_scaled_limits(quote):
    result = quote(plant("2016-07-02", "2016-07-31", load=4000, contract_first_day="2016-07-02"))
    assert column(result, "energy", "quantity") == ["2500000.000", "380000.000"]


@pytest.mark.parametrize(
    ("fields", "amount"), [({}, "248.50"), ({"seasonal": True}, "124.25"), ({"system_operator": True}, "41.42")]
)
def test_the_minimum_capacity(quote, fields, amount):
    assert column(quote(plant(load=100, **fields)), "capacity") == [amount]


def test_a_seasonal_contract_may_idle_in_winter_but_not_draw(quote):
    assert column(quote(plant("2016-11-01", "2016-11-30", load=0, seasonal=True)), "capacity") == ["124.25"]
    with pytest.raises(NotEligible, match="2016-11-01"):
        quote(plant("2016-10-31", "2016-11-01", seasonal=True))


def test_excess_costs_twice_the_rate_until_march_2016_and_then_five_times(quote):
    result = quote(plant("2016-03-01", "2016-04-30", peaks={"2016-03-31": 4200, "2016-04-01": 4200}))
    assert column(result, "capacity") == ["1242.50", "1242.50"]
    assert column(result, "excess") == ["994.00", "2485.00"]


@pytest.mark.parametrize("field", ["excess_waived", "system_operator"])
def test_a_waiver_or_an_operator_pays_the_whole_peak_at_the_plain_rate(quote, field):
    result = quote(plant(contracted_capacity=60_000, peaks={"2016-06-05": 72_000}, **{field: True}))
    assert (column(result, "capacity"), column(result, "excess")) == (["29820.00"], [])


def test_daily_billing_has_its_own_minimum_excess_and_energy_rate(quote):
    result = quote(plant(last="2016-06-02", peaks={"2016-06-02": 510_000}, **DAILY))
    assert column(result, "capacity") == ["11744.38"]  # 75,000 + 500,000
    assert column(result, "excess") == ["1021.25"]
    assert column(result, "energy") == ["2006.87"]


def test_a_gas_day_of_25_hours_keeps_its_last_hour(quote):
    request = plant("2016-10-29", "2016-10-30", load=0, **DAILY)
    request["interval_kwh"][24:26] = [100_000, 200_000]
    assert column(quote(request), "capacity", "quantity") == ["300000.000"]


def test_daily_billing_opens_to_smaller_contracts_in_2020(quote):
    result = quote(plant("2020-06-01", "2020-06-01", tariff="load-metered-daily", contracted_capacity=60_000))
    assert column(result, "capacity") == ["154.60"]


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        (DAILY | {"contracted_capacity": 400_000}, "above 400000"),
        (DAILY | {"level": 3}, "levels 1 and 2"),
        ({"excess_waived": True, "contracted_capacity": 50_000}, "above 50000"),
        ({"excess_waived": True, "contracted_capacity": 60_000, "online_readings": False}, "online"),
        ({"curtailments": [curtailment(1, "day")], "contracted_capacity": 50_000}, "above 50000"),
        ({"curtailments": [curtailment(1, "day")], "contracted_capacity": 60_000, "online_readings": False}, "online"),
        ({"tariff": "non-load-metered", "level": 3, "balancing_days": ["2016-06-10"]}, "load-metered tariff"),
    ],
)
def test_conditions_that_are_not_met(quote, fields, reason):
    with pytest.raises(NotEligible, match=reason):
        quote(plant(**fields))


def test_the_mode_changes_once_in_twelve_months(book):
    def june(daily_from):
        agreed = [
            (days("2015-01-01", "2015-05-31"), terms(500_000)),
            (days(daily_from, "2016-05-31"), terms(500_000, Tariff.LOAD_METERED_DAILY)),
            (days("2016-06-01", "2016-12-31"), terms(500_000)),
        ]
        return rate_gas(plant_supply(book, days("2016-06-01", "2016-06-30"), agreed), book)

    assert rated_amounts(june("2015-06-01"), "capacity") == ["41416.67"]
    with pytest.raises(NotEligible, match="before 2016-06-02"):
        june("2015-06-02")


def test_a_new_contracted_capacity_starts_a_new_peak(book):
    agreed = [(days("2016-01-01", "2016-06-15"), terms(3000)), (days("2016-06-16", "2016-12-31"), terms(6000))]
    rated = rate_gas(plant_supply(book, days("2016-06-01", "2016-06-30"), agreed, peaks={"2016-06-20": 6000}), book)
    assert (rated_amounts(rated, "capacity"), rated_amounts(rated, "excess")) == (["207.08", "1242.50"], [])


def test_a_balancing_day_leaves_the_month_and_is_billed_daily(quote):
    result = quote(plant(peaks={"2016-06-10": 5000, "2016-06-20": 4200}, balancing_days=["2016-06-10"]))
    assert column(result, "capacity") == ["1201.08", "61.28"]  # 29/30 of the month, and the day
    assert column(result, "excess") == ["2402.17", "204.25"]
    assert column(result, "energy") == ["1679.48", "100.88"]


@pytest.mark.parametrize(("notice", "amount"), [("day", "-1242.50"), ("week", "-4970.00"), ("month", "-4970.00")])
def test_a_curtailment_takes_off_a_share_by_its_notice(quote, notice, amount):
    request = plant(load=24_000, contracted_capacity=60_000, curtailments=[curtailment(12_000, notice)])
    assert column(quote(request), "reduction") == [amount]


def test_curtailments_stop_at_the_capacity_charge_without_excess(quote):
    curtailments = [curtailment(48_000, "week")] * 2
    result = quote(plant(peaks={"2016-06-01": 72_000}, contracted_capacity=60_000, curtailments=curtailments))
    assert column(result, "capacity") == ["24850.00"]
    assert column(result, "reduction") == ["-19880.00", "-4970.00"]


def test_the_final_invoice_moves_earlier_energy_into_the_shortened_bands(quote):
    result = quote(plant("2016-07-01", "2016-07-01", energy_before_kwh=3_000_000, contract_last_day="2016-07-01"))
    assert sorted(column(result, "energy")) == ["-1201.00", "47.64", "992.50"]


def test_an_end_that_becomes_known_late_is_settled_alone(book):
    supply = plant_supply(book, FIRST_HALF, [(ALWAYS, terms(3000))], load_metered_span=FIRST_HALF)
    settled = settle_band_year(supply, book)  # 1,891,000 kWh move from band A to band B
    assert [str(line.amount) for line in settled.lines] == ["-4542.18", "3753.64"]


@pytest.mark.parametrize(("before", "amount"), [(4_280_000, "414.17"), (4_280_001, "250.00")])
def test_the_capacity_rate_is_that_of_the_band_reached(book, before, amount):
    result = price_request(plant(energy_before_kwh=before), with_band(book, "B", capacity_rate=Decimal(300)))
    assert column(result, "capacity") == [amount]


def test_december_bills_earlier_months_anew_at_the_years_capacity_band(book):
    book = with_band(book, "B", capacity_rate=Decimal(300))
    year, agreed = days("2016-01-01", "2016-12-31"), [(ALWAYS, terms(3000))]
    bills = [rate_gas(plant_supply(book, month, agreed, known=year), book) for month in year.by_month()]
    assert rated_amounts(bills[0], "capacity") == ["414.17"]
    assert sum(Decimal(amount) for bill in bills for amount in rated_amounts(bill, "capacity")) == 3000


def test_an_unreadable_rate_is_refused_only_when_it_is_reached(quote):
    assert column(quote(plant("2020-06-01", "2020-06-30")), "energy") == ["1450.80"]
    with pytest.raises(NoTariff, match="band D"):
        quote(plant("2020-06-01", "2020-06-30", energy_before_kwh=99_900_000))
