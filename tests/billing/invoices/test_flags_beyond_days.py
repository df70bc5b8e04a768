"""Some changes bear on invoices for other days than their own."""

from datetime import date

import pytest

from billing.contracts.operations import change_contract, change_terms, end_contract
from billing.models import Curtailment, InvoiceFlag, TaxException
from tariffs.models import VatRate, VatTreatment
from tests import factories as make
from tests.billing.reading import standing

pytestmark = pytest.mark.tampers


def flagged():
    return [each.invoice for each in InvoiceFlag.objects.filter(closed_at=None).order_by("invoice_id")]


def test_a_backdated_end_flags_the_invoice_that_has_to_deduct_the_later_part_payments():
    contract, meter = make.make_household(part_payments=True, part_payment=50)
    make.add_reading(meter, "2020-01-31", 1000)
    (january,) = make.issue_month("2020-01")
    make.issue_month("2020-02")
    end_contract(contract, date(2020, 1, 31))
    make.correct(*flagged())
    assert standing(kind="final")[0].net == january.net - 50


@pytest.fixture
def split_month():
    plant = make.make_plant(capacity=60_000, online_readings=True)
    change_terms(plant, date(2020, 1, 16), {"supplier": make.make_supplier(), "payer": "supplier"})
    make.add_series(plant, "2020-01-01", "2020-01-31", 10)
    return make.issue_month("2020-01")


def test_a_new_peak_flags_both_invoices_of_its_month(split_month):
    make.add_series(split_month[0].contract, "2020-01-20", "2020-01-20", 10, peak=50_000)
    assert flagged() == split_month


def test_a_curtailment_flags_both_invoices_of_its_month(split_month):
    Curtailment.objects.create(contract=split_month[0].contract, day="2020-01-20", capacity=1000, notice="day")
    assert flagged() == split_month


def test_the_first_day_of_a_contract_that_was_taken_over_flags_its_years_invoices():
    plant = make.make_contract(billed_from=date(2020, 6, 1), energy_before=4_000_000)
    make.add_terms(plant, tariff="load-metered", contracted_capacity=5000)
    make.add_series(plant, "2020-06-01", "2020-06-30", 1000)
    june = make.issue_month("2020-06")
    change_contract(plant, {"first_day": date(2020, 4, 1)}, move_terms=False)
    assert flagged() == june


def test_another_tariff_for_one_month_flags_the_rest_of_the_band_year():
    plant = make.make_plant("2020-04-01")
    change_terms(plant, date(2020, 5, 1), {})
    make.add_series(plant, "2020-04-01", "2020-05-31", 10)
    invoices = make.issue_month("2020-05")
    change_terms(plant, date(2020, 4, 1), {"tariff": "non-load-metered"})
    assert flagged() == invoices


def test_an_earlier_first_day_makes_a_meter_older():
    contract = make.make_contract()
    make.add_terms(contract)
    aging = {"item": "gas-diaphragm-g4", "exempt_from_recalibration": True, "device_value": 20}
    meter = make.add_meter(contract, "2010-01-01", **aging)
    make.add_reading(meter, "2020-01-01", 0, "opening")
    make.add_reading(meter, "2020-02-29", 100)
    invoices = make.issue_month("2020-02")
    meter.first_day = date(2001, 1, 1)
    meter.save()
    assert flagged() == invoices


def test_a_treatments_vat_rate_flags_only_those_who_have_it():
    treatment = VatTreatment.objects.create(code="eigen", name_de="Eigen")
    VatRate.objects.create(treatment=treatment, first_day="2020-01-01", percent=20)
    for _ in range(2):
        contract, meter = make.make_household()
        make.add_reading(meter, "2020-01-31", 100)
    TaxException.objects.create(party=contract.customer, vat_treatment=treatment, first_day="2020-01-01")
    invoices = make.issue_month("2020-01")
    treatment.rates.update(percent=19)
    assert flagged() == invoices[1:]
