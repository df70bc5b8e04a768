from datetime import date, datetime, time, timedelta

import pytest
from django.utils import timezone

from core.admin.display import admin_url, record_url
from core.refusals import Refusal
from core.resources.formats import Csv, Xlsx
from tariffs import resources
from tariffs.models import ElectricityRate, Levy, LevyRate, LossRate, TariffVersion, TimeWindow, WindowRate
from tariffs.publishing import copy_rows, publish_version
from tariffs.shipped import VERSION_TABLES
from tests.browsing import text_of
from tests.files import load, refusal, xlsx_file

WINDOWS = "version;code;name_de;season_start;season_end;starts_at;ends_at;legal_basis"
RATES = "version;area;level;tariff;window;rate;legal_basis"


@pytest.fixture
def draft(db):
    ordinance = TariffVersion.objects.get(code="electricity-2018").ordinance
    days = {"first_day": date(2030, 1, 1), "last_day": date(2030, 12, 31)}
    return TariffVersion.objects.create(code="v", name_de="v", ordinance=ordinance, **days)


def missing(client, model, code):
    version = TariffVersion.objects.get(code=code)
    return list(client.get(admin_url(model, version__id__exact=version.pk, figures="missing")).context["cl"].queryset)


@pytest.mark.parametrize(
    "cells",
    [
        ("01.04.", "31.3", "06:00", "24:00"),
        ("01. Apr", "31.Mär", "6:00:00", "0:00"),
        ("01.04.2026", "31-Mar", "06.00", "00:00"),
        (datetime(2026, 4, 1), datetime(2026, 3, 31), time(6), timedelta(days=1)),
    ],
)
def test_a_window_imports_whatever_excel_made_of_it(draft, cells):
    resources.TimeWindowResource().import_file(xlsx_file(WINDOWS.split(";"), ["v", "w", "W", *cells, "§"]))
    stored = TimeWindow.objects.values_list("season_start", "season_end", "starts_at", "ends_at").get(version=draft)
    assert stored == ("01.04.", "31.03.", time(6), time(0))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("v;w;W;31.04.;30.09.;6:00;7:00;§", "not a day and month"),
        ("v;w;W;1.4.;30.09.;6:10;7:00;§", "full quarter hour"),
        ("gas-2020;w;W;1.4.;30.09.;6:00;7:00;§", "Only a version for"),
    ],
)
def test_a_bad_window_is_refused(draft, row, message):
    assert message in refusal(resources.TimeWindowResource, WINDOWS, row)


def test_rows_of_one_file_cannot_share_days_and_need_few_queries(draft, django_assert_max_num_queries):
    header = "version;level;rate;legal_basis;first_day;last_day"
    message = refusal(resources.LossRateResource, header, "v;7;1;§;;", "v;7;2;§;1.7.2030;")
    assert "Row 3: The version already has this row" in message
    load(resources.LossRateResource, header, "v;7;1;§;;")
    changed = load(resources.LossRateResource, header, "v;7;1;§;;30.6.2030", "v;7;2;§;1.7.2030;")
    assert changed == {"update": 1, "new": 1}
    with django_assert_max_num_queries(15 + 4 * 28):  # a savepoint, its release, the row and its history
        load(resources.LossRateResource, header, *(f"v;6;1;§;{day}.2.2030;{day}.2.2030" for day in range(1, 29)))


@pytest.mark.parametrize(
    ("second_window", "second_place", "is_refused"),
    [
        ("1.10.;31.3.;5:45;8:00", "vienna;7;load-metered", True),
        ("31.3.;30.9.;23:00;23:15", ";;load-metered", True),
        ("1.10.;31.3.;6:00;22:00", "vienna;7;load-metered", False),
        ("1.4.;30.9.;22:00;6:00", "vienna;7;load-metered", False),
        ("1.10.;31.3.;22:00;6:00", "tyrol;7;load-metered", False),
        ("1.10.;31.3.;22:00;6:00", "vienna;7;interruptible", False),
    ],
)
def test_a_quarter_hour_has_one_price(draft, second_window, second_place, is_refused):
    load(resources.TimeWindowResource, WINDOWS, "v;a;A;1.10.;31.3.;22:00;6:00;§", f"v;b;B;{second_window};§")
    load(resources.WindowRateResource, RATES, "v;vienna;7;load-metered;a;1;§", f"v;{second_place};b;2;§")
    if is_refused:
        with pytest.raises(Refusal, match="price the same hours"):
            publish_version(draft, user=None, now=timezone.now())
    else:
        publish_version(draft, user=None, now=timezone.now())
    assert draft.is_draft is is_refused


@pytest.mark.parametrize("change", [{"code": "renamed"}, {"last_day": date(2030, 6, 30)}])
def test_a_rate_needs_its_window_on_all_its_days(draft, change):
    load(resources.TimeWindowResource, WINDOWS, "v;a;A;1.10.;31.3.;22:00;6:00;§")
    load(resources.WindowRateResource, RATES, "v;vienna;7;load-metered;a;1;§")
    TimeWindow.objects.filter(version=draft).update(**change)
    with pytest.raises(Refusal, match="lacks on some days"):
        publish_version(draft, user=None, now=timezone.now())


def test_an_energy_rate_is_missing_only_where_windows_leave_a_gap(boss, draft):
    copy_rows(TariffVersion.objects.get(code="electricity-2018"), draft)
    assert missing(boss, ElectricityRate, "v") == missing(boss, LossRate, "v") == []
    rates = WindowRate.objects.filter(version=draft, level=3, window="winter-peak")
    rates.filter(area__code="burgenland").delete()
    rates.filter(area__code="lower-austria").update(last_day=date(2030, 6, 30))
    assert {row.area.code for row in missing(boss, ElectricityRate, "v")} == {"burgenland", "lower-austria"}


def test_a_version_lists_its_commoditys_tables_and_its_standing(boss):
    gas, power = (
        text_of(boss.get(record_url(TariffVersion.objects.get(code=code)))) for code in ("gas-2020", "electricity-2025")
    )
    assert ("Gas bands" in gas, "Loss rates" in gas) == (True, False)
    assert ("Gas bands" in power, "Loss rates" in power) == (False, True)
    assert "not from the legal text" in power
    assert "From a secondary source" in text_of(boss.get(admin_url(TariffVersion, q="electricity-2025")))


def test_levy_rates_show_whom_they_bind_and_their_standing(boss):
    levy = Levy.objects.get(code="electricity-levy")
    for url in (record_url(levy), admin_url(LevyRate, levy__id__exact=levy.pk)):
        page = text_of(boss.get(url))
        assert "Not a household 0.82 cent/kWh" in page
        assert "From a secondary source" in page


@pytest.mark.parametrize("file_format", [Csv, Xlsx])
def test_the_tables_export_and_import_unchanged(draft, file_format):
    load(resources.CapacityBandResource, "version;level;tariff;above;rate;legal_basis", "v;7;load-metered;10;5000;§")
    for resource in (
        *(each for each in VERSION_TABLES.values() if each.COMMODITY == "electricity"),
        resources.LevyRateResource,
    ):
        exported = resource().export()
        totals = resource().import_file(file_format().export_data(exported), decimal_mark=",").totals
        assert totals["skip"] == len(exported) > 0, resource
