import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from core.admin.display import admin_url, record_url
from metering.models import Meter, MeterFile, Reading
from tests import factories as make
from tests.browsing import filled_in, submit, text_of
from tests.files import csv_file


@pytest.fixture
def file(clerk):
    content = csv_file("Zeit;Bezug (kWh)", *(f"02.03.2020 {hour}:00;5" for hour in range(24)))
    clerk.post(admin_url(MeterFile, "add"), {"file": SimpleUploadedFile("März.csv", content)})
    file = MeterFile.objects.get()
    clerk.post(record_url(file), {"metering_point": make.make_plant().metering_point.code, "time_label": "start"})
    return file


def restate(client, file, **statements):
    return client.post(record_url(file), filled_in(client.get(record_url(file)), form=-1) | statements)


def test_a_statement_about_a_file_does_not_erase_another(clerk, file):
    opened = filled_in(clerk.get(record_url(file)), form=-1)
    restate(clerk, file, decimal_mark=",")
    notice = clerk.post(record_url(file), opened | {"direction": "consumption"})
    assert "direction" not in MeterFile.objects.get().statements
    clerk.post(record_url(file), filled_in(notice, form=-1))
    assert {"decimal_mark", "direction"} <= MeterFile.objects.get().statements.keys()


def test_a_file_is_imported_only_as_it_was_previewed(clerk, file):
    opened = filled_in(clerk.get(record_url(file)))
    restate(clerk, file, time_label="end")
    assert "read differently meanwhile" in text_of(clerk.post(record_url(file, "confirm"), opened, follow=True))
    assert MeterFile.objects.get().state == MeterFile.State.PREVIEWED


def test_a_correction_does_not_replace_one_that_came_meanwhile(clerk, made):
    url = record_url(made.reading, "correct")
    opened = filled_in(clerk.get(url))
    submit(clerk, url, {"value": "4712"})
    response = clerk.post(url, opened | {"value": "4713"}, follow=True)
    assert "has been replaced meanwhile, by “Z-1 2020-01-01: 4,712”" in text_of(response)
    assert Reading.objects.get(is_current=True).value == 4712


def test_a_reading_that_was_withdrawn_meanwhile_is_not_corrected(clerk, made):
    clerk.post(record_url(made.reading, "withdraw"))
    response = clerk.post(record_url(made.reading, "correct"), {"value": "1", "method": "operator"}, follow=True)
    assert "has been withdrawn meanwhile" in text_of(response)


def test_a_new_meter_inherits_what_was_corrected_meanwhile(clerk, made):
    url = record_url(made.meter, "exchange")
    entries = {"old_last_day": "2020-06-30", "closing_value": "5000", "opening_value": "0", "serial": "Z-new"}
    opened = filled_in(clerk.get(url))
    Meter.objects.update(air_pressure=980)
    notice = clerk.post(url, opened | entries)
    assert "992.00 → 980.00" in text_of(notice)
    clerk.post(url, filled_in(notice))
    assert Meter.objects.get(serial="Z-new").air_pressure == 980
