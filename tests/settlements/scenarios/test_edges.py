"""Unusual scenarios, and drafts that already hold something."""

from datetime import date

import pytest
from django.utils import timezone

from config.demo.scenarios import create_scenarios
from core.admin.display import record_url
from core.refusals import Refusal
from core.tables.writing import write_xlsx
from settlements import models
from settlements.scenarios.adoption import adopt
from settlements.scenarios.comparison import comparison
from settlements.scenarios.computing import compute, current_outcome, result_of
from settlements.scenarios.workbook import import_inputs, input_sheets, result_sheets
from tariffs.models import GasBand, NetworkArea, Operator, OrdainedPayment, TariffVersion
from tariffs.publishing import publish_version
from tests import factories
from tests.browsing import submit, text_of

pytestmark = pytest.mark.django_db

POOL = "area;operator;allowed_costs;revenue\ncarinthia;kaernten-netz;100;130\ncarinthia;energie-klagenfurt;100;70\n"


def make_scenario(year=2022, content=POOL):
    scenario = models.Scenario.objects.create(name="P", year=year, version=TariffVersion.objects.get(code="gas-2020"))
    import_inputs(scenario, content.encode())
    compute(scenario.pk)
    return scenario


def demo_scenario(version):
    create_scenarios()
    return models.Scenario.objects.get(version__code=version)


def test_a_new_draft_does_not_carry_an_amendment_back_to_january():
    def amend(draft):
        GasBand.objects.filter(version=draft).update(energy_rate=9)
        TariffVersion.objects.filter(pk=draft.pk).update(calorific_method="district")

    factories.amend_version("gas-2020", amend, first_day="2020-07-01")
    draft = adopt(make_scenario(2020))
    assert (draft.first_day, draft.last_day) == (date(2020, 7, 1), date(2020, 12, 31))
    assert draft.calorific_method == "district"
    assert set(GasBand.objects.filter(version=draft).values_list("energy_rate", flat=True)) == {9}
    publish_version(draft, user=None, now=timezone.now())
    assert TariffVersion.objects.get(code="gas-2020").status == "published"


def test_a_draft_of_another_year_is_refused():
    scenario = make_scenario()
    draft = adopt(scenario)
    scenario.year = 2023
    with pytest.raises(Refusal, match="has no days in 2023"):
        adopt(scenario, draft)


def test_a_payment_without_an_area_is_replaced_and_not_doubled():
    scenario = make_scenario()
    draft = adopt(scenario)
    payments = OrdainedPayment.objects.filter(version=draft, kind="equalisation", payer__code="kaernten-netz")
    payments.update(area=None)
    adopt(scenario, draft)
    assert list(payments.values_list("area__code", "annual_amount")) == [("carinthia", 30)]


def test_an_area_that_now_owes_nothing_loses_its_old_payments():
    gas = demo_scenario("gas-2020")
    draft = adopt(gas)
    models.GasMarketInput.objects.update(booking_costs=0, primary_system_costs=0)
    models.GasNetworkInput.objects.update(level_1_costs=0)
    compute(gas.pk)
    adopt(gas, draft)
    assert not OrdainedPayment.objects.filter(version=draft, kind="cost-cascading").exists()


def test_a_payment_too_large_to_store_is_refused():
    gas = demo_scenario("gas-2020")
    models.GasNetworkInput.objects.filter(area__market_area__code="east").update(level_1_costs=9 * 10**12)
    models.GasNetworkInput.objects.filter(area__code="vienna").update(net_load=10**11)
    compute(gas.pk)
    with pytest.raises(Refusal, match="too large"):
        adopt(gas)
    assert not TariffVersion.objects.filter(status="draft", ordinance__commodity="gas").exists()


def test_a_scenario_on_a_draft_is_compared_with_the_latest_known_payments(boss):
    scenario = make_scenario()
    scenario.version = draft = adopt(scenario)
    scenario.save()
    compute(scenario.pk)
    (table,) = comparison(scenario, current_outcome(scenario).flows)
    assert table.rows[0][3:5] == (98_100, 30)
    boss.post(record_url(draft, "delete"), {"post": "yes"})
    assert boss.get(record_url(scenario, "result")).status_code == 200
    boss.post(record_url(scenario, "delete"), {"post": "yes"})
    assert not models.EqualisationInput.objects.exists()


def test_a_gas_scenario_refuses_an_electricity_area(boss):
    scenario = make_scenario(content=POOL.replace("carinthia", "klagenfurt"))
    assert "Klagenfurt is not a gas network area" in result_of(scenario).error.en
    assert "Innsbruck</option>" not in boss.get(record_url(scenario)).text


def test_a_template_with_only_one_sheet_filled_in_imports():
    scenario = make_scenario()
    assert [after for _, _, after in import_inputs(scenario, write_xlsx(input_sheets(scenario)))] == [0, 0, 0, 2]


def test_a_scenario_for_the_whole_country_can_be_saved(boss):
    scenario = demo_scenario("electricity-2018")
    for area in NetworkArea.objects.all():
        for level in range(3, 8):
            models.LevelInput.objects.get_or_create(scenario=scenario, area=area, level=level)
    for operator in Operator.objects.all()[:20]:
        models.EqualisationInput.objects.get_or_create(scenario=scenario, area=area, operator=operator)
    assert "Whole country" in text_of(submit(boss, record_url(scenario), {"name": "Whole country"}, follow=True))


def test_invented_inputs_stay_marked_in_another_scenario():
    content, scenario = write_xlsx(result_sheets(demo_scenario("gas-2020"))), make_scenario()
    for dry_run in (True, False):
        import_inputs(scenario, content, dry_run=dry_run)
        assert models.Scenario.objects.get(pk=scenario.pk).inputs_invented is not dry_run
