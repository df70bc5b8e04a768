"""Every kind of contract and charge gets from stored data to an issued invoice that equals its quote."""

from decimal import Decimal

import pytest

from billing.models import BalancingDay, Curtailment, TaxException
from metering.models import Equipment
from tariffs.models import FeeItem, Levy, Municipality, OperatorPrice, VatTreatment
from tests import factories as make
from tests.billing.reading import amounts, assert_equals_quote


def test_household_by_operating_volume():
    contract = make.make_contract()
    make.add_terms(contract)
    meter = make.add_meter(contract, opening=100, unit="m3", state_factor=Decimal("0.95"), item="gas-diaphragm-g4")
    make.add_reading(meter, "2020-12-31", 2100)
    [invoice] = make.issue_month("2020-12")
    # 1,900 Nm³ × 11.33 kWh × 1.4302 ct; 12 × 3.00; 12 × 1.35; 1,900 × 0.066
    assert amounts(invoice) == {"energy": "307.88", "flat": "36.00", "metering": "16.20", "levy": "125.40"}
    assert (invoice.kind, str(invoice.net), str(invoice.vat)) == ("periodic", "485.48", "97.10")
    assert_equals_quote(
        invoice, operating_volume_m3=2000, state_factor="0.95", equipment=[{"item": "gas-diaphragm-g4"}]
    )


def test_household_across_a_tariff_change():
    _, meter = make.make_household("2015-07-01", point=make.make_point(profile="heating"))
    make.add_reading(meter, "2016-06-30", 20_000)
    [invoice] = make.issue_month("2016-06")
    # 41.6 % at 1.6207 ct and 58.4 % at 1.7774 ct; 6 × 2.50 + 6 × 3.00
    assert (amounts(invoice)["energy"], amounts(invoice)["flat"]) == ("342.44", "33.00")
    assert_equals_quote(invoice, energy_kwh=20_000, load_profile="heating")


def test_household_billed_monthly_from_intervals():
    contract, _ = make.make_household(cycle="monthly", billed_from_intervals=True)
    values = make.add_series(contract, "2020-01-01", "2020-01-31", 2)
    [invoice] = make.issue_month("2020-01")
    assert amounts(invoice)["energy"] == "21.28"  # 1,488 kWh × 1.4302 ct
    assert_equals_quote(invoice, interval_kwh=values)


def test_fuelling_station():
    _, meter = make.make_household(tariff="fuelling-station")
    make.add_reading(meter, "2020-12-31", 1_133_000)
    [invoice] = make.issue_month("2020-12")
    assert amounts(invoice) == {"energy": "4418.70", "flat": "2520.00", "levy": "6600.00"}
    assert_equals_quote(invoice, tariff="fuelling-station", energy_kwh=1_133_000)


@pytest.mark.parametrize(
    ("terms", "peak", "capacity", "excess"),
    [
        ({}, 600, "338.00", None),  # 600 × 6.76 / 12
        ({}, 100, "112.67", None),  # the minimum of 200
        ({"seasonal": True}, 50, "56.33", None),  # the minimum of 100
        ({}, 1300, "563.33", "845.00"),  # 300 × 5 × 6.76 / 12
        ({"system_operator": True}, 1300, "732.33", None),
    ],
)
def test_load_metered(terms, peak, capacity, excess):
    contract = make.make_plant("2020-04-01", **terms)
    values = make.add_series(contract, "2020-04-01", "2020-04-30", 50, peak=peak)
    [invoice] = make.issue_month("2020-04")
    assert (amounts(invoice)["capacity"], amounts(invoice).get("excess")) == (capacity, excess)
    request = {"tariff": "load-metered", "contracted_capacity": 1000, "contract_first_day": "2020-04-01"}
    assert_equals_quote(invoice, interval_kwh=values, **request, **terms)


@pytest.mark.parametrize(
    ("terms", "peak", "capacity"),
    [
        ({"tariff": "load-metered-daily"}, 10_000, "4809.84"),  # (10,000 + 30 × 9,000) × 1.7178 ct
        ({"tariff": "load-metered", "excess_waived": True}, 72_000, "25080.00"),  # 72,000 × 4.18 / 12
    ],
)
def test_large_plants(terms, peak, capacity):
    contract = make.make_plant(point=make.make_point(level=2), capacity=60_000, online_readings=True, **terms)
    values = make.add_series(contract, "2020-01-01", "2020-01-31", 8000, peak=peak)
    [invoice] = make.issue_month("2020-01")
    assert (amounts(invoice)["capacity"], amounts(invoice).get("excess")) == (capacity, None)
    assert_equals_quote(invoice, level=2, contracted_capacity=60_000, interval_kwh=values, **terms)


def test_balancing_day_and_curtailment():
    contract = make.make_plant(point=make.make_point(level=2), capacity=60_000, online_readings=True)
    values = make.add_series(contract, "2020-01-01", "2020-01-31", 31_000, peak=50_000)
    BalancingDay.objects.create(contract=contract, day="2020-01-01")
    Curtailment.objects.create(contract=contract, day="2020-01-20", capacity=12_000, notice="day")
    [invoice] = make.issue_month("2020-01")
    # 31,000 × 4.18 / 12 × 30/31 + 50,000 × 1.7178 ct; 12,000 × 4.18 / 12 × 25 %
    assert (amounts(invoice)["capacity"], amounts(invoice)["reduction"]) == ("11308.90", "-1045.00")
    assert_equals_quote(
        invoice,
        level=2,
        tariff="load-metered",
        contracted_capacity=60_000,
        interval_kwh=values,
        balancing_days=["2020-01-01"],
        curtailments=[{"day": "2020-01-20", "capacity": 12_000, "notice": "day"}],
    )


def test_load_metered_and_billed_yearly():
    values = make.add_series(make.make_plant(cycle="yearly"), "2020-01-01", "2020-12-31", 600)
    assert make.issue_month("2020-11") == []
    [invoice] = make.issue_month("2020-12")
    # 5,000,000 × 0.3548 ct + 270,400 × 0.2368 ct; 12 × 338.00
    assert (amounts(invoice)["energy"], amounts(invoice)["capacity"]) == ("18380.31", "4056.00")
    assert_equals_quote(invoice, tariff="load-metered", contracted_capacity=1000, interval_kwh=values)


@pytest.mark.parametrize("terms_from", ["2010-05-01", "2020-09-01"])
def test_contract_taken_over_from_another_system(terms_from):
    contract = make.make_contract("2010-05-01", billed_from="2020-09-01", energy_before=4_900_000)
    make.add_terms(contract, terms_from, tariff="load-metered", contracted_capacity=1000)
    values = make.add_series(contract, "2020-09-01", "2020-09-30", 500)
    [invoice] = make.issue_month("2020-09")
    assert amounts(invoice)["energy"] == "970.48"  # 100,000 × 0.3548 ct + 260,000 × 0.2368 ct
    assert_equals_quote(
        invoice, tariff="load-metered", contracted_capacity=1000, interval_kwh=values, energy_before_kwh=4_900_000
    )


def test_new_connection_with_provision_admission_and_services():
    contract = make.make_contract(provided_capacity=0)
    make.add_terms(contract, tariff="load-metered", contracted_capacity=1000)
    values = make.add_series(contract, "2020-01-01", "2020-01-31", 500)
    charges = [
        {"item": "gas-admission", "quantity": 18, "price": 95},
        {"item": "gas-admission", "price": -400},
        {"item": "gas-check-on-site", "free_reason": "fault-found"},
        {"item": "gas-last-reminder"},
    ]
    for charge in charges:
        make.add_charge(contract, on="2020-01-01", **charge)
    [invoice] = make.issue_month("2020-01")
    assert amounts(invoice).items() >= {"provision": "5000.00", "admission": "1310.00", "service": "5.00"}.items()
    assert_equals_quote(
        invoice,
        tariff="load-metered",
        contracted_capacity=1000,
        provided_capacity=0,
        interval_kwh=values,
        charges=charges,
    )


def test_own_prices_equipment_and_taxes():
    point = make.make_point(municipality=Municipality.objects.get(code="vienna"))
    contract = make.make_contract(point=point)
    make.add_terms(contract)
    meter = make.add_meter(contract, opening=0, item="gas-diaphragm-g4")
    since = {"first_day": "2020-01-01"}
    unlisted = FeeItem.objects.get(code="gas-unlisted-device")
    Equipment.objects.create(meter=meter, item=unlisted, device_value=200, **since)
    OperatorPrice.objects.create(operator=point.operator, item=meter.item, amount=1, **since)
    TaxException.objects.create(contract=contract, levy=Levy.objects.get(code="natural-gas-levy"), **since)
    reverse_charge = VatTreatment.objects.get(code="reverse-charge")
    TaxException.objects.create(party=contract.customer, vat_treatment=reverse_charge, **since)
    make.add_reading(meter, "2020-12-31", 10_000)
    [invoice] = make.issue_month("2020-12")
    # 12 × (1.00 + 1.5 % of 200); 6 % of 227.02
    assert amounts(invoice) == {"energy": "143.02", "flat": "36.00", "metering": "48.00", "levy": "13.62"}
    assert invoice.vat == 0
    assert_equals_quote(
        invoice,
        energy_kwh=10_000,
        equipment=[{"item": "gas-diaphragm-g4"}, {"item": "gas-unlisted-device", "value": 200}],
        prices={"gas-diaphragm-g4": 1},
        municipality="vienna",
        exempt_levies=["natural-gas-levy"],
        vat_treatment="reverse-charge",
    )


def test_each_instalment_of_a_charge_is_billed_once_in_its_month():
    contract, _ = make.make_household()
    make.add_charge(contract, "gas-installation-online", "2020-01-31", instalments=3)
    invoices = [make.issue_month(month) for month in ("2020-01", "2020-01", "2020-04", "2020-05")]
    assert [[str(invoice.net) for invoice in month] for month in invoices] == [["83.33"], ["83.33"], ["166.67"], []]
    assert [invoice.kind for invoice in contract.invoices.all()] == ["one-off", "one-off"]


def test_a_free_charge_waits_for_an_invoice_and_a_refund_does_not():
    contract, _ = make.make_household()
    make.add_charge(contract, "gas-first-reminder", "2020-01-10")
    assert make.issue_month("2020-01") == []
    make.add_charge(contract, "gas-admission", "2020-02-10", price=-400)
    [invoice] = make.issue_month("2020-02")
    assert amounts(invoice) == {"service": "0.00", "admission": "-400.00"}
    assert str(invoice.gross) == "-480.00"
