from decimal import Decimal

import pytest

from billing.models import Invoice, InvoiceLine, Run
from metering.vocabulary import Register
from tariffs.models import Levy
from tests import factories as make
from tests.clients import client_for


@pytest.fixture
def gas_invoice():
    contract = make.make_contract(point=make.make_point(area="styria"))
    make.add_terms(contract)
    meter = make.add_meter(contract, opening=100, unit="m3", state_factor="0.95", item="gas-diaphragm-g4")
    make.add_reading(meter, "2020-12-31", 1100, method="customer")
    return make.issue_month("2020-12")[0]


def figures(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_an_invoice_says_where_and_on_which_tariff_it_was_billed(gas_invoice):
    names = ("version", "is_derived", "commodity", "area", "level", "tariff")
    assert figures([gas_invoice.billing_facts], *names) == [(1, False, "gas", "styria", 3, "non-load-metered")]


def test_the_readings_are_kept_with_what_was_counted_between_them(gas_invoice):
    assert figures(gas_invoice.billing_facts["readings"], "day", "value", "method", "quantity", "unit") == [
        ("2020-01-01", "100", "operator", None, None),
        ("2020-12-31", "1100", "customer", "1000", "m3"),
    ]


def test_the_conversion_leads_from_the_volume_to_the_billed_energy(gas_invoice):
    (conversion,) = gas_invoice.billing_facts["conversions"]
    assert (conversion["state_factor"], conversion["standard_m3"]) == ("0.95", "950")
    billed = gas_invoice.lines.get(component="energy").quantity
    assert 950 * Decimal(conversion["calorific_value"]) == Decimal(conversion["kwh"]) == billed


def test_each_line_has_the_code_of_its_charge_item_or_levy(gas_invoice):
    codes = [line.code for line in gas_invoice.lines.all()]
    assert codes == ["energy-band-1", "flat", "gas-diaphragm-g4", "natural-gas-levy"]


def test_the_facts_stay_when_the_point_changes(gas_invoice):
    point = gas_invoice.contract.metering_point
    point.street, facts = "Anderswo 2", gas_invoice.billing_facts
    point.save()
    assert Invoice.objects.get().billing_facts == facts


def test_the_api_gives_the_facts_and_codes(gas_invoice):
    shown = client_for(gas_invoice.issuer).get(f"/api/v1/invoices/{gas_invoice.uuid}/").json()
    assert (shown["billing_facts"], shown["lines"][0]["code"]) == (gas_invoice.billing_facts, "energy-band-1")


def test_a_cancellation_negates_the_quantities_and_keeps_the_rest(gas_invoice):
    make.correct(gas_invoice, manner="cancel-only")
    facts = Invoice.objects.get(cancels=gas_invoice).billing_facts
    assert Decimal(facts["energy_kwh"]) == -Decimal(gas_invoice.billing_facts["energy_kwh"]) < 0
    assert figures(facts["readings"], "value", "quantity") == [("100", None), ("1100", "-1000")]


def test_a_members_energy_is_kept_by_register_and_window():
    contract = make.make_electricity_contract("2026-06-01", community="local", cycle="monthly")
    make.add_series(contract, "2026-06-01", "2026-06-30", 1)
    make.add_series(contract, "2026-06-01", "2026-06-30", "0.25", register=Register.COMMUNITY)
    facts = make.issue_month("2026-06")[0].billing_facts
    assert figures(facts["energy_by_register"], "register", "kwh") == [("consumption", "2880"), ("community", "720")]
    assert figures(facts["energy_by_window"], "window", "kwh") == [("summer-midday", "540"), (None, "1620")]


def test_the_billed_capacity_keeps_the_excess_apart():
    make.add_series(make.make_plant(capacity=1000), "2020-01-01", "2020-01-31", 10, peak=1200)
    facts = make.issue_month("2020-01")[0].billing_facts
    assert figures(facts["billed_capacity"], "unit", "billed", "excess") == [("kWh/h", "1000", "200")]


def test_a_payment_between_operators_names_its_commodity_and_kind():
    for code in ("wiener-netze", "aggm"):
        make.complete_operator(code)
    invoices = make.issue_month("2020-01", kind=Run.Kind.SETTLEMENTS)
    assert ("gas", "area-manager-fee") in [
        (each.billing_facts["commodity"], each.lines.get().code) for each in invoices
    ]


def test_a_reviewed_draft_is_issued_with_the_codes_of_that_day():
    make.add_reading(make.make_household()[1], "2020-01-31", 100)
    run = make.draft_month("2020-01")
    Levy.objects.filter(code="natural-gas-levy").update(code="gas-levy")
    make.issue_run(run)
    assert InvoiceLine.objects.get(component="levy", invoice__status="issued").code == "gas-levy"
