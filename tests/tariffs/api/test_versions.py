from datetime import date

from django.utils import timezone

from tariffs.api import TariffDetailSerializer
from tariffs.api.rows import Rows
from tariffs.desk.tables import row_models
from tariffs.models import TariffVersion
from tariffs.publishing import copy_rows, publish_version

TARIFFS = "/api/v1/tariffs/"


def codes(api, **filters):
    return [version["code"] for version in api.get(TARIFFS, filters).json()["results"]]


def test_filtering_by_day_and_commodity(api):
    assert codes(api, day="2020-12-31", commodity="gas") == ["gas-2020"]
    assert codes(api, day="2010-01-01") == []
    assert "gas-2020" not in codes(api, commodity="electricity")


def test_a_draft_is_hidden_until_it_is_published_and_takes_its_days(api):
    old = TariffVersion.objects.get(code="gas-2020")
    new = TariffVersion.objects.create(
        code="autumn", ordinance=old.ordinance, first_day=date(2020, 10, 1), last_day=old.last_day, supersedes=old
    )
    copy_rows(old, new)
    assert "autumn" not in codes(api)
    assert api.get(f"{TARIFFS}autumn/").status_code == 404
    publish_version(new, user=None, now=timezone.now())
    assert codes(api, day="2020-10-01", commodity="gas") == ["autumn"]
    assert api.get(f"{TARIFFS}gas-2020/").json()["in_force"] == [{"first_day": "2020-01-01", "last_day": "2020-09-30"}]


def test_rates_come_with_unit_and_legal_basis(api, django_assert_max_num_queries):
    with django_assert_max_num_queries(3 + len(row_models())):
        version = api.get(f"{TARIFFS}gas-2020/").json()
    (band,) = (
        row for row in version["gas_bands"] if (row["area"], row["level"], row["band"]) == ("burgenland", 2, "A")
    )
    assert band["energy_rate"] == {"value": "0.3839", "unit": "ct/kWh"}
    assert band["flat_rate"] == {"value": None, "unit": "ct/month"}
    assert (band["legal_basis"], band["last_day"]) == ("§ 10 Abs. 8 Z 1 GSNE-VO 2013", "2020-12-31")
    assert version["fees"][0]["amount"] == {"value": "1.35", "unit": "EUR/month"}
    assert {row["name"]: row["value"] for row in version["parameters"]}["minimum-capacity"] == {
        "value": "20",
        "unit": "per cent",
    }


def test_every_table_of_a_version_is_served():
    served = {field.model for field in TariffDetailSerializer().fields.values() if isinstance(field, Rows)}
    assert served == set(row_models())
