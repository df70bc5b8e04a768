from tariffs.models import ProvisionRate


def test_electricity_tables_come_with_their_units(api):
    version = api.get("/api/v1/tariffs/electricity-2026/").json()
    (window,) = version["time_windows"]
    assert (window["code"], window["season_start"], window["starts_at"]) == ("summer-midday", "01.04.", "10:00:00")
    (rate,) = (row for row in version["electricity_rates"] if (row["area"], row["level"]) == ("vorarlberg", 1))
    assert rate["capacity_rate"] == {"value": "294", "unit": "ct/kW/year"}
    assert version["transmission_rates"][0]["system_services_rate"] == {"value": None, "unit": "ct/kWh"}
    assert version["gas_bands"] == []


def test_rows_of_one_level_keep_the_order_in_which_they_were_entered(api):
    entered = ProvisionRate.objects.filter(version__code="electricity-2018", level=3).order_by("pk")
    rows = api.get("/api/v1/tariffs/electricity-2018/").json()["provision_rates"]
    assert [row["area"] for row in rows if row["level"] == 3] == [rate.area.code for rate in entered]
