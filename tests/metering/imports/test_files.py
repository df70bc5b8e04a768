import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from billing.models import Contract
from core.admin.display import admin_url, record_url
from metering.imports import files
from metering.models import MeterFile, MeteringPoint, SeriesMonth
from metering.vocabulary import Register
from tests import factories as make
from tests.browsing import text_of
from tests.clients import client_for
from tests.files import GAS_POINT, POWER_POINT, csv_file, load_master_data


@pytest.fixture(autouse=True)
def points(db):
    load_master_data()


def hours(*values, day="1.4.2020"):
    return csv_file("Zählpunkt;von;Bezug (kWh)", *(f"{GAS_POINT};{day} {6 + n}:00;{v}" for n, v in enumerate(values)))


def upload(client, content):
    client.post(admin_url(MeterFile, "add"), {"file": SimpleUploadedFile("<b>Juni.csv", content)})
    return MeterFile.objects.first()


def confirm(client, file):
    client.post(record_url(file, "confirm"))
    make.work(files.jobs_of(file).get())
    return text_of(client.get(record_url(file)))


def total():
    return sum(SeriesMonth.objects.filter(is_current=True).values_list("total", flat=True)) / 10**6


def test_a_file_is_previewed_imported_and_kept(clerk):
    file = upload(clerk, content := hours("1,5", "", 2))
    page = clerk.get(record_url(file))
    for expected in ("New values: 2", "“von” is the start", "without a value: 1 (1 from 2020-04-01 07:00)", "<b>Juni"):
        assert expected in text_of(page)
    assert 'role="img"' in page.text
    assert total() == 0
    assert "Imported New values: 2" in confirm(clerk, file)
    assert "Whole month 3.500 2.000 0 718" in text_of(clerk.get(record_url(SeriesMonth.objects.get())))
    assert clerk.get(record_url(file, "original")).getvalue() == content
    assert "not waiting" in text_of(clerk.post(record_url(file, "confirm"), follow=True))
    clerk.post(record_url(file, "discard"))
    assert files.original(MeterFile.objects.get()) == content


def test_an_old_file_does_not_undo_a_redelivery(clerk, tmp_path):
    for content in (hours(1), hours(5)):
        confirm(clerk, upload(clerk, content))
    assert "changes nothing" in text_of(clerk.get(record_url(upload(clerk, hours(1)))))
    (tmp_path / "a.csv").write_bytes(hours(1))
    call_command("import_readings", tmp_path / "a.csv", stdout=io.StringIO(), stderr=(errors := io.StringIO()))
    assert "New values: 0. Replaced: 0. Unchanged: 1." in errors.getvalue()
    assert (total(), SeriesMonth.objects.get(is_current=False).total) == (5, 10**6)


def test_what_is_unclear_is_stated_without_another_upload(clerk):
    file = upload(clerk, csv_file("von;m³", "1.4.2020 6:00;2"))
    assert "State the kWh for each m³" in text_of(clerk.get(record_url(file)))
    stated = {"kwh_per_m3": "11,25"}
    assert "does not name its metering point" in text_of(clerk.post(record_url(file), stated, follow=True))
    clerk.post(record_url(file), stated | {"metering_point": GAS_POINT.lower()})
    confirm(clerk, file)
    assert total() == 22.5


def test_a_file_that_no_longer_fits_at_import_is_refused_whole(clerk):
    other = make.make_point()
    file = upload(clerk, hours(1) + f"\n{other.code};1.4.2020 6:00;1".encode())
    other.delete()
    assert "3 Metering point" in confirm(clerk, file)
    assert total() == 0


def test_quarter_hours_of_gas_are_added_up(clerk):
    rows = (f"{GAS_POINT};1.4.2020 {6 + n // 4}:{n % 4 * 15:02};1" for n in range(6))
    assert "New values: 1" in confirm(clerk, upload(clerk, csv_file("Zählpunkt;von;kWh", *rows)))
    assert total() == 4


@pytest.mark.parametrize("language", ["de", "en"])
def test_an_export_imports_again_unchanged(login, language):
    client, header = login(language=language), "Zählpunkt;von;kWh;Richtung;Status"
    rows = [f"{POWER_POINT};2020-10-25T00:00Z;1,234;{register};est" for register in Register]
    confirm(client, upload(client, csv_file(header, *rows, f"{POWER_POINT};2020-10-25T01:00Z;0;Bezug;")))
    chosen = {"action": "export", "_selected_action": list(SeriesMonth.objects.values_list("pk", flat=True))}
    exported = client.post(admin_url(SeriesMonth), chosen).getvalue()
    assert files.report_of(upload(client, exported)).counts == {"added": 0, "replaced": 0, "unchanged": 5}


def test_a_partner_delivers_only_for_its_own_points_and_days():
    def deliver(party, content):
        client = client_for(party)
        answer = client.post("/api/v1/meter-files/", {"file": SimpleUploadedFile("a.csv", content)})
        make.work(files.jobs_of(MeterFile.objects.first()).get())
        found = client.get(answer.json()["url"]).json()
        return answer.status_code, found["state"], " ".join(problem["message"] for problem in found["problems"])

    supplier, operator = make.make_supplier(), MeteringPoint.objects.get(code=GAS_POINT).operator
    assert deliver(supplier, hours(1)) == (202, "refused", f"Metering point {GAS_POINT} is not known. Enter it first.")
    make.add_terms(Contract.objects.get(), "2020-04-02", supplier=supplier)
    assert "You do not supply" in deliver(supplier, hours(1))[2]
    assert deliver(supplier, hours(1, day="2.4.2020")) == (202, "imported", "")
    assert [deliver(operator, hours(2))[0] for _ in range(2)] == [202, 200]
    assert total() == 3
