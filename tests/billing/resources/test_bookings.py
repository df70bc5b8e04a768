from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.utils import translation

from billing.models import Booking, Outage, StorageAccount, StorageFacility, StorageMonth
from billing.resources.bookings import BookingResource, ConnectionChargeResource, OutageResource
from billing.resources.storage_file import import_movements, total_counts
from core.admin.display import admin_url, record_url
from core.resources.formats import Csv, Xlsx
from core.tables import InvalidFile
from tests import factories as make
from tests.billing.booked import point, time
from tests.browsing import new_row, submit, text_of
from tests.files import csv_file, load, refusal

BOOKINGS = "reference;shipper;operator;point;direction;product;first_day;capacity"
QUARTER = "B1;007;netz;Baumgarten;entry;quarter;1.4.2021;1.000,5"
MOVEMENTS = "Speicher;Konto;Beginn;Kontostandsänderung (kWh)"


@pytest.fixture(autouse=True)
def facility(db):
    facility = StorageFacility.objects.create(
        code="muster",
        name="Musterspeicher",
        storage_operator=make.make_customer(code="007"),
        transmission_operator=make.make_operator(code="netz"),
        point=point("storage-mab"),
        first_day=date(2021, 1, 1),
    )
    StorageAccount.objects.create(facility=facility, code="A", first_day=date(2021, 1, 1))
    return facility


def test_a_booking_takes_its_last_day_from_the_product():
    assert load(BookingResource, BOOKINGS, QUARTER) == {"new": 1}
    booking = Booking.objects.get()
    assert (booking.last_day, booking.capacity) == (date(2021, 6, 30), Decimal("1000.5"))
    assert load(BookingResource, BOOKINGS, QUARTER) == {"skip": 1}


def test_a_file_with_a_booking_off_the_calendar_stores_nothing():
    message = refusal(BookingResource, BOOKINGS, QUARTER, "B2;007;netz;baumgarten;entry;quarter;1.5.2021;5")
    assert "Row 3" in message
    assert "A quarter begins on 1 January, April, July or October." in message
    assert not Booking.objects.exists()


def test_an_outage_in_the_repeated_hour_needs_its_offset():
    load(BookingResource, BOOKINGS, "B1;007;netz;baumgarten;entry;month;1.10.2021;100")
    header, row = "booking;kind;start;end;capacity", "B1;restriction;31.10.2021 02:00{};31.10.2021 05:00;50"
    assert "occurs twice" in refusal(OutageResource, header, row.format(""))
    load(OutageResource, header, row.format(" +01:00"))
    assert Outage.objects.get().start.isoformat() == "2021-10-31T01:00:00+00:00"


@pytest.mark.parametrize(("file_format", "language"), [(Csv, "de"), (Xlsx, "en")])
def test_exports_import_again_unchanged(file_format, language):
    load(BookingResource, BOOKINGS, QUARTER)
    load(OutageResource, "booking;kind;start;end;capacity", "B1;restriction;2.4.2021 06:00;2.4.2021 09:00;1,234")
    charge = "007;netz;storage-mab;admission;1.4.2021;=Graben;-12,50"
    load(ConnectionChargeResource, "shipper;operator;point;kind;day;description;price", charge)
    for resource in (BookingResource, OutageResource, ConnectionChargeResource):
        with translation.override(language):
            content = file_format().export_data(resource().export())
        assert resource().import_file(content).totals["skip"] == 1


def test_the_form_refuses_what_the_ordinance_does_not_price(clerk):
    load(BookingResource, BOOKINGS, QUARTER)
    url = record_url(Booking.objects.get())
    assert "by the year" in text_of(submit(clerk, url, {"point": point("storage-mab").pk, "direction": "exit"}))
    outage = new_row("outages", 0, kind="restriction", start="2.4.2021 06:00", end="2.4.2021 09:00", capacity="10")
    assert submit(clerk, url, outage).status_code == 302
    assert Outage.objects.get().start == time("2021-04-02 06:00")


def test_storage_hours_are_added_once_and_replaced_with_the_old_month_kept():
    def deliver(change):
        rows = (MOVEMENTS, f"Musterspeicher;a;01.03.2021 06:00;{change}", "muster;A;01.03.2021 07:00;0")
        return total_counts(import_movements(csv_file(*rows)))

    assert deliver("-1.000,5") == {"added": 2, "replaced": 0, "unchanged": 0}
    assert deliver("-1000,5") == {"added": 0, "replaced": 0, "unchanged": 2}
    assert deliver("7") == {"added": 0, "replaced": 1, "unchanged": 1}
    assert sorted(StorageMonth.objects.values_list("is_current", flat=True)) == [False, True]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("muster;A;01.03.2021 07:00;", "An empty change is not zero"),
        ("muster;B;01.03.2021 07:00;1", "has no account “B”"),
        ("muster;A;01.03.2021 06:00;1", "already in row 2"),
        ("muster;A;31.10.2021 02:00;1", "occurs twice"),
    ],
)
def test_a_bad_storage_row_refuses_the_file(row, message):
    with pytest.raises(InvalidFile) as refused:
        import_movements(csv_file(MOVEMENTS, "muster;A;01.03.2021 06:00;1", row))
    assert [(problem.row, message in str(problem)) for problem in refused.value.problems] == [(3, True)]
    assert not StorageMonth.objects.exists()


def test_the_command_and_the_page_read_the_same_file(clerk, tmp_path, capsys):
    path = tmp_path / "hours.csv"
    path.write_bytes(csv_file(MOVEMENTS, "muster;A;01.03.2021 06:00;-12,5"))
    page = clerk.post(
        admin_url(StorageMonth, "upload"), {"import_file": SimpleUploadedFile("a.csv", path.read_bytes())}
    )
    assert "New hours: 1." in text_of(page)
    call_command("import_storage_movements", str(path))
    assert "the balance changes by -12.5 kWh. New hours: 1." in capsys.readouterr().out
    with pytest.raises(CommandError, match="Nothing was imported"):
        call_command("import_storage_movements", str(tmp_path / "absent.csv"))
