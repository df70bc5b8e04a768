"""Issuing skips the rating of a contract whose inputs are the same, so no input may escape their digest."""

from decimal import Decimal

import pytest
from django.db.models import F

from billing.models import ContractTerms, Customer, HoldLimits, TaxException
from billing.sources.contracts.invoicing import ContractInvoicer
from metering.models import LoadProfileWeight, Meter, MeteringPoint
from tariffs import models as tariffs
from tests import factories as make
from tests.billing.reading import reasons

CHANGES = {
    "customer": lambda contract: Customer.objects.update(street="Anderswo 2"),
    "operator": lambda contract: tariffs.Operator.objects.update(fault_hotline="128"),
    "supplier": lambda contract: type(contract.terms.get().supplier).objects.update(name="Andere"),
    "point": lambda contract: MeteringPoint.objects.update(street="Anderswo 2"),
    "area": lambda contract: tariffs.NetworkArea.objects.update(name_de="Anderswo"),
    "meter": lambda contract: Meter.objects.update(multiplier=2),
    "terms": lambda contract: ContractTerms.objects.update(contracted_capacity=5),
    "reading": lambda contract: make.add_reading(Meter.objects.get(), "2020-01-31", 1001),
    "charge": lambda contract: make.add_charge(contract, "gas-last-reminder", "2020-01-02"),
    "profile": lambda contract: LoadProfileWeight.objects.filter(month=1).update(weight=1),
    "levy": lambda contract: tariffs.LevyRate.objects.update(rate=F("rate") * 2),
    "vat": lambda contract: tariffs.VatRate.objects.update(percent=10),
    "item": lambda contract: tariffs.FeeItem.objects.update(name_de="Anderes"),
    "limits": lambda contract: HoldLimits.objects.create(lowest_net=10**6),
    "exception": lambda contract: TaxException.objects.create(
        party=contract.customer, levy=tariffs.Levy.objects.get(code="natural-gas-levy"), first_day="2020-01-01"
    ),
    "price": lambda contract: tariffs.OperatorPrice.objects.create(
        operator=contract.metering_point.operator, item=Meter.objects.get().item, first_day="2020-01-01", amount=1
    ),
    "calorific value": lambda contract: tariffs.PublishedCalorificValue.objects.create(
        month="2020-01-01", market_area=contract.metering_point.area.market_area, value=Decimal(10)
    ),
}


@pytest.fixture
def contract():
    contract = make.make_contract(point=make.make_point(profile="heating"))
    make.add_terms(contract, supplier=make.make_supplier())
    make.add_reading(make.add_meter(contract, opening=0, item="gas-diaphragm-g4"), "2020-01-31", 1000)
    return contract


@pytest.mark.parametrize("change", CHANGES)
def test_a_draft_is_not_issued_after_any_of_its_inputs_has_changed(contract, change):
    run = make.draft_month("2020-01")
    CHANGES[change](contract)
    assert "Draft the run again" in reasons(make.issue_run(run))[0]


def test_an_unchanged_contract_is_issued_without_rating_it_again(contract, monkeypatch):
    run = make.draft_month("2020-01")
    with monkeypatch.context() as patch:
        patch.delattr(ContractInvoicer, "prepare")
        assert make.issue_run(run).invoices.get().is_issued
