import io
import json
from datetime import date, datetime
from decimal import Decimal

import pytest
from django.core.management import call_command

from core.admin.display import admin_url, record_url
from core.refusals import InvalidInput
from core.tables import InvalidFile
from metering.formats import read_file
from metering.imports.importing import import_series
from metering.models import Meter, MeteringPoint, Reading, SeriesMonth
from metering.readings import exchange_meter
from metering.resources import EquipmentResource, MeteringPointResource, MeterResource, ReadingResource
from tests.browsing import submit, text_of
from tests.files import GAS_POINT, POWER_POINT, csv_file, load, load_master_data, refusal, xlsx_file

METERS = "metering_point;serial;first_day"
READINGS = "metering_point;day;register;value"


@pytest.fixture(autouse=True)
def dual(db):
    load_master_data()
    load(MeterResource, f"{METERS};is_dual_rate", f"{POWER_POINT};D;1.1.2018;ja")
    return Meter.objects.get(serial="D")


def read(*rows):
    return load(ReadingResource, READINGS, *(f"{POWER_POINT};{row}" for row in rows))


def current():
    return set(Reading.objects.filter(is_current=True).values_list("meter__serial", "register", "value"))


@pytest.mark.parametrize(
    ("peak", "off_peak"),
    [
        ("HT", "nt"),
        ("Hochtarif", "NIEDERTARIF"),
        ("1.8.1", "1-1:1.8.2"),
        ("Peak", "off-peak"),
        ("01.08.2001", "01.08.2002"),
        (datetime(2001, 8, 1), datetime(2002, 8, 1)),
    ],
)
def test_registers_by_any_spelling(peak, off_peak):
    rows = [POWER_POINT, "1.3.2018", peak, 900], [POWER_POINT, "1.3.2018", off_peak, 40]
    ReadingResource().import_file(xlsx_file(READINGS.split(";"), *rows))
    assert current() == {("D", "peak", 900), ("D", "off-peak", 40)}


def test_each_register_is_replaced_and_checked_on_its_own():
    read("1.3.2018;HT;900", "1.3.2018;NT;40", "1.4.2018;NT;50")
    assert read("1.3.2018;HT;900", "1.3.2018;NT;45") == {"skip": 1, "update": 1}
    assert current() == {("D", "peak", 900), ("D", "off-peak", 45), ("D", "off-peak", 50)}
    assert "D (Peak) would run backwards" in refusal(ReadingResource, READINGS, f"{POWER_POINT};1.4.2018;HT;899")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([f"{POWER_POINT};1.3.2018;;5"], "Say which one"),
        ([f"{POWER_POINT};1.3.2018;1.8.0;5"], "Say which one"),
        ([f"{POWER_POINT};1.3.2018;2.8.1;5"], "is not one of"),
        ([f"{GAS_POINT};1.3.2020;HT;5"], "single register"),
        ([f"{POWER_POINT};1.3.2018;HT;5", f"{POWER_POINT};1.3.2018;1.8.1;6"], "same entry as in row 2"),
    ],
)
def test_an_unclear_register_is_refused(rows, message):
    assert message in refusal(ReadingResource, READINGS, *rows)


def test_an_electricity_meter_counts_kwh(dual):
    assert dual.unit == "kwh"
    assert load(MeterResource, f"{METERS};unit", f"{POWER_POINT};D;1.1.2018;") == {"skip": 1}


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("unit", "m3", "counts kWh"),
        ("state_factor", "0,95", "has none"),
        ("multiplier", "0", "above zero"),
        ("item", "gas-smart-g4", "does not exist for"),
        ("item", "electricity-own-modem", "is a reduction"),
        ("provided_by_customer", "ja", "add the matching"),
        ("is_dual_rate", "nein", "keeps its registers"),
    ],
)
def test_what_an_electricity_meter_cannot_be(column, cell, message):
    read("1.3.2018;HT;900")
    assert message in refusal(MeterResource, f"{METERS};{column}", f"{POWER_POINT};D;1.1.2018;{cell}")


def test_gas_takes_nothing_of_electricity():
    assert "electricity only" in refusal(MeterResource, f"{METERS};is_dual_rate", f"{GAS_POINT};0042;1.1.2020;ja")
    row = f"{GAS_POINT};electricity-own-modem;1.1.2020"
    assert "does not exist" in refusal(EquipmentResource, "metering_point;item;first_day", row)
    assert "keeps its commodity" in refusal(MeteringPointResource, "code;commodity", f"{GAS_POINT};electricity")


def test_an_exchange_needs_every_register(dual):
    values = {"closing_value": {"peak": Decimal(9)}, "opening_value": Decimal(0), "method": "operator"}
    with pytest.raises(InvalidInput, match="one reading each"):
        exchange_meter(dual, Meter(serial="N"), last_day=date(2018, 6, 30), **values)
    assert (Meter.objects.get(pk=dual.pk).last_day, current()) == (None, set())


def test_a_clerk_exchanges_a_dual_rate_meter(clerk, dual):
    url = record_url(dual, "exchange")
    typed = {"old_last_day": "2018-06-30", "closing_value": "9", "closing_off_peak": "4", "opening_value": "1"}
    assert "Enter its reading" in text_of(submit(clerk, url, typed | {"serial": "N"}))
    submit(clerk, url, typed | {"serial": "N", "opening_off_peak": "0"})
    assert current() == {("D", "peak", 9), ("D", "off-peak", 4), ("N", "peak", 1), ("N", "off-peak", 0)}
    typed |= {"old_last_day": "2018-07-31", "serial": "S", "is_dual_rate": ""}
    submit(clerk, record_url(Meter.objects.get(serial="N"), "exchange"), typed)
    assert ("S", "total", 1) in current()


def test_a_correction_stays_on_its_register(clerk):
    read("1.3.2018;HT;900", "1.3.2018;NT;40")
    submit(clerk, record_url(Reading.objects.get(value=40), "correct"), {"value": "41"})
    assert current() == {("D", "peak", 900), ("D", "off-peak", 41)}


@pytest.mark.parametrize("is_prefilled", [True, False])
def test_a_clerk_adds_an_electricity_meter_without_naming_a_unit(clerk, dual, is_prefilled):
    point = {"metering_point": dual.metering_point_id}
    url = admin_url(Meter, "add", **(point if is_prefilled else {}))
    assert ("State factor" in text_of(clerk.get(url))) is not is_prefilled
    submit(clerk, url, point | {"serial": "W", "first_day": "2018-01-01", "multiplier": "40"})
    assert Meter.objects.values_list("unit", "multiplier").get(serial="W") == ("kwh", 40)


def test_the_ownership_boundary_gives_the_level(clerk):
    load(MeteringPointResource, "code;ownership_boundary", f"{POWER_POINT};low-voltage-terminal")
    point = MeteringPoint.objects.get(code=POWER_POINT)
    assert point.level == 6
    assert "gives level 6" in refusal(MeteringPointResource, "code;level", f"{POWER_POINT};7")
    submit(clerk, record_url(point), {"level": "", "ownership_boundary": "medium-voltage-terminal"})
    assert MeteringPoint.objects.get(code=POWER_POINT).level == 4


def test_parts_of_the_consumption_are_series_of_their_own(tmp_path, clerk):
    directions = ("Bezug", "Energiegemeinschaft", "balancing", "feed-in")
    rows = [f"{POWER_POINT};1.3.2026 00:15;1;{direction}" for direction in directions]
    (tmp_path / "a.csv").write_bytes(csv_file("metering_point;start;kwh;direction", *rows))
    call_command("import_readings", tmp_path / "a.csv", "--json", stdout=(out := io.StringIO()), stderr=io.StringIO())
    assert [(each["direction"], each["register"]) for each in json.loads(out.getvalue())] == [
        ("consumption", "consumption"),
        ("consumption", "community"),
        ("consumption", "balancing"),
        ("feed-in", "feed-in"),
    ]
    assert clerk.get(admin_url(SeriesMonth, register__exact="community")).context["cl"].result_count == 1


def test_gas_has_no_community_share():
    content = csv_file("metering_point;start;kwh;direction", f"{GAS_POINT};1.3.2020 06:00;1;community")
    with pytest.raises(InvalidFile, match="only for electricity"):
        import_series(read_file(content).series)
