from datetime import date, time

import pytest

from billing import resources
from billing.models import BalancingDay, Charge, Contract, ContractTerms, ZoneOfftake
from core.admin.display import admin_url, record_url
from tariffs.models import FeeItem
from tests.browsing import new_row, submit, text_of
from tests.files import GAS_POINT, POWER_POINT, load, load_master_data, refusal


@pytest.fixture(autouse=True)
def power(db):
    load_master_data()
    header = "number;customer;metering_point;first_day;tariff"
    load(resources.ContractResource, header, f"S1;007;{POWER_POINT};15.1.2018;non-load-metered")
    return Contract.objects.get(number="S1")


def service(commodity):
    return FeeItem.objects.filter(commodity=commodity, category="installation").first()


def test_a_contract_offers_only_what_its_commodity_knows(clerk, power):
    pages = [clerk.get(record_url(each)).content.decode() for each in (Contract.objects.get(number="V1"), power)]
    for gas_only in ("-seasonal", "balancing_days-", "curtailments-", '"fuelling-station"', service("gas").name_en):
        assert [gas_only in page for page in pages] == [True, False], gas_only
    for power_only in ("-own_use", "zone_offtakes-", "-requested_time", '"pumped-storage"'):
        assert [power_only in page for page in pages] == [False, True], power_only


def test_a_clerk_enters_electricity_terms_and_a_zone_offtake(clerk, power):
    offtake = new_row("zone_offtakes", 0, day="2018-02-20", energy="5000")
    submit(clerk, record_url(power), offtake | {"terms-0-community": "local", "terms-0-levy_class": "other"})
    assert power.terms.values_list("community", "levy_class").get() == ("local", "other")
    assert power.zone_offtakes.values_list("day", "energy").get() == (date(2018, 2, 1), 5000)


def test_forms_refuse_the_other_commodity(clerk, power):
    typed = {"contract": power.pk, "day": "2018-02-01", "item": service("gas").pk}
    for model in (BalancingDay, Charge):
        assert "does not exist for" in text_of(submit(clerk, admin_url(model, "add"), typed))
    gas_point = Contract.objects.get(number="V1").metering_point_id
    assert "cannot move" in text_of(submit(clerk, record_url(power), {"metering_point": gas_point}))


@pytest.mark.parametrize("prefilled", ["", "0"])
def test_a_link_to_no_point_offers_everything(clerk, prefilled):
    page = clerk.get(admin_url(ContractTerms, "add"), {"contract": prefilled})
    assert {"seasonal", "own_use"} <= set(page.context["adminform"].form.fields)


@pytest.mark.parametrize(
    ("resource", "lines"),
    [
        (resources.BalancingDayResource, ("contract;day", "S1;1.2.2018")),
        (resources.CurtailmentResource, ("contract;day;notice;capacity", "S1;1.2.2018;day;5")),
        (resources.ZoneOfftakeResource, ("contract;month;energy", "V1;02.2020;5")),
        (resources.ChargeResource, ("contract;day;item", "V1;1.2.2020;electricity-admission")),
        (resources.ContractTermsResource, ("contract;first_day;seasonal", "S1;15.1.2018;ja")),
    ],
)
def test_imports_refuse_the_other_commodity(resource, lines):
    assert "does not exist for" in refusal(resource, *lines)


def test_an_import_cannot_move_a_contract_to_gas():
    assert "cannot move" in refusal(resources.ContractResource, "number;metering_point", f"S1;{GAS_POINT}")


def test_a_zone_offtake_is_one_row_a_month():
    header = "contract;month;energy"
    assert load(resources.ZoneOfftakeResource, header, "S1;01.2018;5", "S1;2018-02;6") == {"new": 2}
    assert load(resources.ZoneOfftakeResource, header, "S1;31.1.2018;7", "S1;Feb 18;6") == {"update": 1, "skip": 1}
    assert list(ZoneOfftake.objects.values_list("day", "energy")) == [(date(2018, 1, 15), 7), (date(2018, 2, 1), 6)]


def test_a_charge_imports_the_time_that_was_asked_for():
    load(
        resources.ChargeResource, "contract;day;item;requested_time", f"S1;1.2.2018;{service('electricity').code};19:30"
    )
    assert Charge.objects.get().requested_time == time(19, 30)
