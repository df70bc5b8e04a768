from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from metering.models import Reading, SeriesMonth
from tests import factories as make
from tests.clients import client_for, faults, results, send


@pytest.fixture
def site(db):
    """The supplier's days begin on 1 April."""
    contract, meter = make.make_household(supplier=make.make_supplier())
    supplier, point = make.make_supplier(), contract.metering_point
    make.change_terms(contract, "2020-04-01", supplier=supplier)
    make.add_reading(meter, "2020-03-31", 4711)
    return SimpleNamespace(code=point.code, operator=client_for(point.operator), supplier=client_for(supplier))


def deliver(site, client, *readings):
    named = [{"metering_point": site.code, "day": day, "value": value, **dict(more)} for day, value, *more in readings]
    return send(client, "readings/", {"readings": named})


def test_readings_are_added_kept_and_replaced(site):
    answer = deliver(site, site.operator, ("2020-03-31", "4711"), ("2020-06-30", "5000.125")).json()
    assert "0.06 times the earlier consumption" in answer.pop("warnings")[0]
    assert answer == {"added": 1, "replaced": 0, "unchanged": 1}
    assert deliver(site, site.operator, ("2020-06-30", 5001)).json()["replaced"] == 1
    assert [each["value"] for each in results(site.operator, "readings/", first_day="2020-03-01")] == ["5001", "4711"]


def test_one_bad_reading_stores_none(site):
    assert "backwards" in faults(deliver(site, site.operator, ("2020-06-30", 5000), ("2020-07-31", 1)))["readings.1"]
    assert list(faults(deliver(site, site.operator, ("2020-06-30", "viel")))) == ["readings.0.value"]
    assert list(faults(deliver(site, site.operator, ("2019-06-30", 1)))) == ["readings.0.meter"]
    assert Reading.objects.count() == 2


def test_a_supplier_neither_sees_nor_touches_the_days_before_its_own(site):
    assert list(faults(deliver(site, site.supplier, ("2020-03-31", 4712)))) == ["readings.0.day"]
    assert list(faults(deliver(site, site.supplier, ("2020-04-01", 4712, ("occasion", "opening"))))) == [
        "readings.0.day"
    ]
    assert list(faults(deliver(site, site.supplier, ("2020-04-30", 5000, ("method", "operator"))))) == [
        "readings.0.method"
    ]
    assert "711" not in faults(deliver(site, site.supplier, ("2020-04-30", 1)))["readings.0"]
    assert deliver(site, site.supplier, ("2020-04-30", 4712)).json()["warnings"] == []
    assert [(each["value"], each["method"]) for each in results(site.supplier, "readings/")] == [("4712", "customer")]


def test_a_file_of_readings_names_its_bad_row(site):
    def upload(*rows):
        text = "\n".join(["Zählpunkt;Datum;Zählerstand", *(f"{site.code};{row}" for row in rows)])
        return site.supplier.post("/api/v1/readings/file/", {"file": SimpleUploadedFile("a.csv", text.encode())})

    assert list(faults(upload("30.04.2020;5.000,5", "28.02.2020;100"))) == ["file.3"]
    assert upload("30.04.2020;5.000,5").json()["added"] == 1


def series(site, **changes):
    hours = {"register": "consumption", "start": "2020-04-01T06:00+02:00", "minutes": 60, "kwh": ["1.000001", None, 3]}
    return {"metering_point": site.code} | hours | changes


def test_interval_values_come_back_as_delivered(site):
    assert send(site.supplier, "series/", {"series": [series(site)]}).json()["added"] == 2
    estimate = series(site, kwh=[None, "2"], is_estimated=True)
    assert send(site.operator, "series/", {"series": [estimate]}).json()["added"] == 1
    query = {"metering_point": site.code, "first_day": "2020-04-01", "last_day": "2020-04-01"}
    found = site.supplier.get("/api/v1/series/", query).json()
    assert (found["start"], found["estimated"]) == ("2020-04-01T06:00:00+02:00", [1])
    assert found["kwh"] == ["1.000001", "2", "3", *[None] * 21]
    assert site.supplier.get("/api/v1/series/", query | {"first_day": "2020-03-31"}).status_code == 403
    assert list(faults(site.operator.get("/api/v1/series/", query | {"last_day": "2021-04-02"}))) == ["last_day"]


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"start": "2020-04-01T05:00+02:00"}, "series.1"),
        ({"start": "2020-04-01T06:30+02:00"}, "series.1"),
        ({"start": "2020-04-01T06:00"}, "series.1.start"),
        ({"kwh": ["1", "-1"]}, "series.1.kwh.1"),
        ({"kwh": [None]}, "series.1.kwh"),
        ({"kwh": [0] * 9000}, "series.1.kwh"),
        ({"register": "consumption"}, "series.1"),
    ],
)
def test_a_bad_series_is_named_and_none_is_stored(site, changes, path):
    both = [series(site), series(site, **{"register": "feed-in"} | changes)]
    assert list(faults(send(site.supplier, "series/", {"series": both}))) == [path]
    assert not SeriesMonth.objects.exists()
