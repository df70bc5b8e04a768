from datetime import date
from decimal import Decimal

import pytest

from core.refusals import InvalidInput
from metering.models import Equipment, Meter, Reading
from metering.readings import exchange_meter, record_reading, withdraw_reading
from metering.resources import EquipmentResource, MeterResource, ReadingResource
from tests.files import GAS_POINT, load, load_master_data, refusal

HEADER = "metering_point;day;value"


@pytest.fixture(autouse=True)
def meter(db):
    load_master_data()
    return Meter.objects.get()


def record(meter, month, value):
    return record_reading(Reading(meter=meter, day=date(2020, month, 15), value=Decimal(value)))


def exchange(meter, **changes):
    options = {"last_day": date(2020, 6, 30), "closing_value": Decimal(500), "opening_value": Decimal(3)} | changes
    return exchange_meter(meter, Meter(serial="N", state_factor=1, digits=5), method="operator", **options)


def current():
    readings = Reading.objects.filter(is_current=True).order_by("boundary", "pk")
    return list(readings.values_list("meter__serial", "occasion", "value"))


def test_a_correction_replaces_and_a_repetition_does_not(meter):
    first = record(meter, 3, 100)
    assert record(meter, 3, 100) == first
    assert record(meter, 3, 110).replaces == first
    assert list(Reading.objects.values_list("value", "is_current")) == [(110, True), (100, False)]


@pytest.mark.parametrize(("month", "value"), [(4, 99), (4, 201), (2, 101), (6, 199), (5, 99)])
def test_a_register_cannot_run_backwards(meter, month, value):
    record(meter, 3, 100), record(meter, 5, 200)
    with pytest.raises(InvalidInput, match="backwards"):
        record(meter, month, value)
    assert [value for *_, value in current()] == [100, 200]


def test_a_register_rolls_over(meter):
    record(meter, 3, 99_990), record(meter, 5, 20)
    assert [value for *_, value in current()] == [99_990, 20]


def test_a_withdrawn_reading_stays_on_record_and_is_no_neighbour(meter):
    withdraw_reading(record(meter, 3, 900))
    record(meter, 5, 200)
    assert (Reading.objects.count(), len(current())) == (2, 1)


def test_an_exchange_reads_both_meters_and_carries_the_equipment_over(meter):
    rows = [f"{GAS_POINT};gas-smart-g4;{days}" for days in ("1.1.2020;;a", "1.1.2020;31.3.2020;b", "1.9.2020;;c")]
    load(EquipmentResource, "metering_point;item;first_day;last_day;description", *rows)
    assert exchange(meter).first_day == date(2020, 7, 1)
    assert current() == [("0042", "closing", 500), ("N", "opening", 3)]
    assert set(Equipment.objects.values_list("description", "meter__serial", "first_day", "last_day")) == {
        ("a", "0042", date(2020, 1, 1), date(2020, 6, 30)),
        ("a", "N", date(2020, 7, 1), None),
        ("b", "0042", date(2020, 1, 1), date(2020, 3, 31)),
        ("c", "N", date(2020, 9, 1), None),
    }
    with pytest.raises(InvalidInput, match="already been exchanged"):
        exchange(meter)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"closing_value": Decimal(5)}, "backwards"),
        ({"opening_value": Decimal(100_000)}, "only 5 digits"),
        ({"last_day": date(2020, 2, 1)}, "later reading"),
        ({"last_day": date(2019, 2, 1)}, "in place only"),
    ],
)
def test_a_refused_exchange_changes_nothing(meter, changes, message):
    record(meter, 3, 100)
    with pytest.raises(InvalidInput, match=message):
        exchange(meter, **changes)
    assert (Meter.objects.get().last_day, Reading.objects.count()) == (None, 1)


def test_a_file_without_occasions_gets_them_from_the_meters_days():
    Meter.objects.update(last_day=date(2020, 12, 31))
    lines = (HEADER, f"{GAS_POINT};1.1.2020;1", f"{GAS_POINT};30.6.2020;2", f"{GAS_POINT.lower()};31.12.2020;3")
    assert (load(ReadingResource, *lines), load(ReadingResource, *lines)) == ({"new": 3}, {"skip": 3})
    assert [occasion for _, occasion, _ in current()] == ["opening", "billing", "closing"]


def test_an_imported_correction_keeps_occasion_and_method():
    load(ReadingResource, f"{HEADER};occasion;method", f"{GAS_POINT};1.3.2020;5;interim;Read by the customer")
    assert load(ReadingResource, HEADER, f"{GAS_POINT};1.3.2020;6") == {"update": 1}
    reading = Reading.objects.get(is_current=True)
    assert (reading.value, reading.occasion, reading.method, reading.replaces.value) == (6, "interim", "customer", 5)


def test_a_file_with_a_falling_or_doubled_reading_stores_nothing():
    message = refusal(ReadingResource, HEADER, *(f"{GAS_POINT};{row}" for row in ("1.3.20;9", "1.4.20;8", "1.3.20;7")))
    assert "Row 3: Meter 0042 would run backwards" in message
    assert "Row 4: This is the same entry as in row 2" in message
    assert not Reading.objects.exists()


def test_the_meter_number_is_needed_only_among_several():
    load(MeterResource, "metering_point;serial;first_day;unit", f"{GAS_POINT};B;1.6.2020;kWh")
    load(ReadingResource, HEADER, f"{GAS_POINT};1.3.2020;5")
    assert "Several meters fit: 0042, B" in refusal(ReadingResource, HEADER, f"{GAS_POINT};1.7.2020;6")
    assert "no meter 42" in refusal(ReadingResource, f"{HEADER};meter number", f"{GAS_POINT};1.7.2020;6;42")
    load(ReadingResource, f"{HEADER};meter number", f"{GAS_POINT};1.7.2020;6;b")
    assert current() == [("0042", "billing", 5), ("B", "billing", 6)]


def test_equipment_with_another_first_day_is_not_added_twice():
    header = "metering_point;item;first_day"
    load(EquipmentResource, header, f"{GAS_POINT};gas-smart-g4;1.1.2020")
    assert "already has" in refusal(EquipmentResource, header, f"{GAS_POINT};gas-smart-g4;1.2.2020")
