import json
from datetime import datetime
from decimal import Decimal

import pytest

from core.i18n import say
from core.tables import InvalidFile
from metering.formats import read_file
from tests.files import POWER_POINT
from tests.needs import shared_file


def record(*registers, prologue=""):
    body = "".join(
        f'<EnergyData MeterCode="{code}" UOM="KWH">'
        + "".join(
            f"\n<EP><DTF>2024-06-13T0{hour}:00:00+02:00</DTF><DTT>2024-06-13T0{hour}:15:00+02:00</DTT>"
            f"<MM>{method}</MM><BQ>{value}</BQ></EP>"
            for hour, (method, value) in enumerate(values)
        )
        + "</EnergyData>"
        for code, *values in registers
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>{prologue}<ConsumptionRecord xmlns="urn:example"><ProcessDirectory>'
        f"<MeteringPoint>{POWER_POINT}</MeteringPoint><Energy>{body}</Energy></ProcessDirectory></ConsumptionRecord>"
    ).encode()


def mscons(*segments, end="UNT+9+1"):
    head = ("UNB+UNOC:3+A+B", "UNH+1+MSCONS:D:04B:UN", f"LOC+172+{POWER_POINT}", "LIN+1", "PIA+5+1-1?:2.29.0:SRW")
    return "'\r\n".join((*head, *segments, end, "")).encode()


def real(name):
    return read_file(shared_file("meter-files", name).read_bytes()).series


def test_a_consumption_record_gives_each_register_with_its_qualities():
    content = record(
        ("1-1:1.9.0 G.01", ("L1", "1.5"), ("L3", "2")),
        ("1-1:2.9.0 G.03", ("L1", "0.5")),
        ("1-1:2.9.0 G.02", ("L1", "9")),
    )
    assert [
        (each.foreign_register or each.register, each.total_kwh, each.estimated_count)
        for each in read_file(content).series
    ] == [("consumption", Decimal("3.5"), 1), ("community", Decimal("0.5"), 0), ("1-1:2.9.0 G.02", 9, 0)]


def test_a_community_members_whole_goes_before_its_shares_and_rest():
    codes = ("1-1:1.9.0 P.01", "1-1:1.9.0 G.01", "1-1:1.9.0 G.01T", "1-1:2.9.0 G.03", "1-1:2.9.0 G.03R")
    series = read_file(record(*((code, ("L1", value)) for value, code in enumerate(codes, 1)))).series
    billed = [(each.register, each.total_kwh) for each in series if not each.foreign_register]
    assert billed == [("consumption", 2), ("community", 4)]


def test_mscons_may_be_of_gas_wrapped_and_on_the_local_clock():
    hours = (("01", "02"), ("02", "02"), ("02", "03"))
    values = (f"QTY+220:5'DTM+163:20241027{start}00:203'DTM+164:20241027{end}00:203" for start, end in hours)
    content = mscons(*values).replace(b"1-1?:2.29.0", b"7-20?\r\n:99.33.17")
    (series,) = read_file(content).series
    assert (series.direction, series.total_kwh, series.length, series.missing_count) == ("consumption", 15, 3600, 0)


def test_mscons_counts_on_from_one_start_and_honours_its_marks():
    times, quantities = ("DTM+163:202410270000?+00:303", "DTM+672:15:806"), ("220:4,4", "20:7", "67:8")
    (series,) = read_file(b"UNA:+,? '" + mscons(*times, *(f"QTY+{each}:KWT" for each in quantities))).series
    assert (series.total_kwh, series.estimated_count, series.missing_count) == (Decimal("3.1"), 1, 1)
    assert (series.direction, series.start.isoformat()) == ("feed-in", "2024-10-27T02:00:00+02:00")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (record(prologue='<!DOCTYPE a [<!ENTITY b "c">]>'), "document type or entities"),
        (record(("1-1:1.9.0", ("L1", "1")))[:-9], "Row 2: The XML is damaged"),
        (record(("1-1:1.9.0", ("L1", "1"), ("L1", "NaN"))), "Row 3: BQ holds “NaN”"),
        (record(("1-1:1.9.0", ("L1", "-1"))), "Row 2: A value cannot be negative"),
        (b"<invoice/>", "not an ebUtilities"),
        (mscons("QTY+220:1"), "Row 6: This quantity has no start and end"),
        (mscons("QTY+220:1", "DTM+163:202413010000:203"), "Row 7: The segment"),
        (mscons("QTY+220:1", "DTM+163:202401010015:203", "DTM+164:202401010000:203"), "Row 6: The interval from"),
        (mscons(end="QT"), "cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named(content, message):
    with pytest.raises(InvalidFile, match=message):
        read_file(content)


def test_real_exports_give_their_known_totals():
    for name, known in json.loads(shared_file("meter-files", "expected.json").read_text()).items():
        for series in known.get("series", ()):
            found = [(each.value_count, each.start.isoformat(), each.total_kwh) for each in real(name)]
            assert (series["intervals"], series["start"], Decimal(series["total_kwh"])) in found, name


def test_real_exports_that_are_unclear():
    assert real("salzburgnetz_2023-10_dst.csv")[0].missing_count == 4
    assert real("ikb_unsorted.csv")[0].end == datetime.fromisoformat("2024-03-01T00:00+01:00")
    with pytest.raises(InvalidFile, match="2015-12-01 20:00 to 2015-12-01 20:16"):
        real("de_2.2e_month_decimal_comma.edi")


def test_a_message_that_is_marked_as_a_test_is_pointed_out():
    xml = record(("1-1:1.9.0", ("L1", "1"))).replace(
        b"<ProcessDirectory>", b'<MarketParticipantDirectory DocumentMode="PROD"/><ProcessDirectory>'
    )
    edifact = mscons("QTY+220:1:KWH", "DTM+163:202401010000:203", "DTM+164:202401010015:203")
    marked = xml.replace(b"PROD", b"SIMU"), edifact.replace(b"+A+B", b"+A+B+240102:0800+7++TL++++1")
    warnings = [" ".join(map(say, read_file(content).warnings)) for content in (xml, edifact, *marked)]
    assert ["as a test" in each for each in warnings] == [False, False, True, True]


def test_a_released_release_character_releases_nothing():
    content = mscons("FTX+AAI+++Who?'s there??", "QTY+220:1:KWH", "DTM+163:202401010000:203", "DTM+672:15:806")
    assert read_file(content).series[0].total_kwh == 1


def test_a_consumption_record_may_give_megawatts():
    assert read_file(record(("1-1:1.9.0", ("L1", "2"))).replace(b"KWH", b"MWT")).series[0].total_kwh == 500
