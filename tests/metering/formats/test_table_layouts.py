"""Layouts that no operator is known to use, so that only content and vocabulary can explain them."""

import random
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

from core.clock import VIENNA, Commodity
from core.i18n import say
from core.periods import Period
from core.tables import InvalidFile
from metering.formats import Statements, read_file
from metering.formats.statements import FileClock, FileUnit, TimeLabel, Unclear
from metering.vocabulary import Register
from tests.files import GAS_POINT, POWER_POINT, csv_file, xlsx_file

QUARTER = timedelta(minutes=15)
JUNE, AUTUMN, SPRING = date(2024, 6, 13), date(2024, 10, 27), date(2024, 3, 31)
PLAIN = "{s:%d.%m.%Y %H:%M};{v}"


def quarters(day=JUNE):
    """Each quarter hour's start and end on Vienna's clock, and a value that rises by 0.01."""
    first = Commodity.ELECTRICITY.day_start(day)
    for index in range(Commodity.ELECTRICITY.intervals_in(Period.day_of(day))):
        start, end = (moment.astimezone(VIENNA) for moment in (first + QUARTER * index, first + QUARTER * (index + 1)))
        yield start, end, Decimal(index + 1) / 100


def table(header, row, *, day=JUNE, before=(), after=(), order=list):
    rows = [
        row.format(s=start, e=end, old=start.replace(tzinfo=None) + QUARTER, v=str(kwh).replace(".", ","), dot=kwh)
        for start, end, kwh in quarters(day)
    ]
    return csv_file(*before, *filter(None, [header]), *order(rows), *after)


def assert_is_the_day(series, day=JUNE, factor=1):
    assert series.starts.tolist() == [start.timestamp() for start, _, _ in quarters(day)]
    assert series.micro_kwh.tolist() == [kwh * factor * 10**6 for _, _, kwh in quarters(day)]


@pytest.mark.parametrize("day", [JUNE, AUTUMN, SPRING])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Von;Bis;Menge [kWh]", "{s:%d.%m.%Y %H:%M};{e:%d.%m.%Y %H:%M};{v}"),
        ("TAG;VON;BIS;KWH", "{s:%d.%m.%y};{s:%H:%M};{e:%H:%M};{v}"),
        ("periodEnd,energy_kwh", "{e:%Y-%m-%dT%H:%M%z},{dot}"),
        ("Ende\tVerbrauch in kWh", "{e:%d.%m.%Y %H:%M}\t{v}"),
        ("Ende;kWh", "{old:%d.%m.%Y %H:%M};{v}"),
        ("Zeitstempel;kWh", "{s:%Y%m%d%H%M};{v}"),
        ("Zeitstempel;kWh", "{e:%a, %d.%m.%Y %H:%M} Uhr;{v}"),
        ("Datum|Zeitraum|Wert (kWh)", "{s:%d.%m.%Y}|{s:%H:%M} - {e:%H:%M}|{v}"),
        ("Nr;Start;Wert;Einheit;Preis (ct/kWh)", "7;{s:%m/%d/%Y %I:%M %p};{v};KWH;12,5"),
        ("Beginn;Zählerstand (kWh);Leistung (kW);Bezug (kWh);Blindenergie (kvarh)", "{s:%d.%m.%Y %H:%M};9;1;{v};2"),
    ],
)
def test_the_same_day_in_many_layouts(header, row, day):
    (series,) = read_file(table(header, row, day=day)).series
    assert_is_the_day(series, day)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_titles_totals_and_other_tables_are_passed_over(encoding):
    before = ("sep=;", f"Zählpunkt;{POWER_POINT}", "Von;13.06.2024", "Bis;13.06.2024", "Richtung;Einspeisung", "")
    after = ("", "Summe;46,56", "", "Tag;Tageswert (kWh)", "13.06.2024;46,56")
    content = table("Beginn;kWh;;Tag;kWh", PLAIN, before=before, after=after)
    found = read_file(content.replace(b"00:00;0,01", b"00:00;0,01;;13.06.2024;46,56").decode().encode(encoding))
    assert_is_the_day(*found.series)
    assert (found.series[0].metering_point, found.series[0].direction) == (POWER_POINT, "feed-in")
    assert [say(warning) for warning in found.warnings] == ["Another table begins in row 106. It is left out."]


@pytest.mark.parametrize(("unit", "factor"), [("kW", "0.25"), ("Wh", "0.001"), ("MWh", 1000), ("MW", 250)])
def test_units_become_kwh(unit, factor):
    assert_is_the_day(*read_file(table(f"von;Wert [{unit}]", PLAIN)).series, factor=Decimal(factor))


def test_a_wide_sheet_has_a_series_for_each_point_and_register():
    header = ["Datum", "Zeit von", f"{POWER_POINT} 1-1:1.9.0", f"{POWER_POINT} 1-1:2.9.0", GAS_POINT, "Gesamt"]
    rows = [[start.date(), start.time(), float(kwh), float(kwh * 2), float(kwh), 9] for start, _, kwh in quarters()]
    drawn, fed, other = read_file(xlsx_file(["Lastgang in kWh"], header, *rows)).series
    assert [(each.metering_point, each.direction) for each in (drawn, fed, other)] == [
        (POWER_POINT, "consumption"),
        (POWER_POINT, "feed-in"),
        (GAS_POINT, None),
    ]
    assert_is_the_day(fed, factor=2)


def test_tariff_times_are_added_where_the_total_is_empty():
    header = "von;Verbrauch Gesamt (kWh);Verbrauch HT (kWh);Verbrauch NT (kWh)"
    assert_is_the_day(*read_file(table(header, "{s:%d.%m.%Y %H:%M};;{v};{v}")).series, factor=2)


def test_rows_may_run_backwards_through_the_repeated_hour_but_not_be_shuffled():
    assert_is_the_day(*read_file(table("von;kWh", PLAIN, day=AUTUMN, order=reversed)).series, AUTUMN)
    with pytest.raises(InvalidFile, match="not in order of time"):
        read_file(table("von;kWh", PLAIN, day=AUTUMN, order=lambda rows: random.Random(1).sample(rows, len(rows))))


def test_a_repeated_hour_that_is_there_once_leaves_a_gap():
    found = read_file(table("von;kWh", PLAIN, day=AUTUMN, order=lambda rows: rows[:12] + rows[16:]))
    assert [(f"{start:%H:%M%z}", count) for start, count in found.series[0].gaps(9)] == [("02:00+0100", 4)]
    assert "only once" in say(found.warnings[0])


def test_qualities_and_empty_values():
    rows = ("00:00;1;L1", "00:15;2;Ersatzwert", "00:30;0;fehlt", "00:45;-;L1", "01:00;0;Q7", "01:15;;")
    found = read_file(csv_file("von;kWh;Status", *(f"13.06.2024 {row}" for row in rows)))
    (series,) = found.series
    assert (series.value_count, series.estimated_count, series.missing_count, series.empty_outside) == (3, 2, 2, 1)
    assert "“Q7” is not known" in say(found.warnings[0])


@pytest.mark.parametrize(("values", "total"), [(("1.234", "0,5"), "1234.5"), (("1.234", "0.5"), "1.734")])
def test_a_late_number_proves_the_decimal_mark(values, total):
    content = csv_file("von;kWh", *(f"13.06.2024 0{hour}:00;{value}" for hour, value in enumerate(values)))
    assert read_file(content).series[0].total_kwh == Decimal(total)


@pytest.mark.parametrize(
    ("header", "row", "stated"),
    [
        ("", PLAIN, {"unit": FileUnit.KWH}),
        ("von;Nm³", PLAIN, {"kwh_per_m3": Decimal(1)}),
        ("von;A (kWh);B (kWh)", "{s:%d.%m.%Y %H:%M};1;{v}", {"column": "b (KWH)"}),
        ("von;Lieferung (kWh)", PLAIN, {"direction": Register.FEED_IN}),
    ],
)
def test_what_is_unclear_is_asked_and_can_be_stated(header, row, stated):
    with pytest.raises(Unclear) as asked:
        read_file(table(header, row))
    assert [asked.value.statement] == list(stated)
    assert_is_the_day(*read_file(table(header, row), Statements(**stated)).series)


def test_times_of_a_part_day_need_their_label_and_may_be_on_another_clock():
    content = csv_file("Zeit;kWh", *(f"13.06.2024 {hour}:00;1" for hour in (9, 10, 11)))
    with pytest.raises(Unclear, match="starts or ends"):
        read_file(content)
    (series,) = read_file(content, Statements(time_label=TimeLabel.END, clock=FileClock.UTC)).series
    assert series.start.isoformat() == "2024-06-13T10:00:00+02:00"


def test_a_workbook_may_end_its_day_at_24_o_clock():
    rows = [[datetime(2024, 6, 13), end, 1] for end in (time(23, 30), time(23, 45), "24:00")]
    (series,) = read_file(xlsx_file(["Datum", "bis", "kWh"], *rows)).series
    assert series.end.isoformat() == "2024-06-14T00:00:00+02:00"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("Tag;von;bis;kWh|1.6.2024;0:00;0:15;1|1.6.2024;0:15;0:30;1|1.6.2024;0:30;1:00;1", "Row 4.*does not last 15"),
        ("von;kWh|1.6.2024 0:00;1|;5|1.6.2024 0:30;1", "Row 3.*not a day and time"),
        ("von;kWh|1.6.2024 0:00;1|31.6.2024 0:15;1", "Row 3.*not a day and time"),
        ("von;kWh|01/06/2024 0:00;1", "Row 2.*either part could be the month"),
        ("von,kWh|1.6.2024 0:00,1|1.6.2024 0:15,1,5", "Row 3.*in a column without a name"),
        ("von;Zählerstand (kWh)|1.6.2024 0:00;1", "register readings"),
        ("von;Wert;Einheit|1.6.2024 0:00;1;Liter", "Row 2.*“Liter” is not one of"),
        (f"{POWER_POINT}|von;kWh|1.6.2024 0:00;1|{GAS_POINT}|von;kWh|2.6.2024 0:00;1", "Row 4: Another table"),
        ("von;kWh|1.6.2024 0:00;", "no interval values"),
        ("name;city|a;b", "No table"),
        ("", "No table"),
    ],
)
def test_a_fault_is_named(lines, message):
    with pytest.raises(InvalidFile, match=message):
        read_file(csv_file(*lines.split("|")))


def test_too_many_rows_are_refused_before_they_are_read():
    with pytest.raises(InvalidFile, match="more than 2000000 rows"):
        read_file(b"von;kWh\n" + b"x\n" * 2_001_000)
