"""Layouts in which the obvious reading of a time or a column is the wrong one."""

import io
import zipfile
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

import pytest

from core.i18n import say
from core.tables import InvalidFile
from metering.formats import read_file
from metering.formats.statements import Unclear
from tests.files import GAS_POINT, POWER_POINT, csv_file, xlsx_file
from tests.metering.formats.test_table_layouts import AUTUMN, JUNE, PLAIN, SPRING, assert_is_the_day, quarters, table

START = "{s:%d.%m.%Y %H:%M}"


def shifted(head, row, day=JUNE, hours=0):
    zone = timezone(timedelta(hours=hours))
    rows = (row.format(s=start.astimezone(zone), local=start, v=kwh) for start, _, kwh in quarters(day))
    return csv_file(head, *rows)


def described(content):
    return [(each.metering_point, each.stated_register, each.estimated_count) for each in read_file(content).series]


@pytest.mark.parametrize("day", [JUNE, SPRING])
@pytest.mark.parametrize(
    ("head", "row", "hours"),
    [
        ("timestamp_utc;kWh", PLAIN, 0),
        ("Zeitzone;UTC\nvon;kWh", PLAIN, 0),
        ("Alle Zeiten ohne Sommerzeit\nvon;kWh", PLAIN, 1),
        ("von;Zeitzone;kWh", START + ";MEZ;{v}", 1),
        ("von (UTC);von (lokal);kWh", START + ";{local:%d.%m.%Y %H:%M};{v}", 0),
        ("Zeit;kWh", START + " GMT+1;{v}", 1),
        ("Erstellt um 10:00 UTC\nZeitzone;(UTC+01:00) Berlin, Wien\nvon;kWh", "{local:%d.%m.%Y %H:%M};{v}", 0),
    ],
)
def test_the_clock_that_a_file_names_holds(head, row, hours, day):
    assert_is_the_day(*read_file(shifted(head, row, day, hours)).series, day)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Datum;Uhrzeit;kWh", "{s:%d.%m.%Y};{e:%H:%M};{v}"),
        ("Datum;Zeitraum;kWh", "{s:%d.%m.%Y};{s:%H:%M}-{e:%H:%M};{v}"),
        ("Datum;Uhrzeit;kWh", "{s:%d.%m.%Y};{s:%H.%M};{v}"),
        ("Datum;Uhrzeit;kWh", "{s:%Y%m%d};{s:%H%M};{v}"),
        ("Datum;Uhrzeit;kWh", "{s:%d.%m.%Y};30.12.1899 {s:%H:%M};{v}"),
        ("von;Wert [kWh];", PLAIN + ";W"),
        ("von;Verbrauch (K Wh)", PLAIN),
        ("from;consumptionKwh", PLAIN),
        ("von;Verbrauch (kWh);Summe (kWh);€/kWh", PLAIN + ";9;8"),
        ("von;Verbrauch 15 min (kWh);Leistung (kW)", PLAIN + ";9"),
        ("von;Wert;Einheit", PLAIN + ";kWh\n" + START + ";9;kW"),
    ],
)
def test_the_same_day_in_misleading_layouts(header, row):
    assert_is_the_day(*read_file(table(header, row)).series)


@pytest.mark.parametrize(
    ("header", "times", "day"),
    [
        ("Datum;von", lambda start: f"{start:%d.%m.%Y};{start:%H:%M}" if start.hour == 0 else f";{start:%H:%M}", JUNE),
        ("von", lambda start: f"{start:%d.%m.%Y %H:%M}".removesuffix(" 00:00"), JUNE),
        ("von", lambda start: f"{start:%d.%m.%Y %H:%M}".replace(" 02:", f" 2{'AB'[start.fold]}:"), AUTUMN),
        ("timestamp", lambda start: int(start.timestamp()), AUTUMN),
        ("Zeit", lambda start: (start.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(days=1), JUNE),
        ("Datum;Viertelstunde", lambda start: f"{start:%d.%m.%Y};{start.hour * 4 + start.minute // 15 + 1}", JUNE),
    ],
)
def test_times_may_be_shortened_or_numbered(header, times, day):
    content = csv_file(f"{header};kWh", *(f"{times(start)};{kwh}" for start, _, kwh in quarters(day)))
    assert_is_the_day(*read_file(content).series, day)


def test_a_gas_days_last_hours_keep_its_date():
    rows = (f"13.06.2024;{hour % 24}:00;{(hour + 1) % 24}:00;{hour}" for hour in range(6, 30))
    (series,) = read_file(csv_file("Gastag;von;bis;kWh", *rows)).series
    assert series.start == datetime(2024, 6, 13, 4, tzinfo=UTC)
    assert series.micro_kwh.tolist() == [hour * 10**6 for hour in range(6, 30)]


def test_a_grid_of_days_and_times_is_read_either_way_round():
    grid = [["bis", JUNE], *([end.time(), float(kwh)] for _, end, kwh in quarters()), ["Summe", 46.56]]
    assert_is_the_day(*read_file(xlsx_file(["in kWh"], *grid)).series)
    assert_is_the_day(*read_file(xlsx_file(["in kWh"], *zip(*grid, strict=True))).series)
    grid[9][1] = "?"
    with pytest.raises(InvalidFile, match=r"Row 3.*not a number"):
        read_file(xlsx_file(["in kWh"], *zip(*grid, strict=True)))


def test_an_energy_communitys_report_gives_the_metered_quantities():
    columns = [
        (POWER_POINT, "CONSUMPTION", "Gesamtverbrauch lt. Messung (bei Teilnahme gem. Erzeugung) [KWH]", 1),
        (POWER_POINT, "CONSUMPTION", "Anteil gemeinschaftliche Erzeugung [KWH]", 9),
        (POWER_POINT, "CONSUMPTION", "Eigendeckung gemeinschaftliche Erzeugung [KWH]", 2),
        (GAS_POINT, "GENERATION", "Gesamte gemeinschaftliche Erzeugung [KWH]", 3),
        (GAS_POINT, "GENERATION", "Gesamt/Überschusserzeugung, Gemeinschaftsüberschuss [KWH]", 9),
        ("TOTAL", "GENERATION", "Gesamte gemeinschaftliche Erzeugung [KWH]", 9),
    ]
    points, directions, names, factors = zip(*columns, strict=True)
    head = [["MeteringpointID", *points], ["Energy direction", *directions], ["Period end", *["13.06.2024 23:45"] * 6]]
    head += [["Metercode", *names], ["Number of Metering Intervals", *[96] * 6]]
    rows = ([f"{start:%d.%m.%Y %H:%M}", *(float(kwh * each) for each in factors)] for start, _, kwh in quarters())
    found = read_file(xlsx_file(*head, *rows)).series
    assert [(each.metering_point, each.register) for each in found] == [
        (POWER_POINT, "consumption"),
        (POWER_POINT, "community"),
        (GAS_POINT, "feed-in"),
    ]
    for factor, series in enumerate(found, 1):
        assert_is_the_day(series, factor=factor)


@pytest.mark.parametrize(
    ("head", "cells", "expected"),
    [
        ("Kunde;Wärmeerzeugung GmbH\nvon;kWh", "1", [("", None, 0)]),
        (f"von;Stand 4 Gemeinschaft - {GAS_POINT} - Verbrauch [kWh]", "1", [(GAS_POINT, "consumption", 0)]),
        ("von;A+ [kWh];A- [kWh]", "1;2", [("", "consumption", 0), ("", "feed-in", 0)]),
        ("von;Typ;kWh;Info", "Einspeisung;1;L3", [("", "feed-in", 96)]),
        ("von;Zählpunktname;Zählpunkt;kWh;Status", f"Haus;{GAS_POINT};1;nicht gemessen", [(GAS_POINT, None, 96)]),
        ("von;Status;Bezug kWh;Status;Lieferung kWh", "L1;1;L2;2", [("", "consumption", 0), ("", "feed-in", 96)]),
        (
            f";{GAS_POINT};;{POWER_POINT}\nvon;kWh;Einspeisung kWh;kWh",
            "1;2;3",
            [(GAS_POINT, None, 0), (GAS_POINT, "feed-in", 0), (POWER_POINT, None, 0)],
        ),
    ],
)
def test_whose_values_they_are(head, cells, expected):
    assert described(table(head, f"{START};{cells}")) == expected


@pytest.mark.parametrize("head", ["Anschluss mit 30 kW\nvon;Verbrauch", "Gesamt: 416 kWh\nvon;Leistung"])
def test_a_figure_in_the_title_does_not_give_the_unit(head):
    with pytest.raises(Unclear, match="which unit"):
        read_file(table(head, PLAIN))


def test_a_substitute_fills_an_empty_value_as_an_estimate():
    rows = (f"13.06.2024 {row}" for row in ("00:00;1,5;", "00:15;;2,25", "00:30;4;0,000"))
    (series,) = read_file(csv_file("von;Gemessener Verbrauch (kWh);Ersatzwert", *rows)).series
    assert (series.total_kwh, series.estimated_count) == (Decimal("7.75"), 1)


def test_values_that_count_up_are_pointed_out_or_refused():
    rows = [f"{start:%d.%m.%Y %H:%M};{5000 + kwh}" for start, _, kwh in quarters()]
    assert "never fall" in say(read_file(csv_file("von;kWh", *rows)).warnings[0])
    with pytest.raises(InvalidFile, match="holds register readings"):
        read_file(csv_file("von;Bezug 1.8.0 (kWh)", *rows))


def test_a_header_with_another_unit_ends_the_table():
    found = read_file(table("von;kWh", PLAIN, after=("von;kW", "14.06.2024 00:00;4")))
    assert_is_the_day(*found.series)
    assert "Another table begins in row 98" in say(found.warnings[0])


def test_archives_and_web_pages_are_named():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("Lastgang.csv", "")
    with pytest.raises(InvalidFile, match="ZIP archive"):
        read_file(content.getvalue())
    with pytest.raises(InvalidFile, match="Save it as an Excel workbook"):
        read_file(b"<html><table></table></html>")
