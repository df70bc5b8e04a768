import io
import json
from datetime import date, datetime
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from core.clock import VIENNA, Commodity
from core.periods import Period
from core.refusals import InvalidInput
from core.tables import InvalidFile
from metering.formats import read_file
from metering.imports.importing import check_series, import_series
from metering.models import SeriesMonth
from metering.series import StoredSeries
from tests.files import GAS_POINT, POWER_POINT, csv_file, load_master_data, xlsx_file

HEADER = "metering_point;start;kwh"
MARCH_FIRST = Period.day_of(date(2020, 3, 1))


@pytest.fixture
def points(db):
    load_master_data()


def gas_file(*rows, header=HEADER):
    return csv_file(header, *(f"{GAS_POINT};{row}" for row in rows))


def times(commodity, period):
    first = commodity.day_start(period.start)
    return [(first + commodity.interval * index).astimezone(VIENNA) for index in range(commodity.intervals_in(period))]


def store(content, **options):
    return [+report.counts for report in import_series(read_file(content).series, **options)]


def stored(commodity=Commodity.GAS):
    return StoredSeries(commodity, SeriesMonth.objects.filter(is_current=True, register="consumption"))


def test_a_dry_run_needs_no_database(tmp_path):
    path, output = tmp_path / "a.csv", io.StringIO()
    rows = [f"{GAS_POINT},2020-03-01T05:{minute}:00Z,{kwh}" for minute, kwh in (("00", "1.234"), (15, ""), (30, 0))]
    path.write_bytes(csv_file("metering_point,start,kwh", *rows))
    call_command("import_readings", path, "--dry-run", "--json", stdout=output, stderr=io.StringIO())
    assert json.loads(output.getvalue()) == [
        {
            "metering_point": GAS_POINT,
            "direction": None,
            "register": "consumption",
            "intervals": 2,
            "start": "2020-03-01T06:00:00+01:00",
            "end": "2020-03-01T06:45:00+01:00",
            "total_kwh": "1.234",
            "estimated": 0,
            "missing": 1,
        }
    ]


def test_a_bad_file_does_not_stop_a_good_one(points, tmp_path):
    (tmp_path / "bad.csv").write_bytes(gas_file("1.4.2020 6:00;1", "1.4.2020 7:00;-1"))
    (tmp_path / "good.csv").write_bytes(gas_file("1.3.2020 6:00;1"))
    errors = io.StringIO()
    with pytest.raises(CommandError, match=r"bad\.csv, .*absent\.csv"):
        call_command(
            "import_readings", *(tmp_path / f"{name}.csv" for name in ("bad", "absent", "good")), stderr=errors
        )
    assert "bad.csv: Row 3, column “kwh”: A value cannot be negative" in errors.getvalue()
    assert SeriesMonth.objects.get().month == date(2020, 3, 1)


@pytest.mark.parametrize("spelling", ["%d.%m.%Y %H:%M", "%Y-%m-%dT%H:%M:%S%z", "%Y-%m-%d %H:%M %Z"])
@pytest.mark.parametrize("first_day", [date(2020, 3, 28), date(2020, 10, 24)])
@pytest.mark.parametrize(("commodity", "point"), [(Commodity.GAS, GAS_POINT), (Commodity.ELECTRICITY, POWER_POINT)])
def test_values_keep_their_order_through_a_clock_change_and_a_month_end(points, commodity, point, first_day, spelling):
    period = Period(first_day, first_day.replace(month=first_day.month + 1, day=3))
    starts = times(commodity, period)
    store(csv_file(HEADER, *(f"{point};{start:{spelling}};{index}" for index, start in enumerate(starts))))
    assert stored(commodity).complete(period).micro_kwh.tolist() == [index * 10**6 for index in range(len(starts))]


def test_the_early_hours_of_the_first_belong_to_the_gas_month_before(points):
    store(gas_file("1.3.2020 5:00;1"))
    assert SeriesMonth.objects.get().month == date(2020, 2, 1)


def test_an_empty_value_is_a_gap_until_it_is_filled(points):
    first, *others = (start.isoformat() for start in times(Commodity.GAS, MARCH_FIRST))
    content = gas_file(f"{first};", *(f"{start};0,000001" for start in others))
    assert (store(content), store(content)) == ([{"added": 23}], [{"unchanged": 23}])
    with pytest.raises(InvalidInput, match="1 in all"):
        stored().complete(MARCH_FIRST)
    store(gas_file(f"{first};2;geschätzt", header=f"{HEADER};quality"))
    store(content)
    assert stored().complete(MARCH_FIRST).total_kwh == Decimal("2.000023")
    assert (stored().count_estimated(MARCH_FIRST), SeriesMonth.objects.count()) == (1, 1)


def test_a_changed_value_keeps_the_earlier_month_and_a_preview_changes_nothing(points):
    store(gas_file("1.3.2020 6:00;1", "1.3.2020 7:00;1"))
    correction = gas_file("1.3.2020 6:00;5")
    assert store(correction, preview=True) == store(correction) == [{"replaced": 1}]
    assert list(SeriesMonth.objects.values_list("is_current", flat=True)) == [True, False]


def test_directions_and_distant_values_are_stored_apart(points):
    rows = ("1.3.2020 6:00;1;Bezug", "1.3.2020 6:00;2;Feed-in", "1.3.2120 6:00;3;")
    assert store(gas_file(*rows, header=f"{HEADER};Richtung")) == [{"added": 2}, {"added": 1}]
    assert SeriesMonth.objects.count() == 3


def test_a_workbook_reads_like_a_csv_file():
    content = xlsx_file(["Zählpunkt", "Beginn", "kWh"], [GAS_POINT, datetime(2020, 3, 1, 5, 59, 59, 990000), 1.234])
    (report,) = check_series(read_file(content).series)
    assert (report.series.start.isoformat(), report.series.total_kwh) == ("2020-03-01T06:00:00+01:00", Decimal("1.234"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (f"{GAS_POINT};2020-03-01T05:00Z;1", "already in row 2"),
        (f"{GAS_POINT};1.3.2020 6:15;1", "06:15 is not the start of a 60-minute interval"),
        (f"{GAS_POINT};29.3.2020 2:00;1", "skipped"),
        (f"{GAS_POINT};1.3.2020;1", "not a day and time"),
        (f"{GAS_POINT};1.3.0001 0:00;1", "not a day and time"),
        (f"{GAS_POINT};1.3.2020 7:00;20000001", "at most"),
        (f"{GAS_POINT};1.3.2020 7:00;1.234", "thousands or decimals"),
        (f"{GAS_POINT};1.3.2020 7:00;viel", "not a number"),
        (f"{GAS_POINT[:-1]}9;1.3.2020 7:00;1", "is not known"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(points, row, message):
    with pytest.raises(InvalidFile, match=f"Row 3.*{message}"):
        store(csv_file(HEADER, f"{GAS_POINT};1.3.2020 6:00;1", row))
    assert not SeriesMonth.objects.exists()


def test_hourly_values_do_not_pass_for_quarter_hours(points):
    with pytest.raises(InvalidFile, match="60 minutes apart"):
        store(csv_file(HEADER, *(f"{POWER_POINT};1.3.2020 {hour}:00;1" for hour in range(3))))
