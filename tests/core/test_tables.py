from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from pathlib import Path

import pytest
from openpyxl import load_workbook

from core.refusals import InvalidInput
from core.tables import InvalidFile, Limits, Notation, fold, parse_day, parse_number, parse_text, read_table, writing
from tests.files import csv_file, xlsx_file

ROWS = [["007", "Müller, Jörg"], ["8", "Straße"]]


def read(content, limits=None):
    return read_table(content, is_column=lambda name: fold(name) in ("code", "name"), limits=limits or Limits(1, 100))


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "cp850",
        "mac_roman",
    ],
)
@pytest.mark.parametrize("separator", ";,\t|")
def test_encoding_and_separator_are_detected(encoding, separator):
    text = f'code{separator}name\n007{separator}"Müller, Jörg"\n8{separator}Straße\n'
    assert [cells for _, cells in read(text.encode(encoding)).rows] == ROWS


def test_rows_have_the_numbers_that_excel_shows():
    table = read(csv_file("sep=;", "Kunden, Stand Mai", ";;", " CODE ;Name;", "", '1;"a\nb";', ";;", "2"))
    assert (table.headers, table.rows) == (["CODE", "Name"], [(5, ["1", "a\nb"]), (7, ["2", ""])])


def test_more_rows_than_excel_holds_go_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(writing, "MOST_ROWS", 3)
    book = load_workbook(BytesIO(writing.write_xlsx({"x" * 40: [["head"], *([number] for number in range(1, 6))]})))
    assert {sheet.title[26:]: [row[0] for row in sheet.values] for sheet in book} == {
        "xxxxx": ["head", 1, 2],
        "x (2)": ["head", 3, 4],
        "x (3)": ["head", 5],
    }


def test_a_workbook_keeps_the_zeros_that_its_format_shows():
    table = read(xlsx_file(["Kunden"], [], [None, "code", "name"], [None, 7, "a"], formats={"B4": "000"}))
    assert table.rows == [(4, ["007", "a"])]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (csv_file("code,name", "1,Müller, Jörg"), "Row 2: “Jörg” is in a column without a name"),
        (csv_file("code;name", '1;"open', "2;b"), "Row 2: A quotation mark"),
        (csv_file("code;name", "1;Müller", "2;J") + b"\xf6rg", "Row 3: The text is damaged"),
        (xlsx_file(["code"], [1])[:300], "damaged"),
        (b"\xd0\xcf\x11\xe0 cut off", "damaged"),
        ("code;name\n1;Иванов".encode("cp1251"), "Row 2: .* not Western European"),
        (b"%PDF-1.7 stream \0 endstream", "not a table"),
        (csv_file("code", *"1" * 101), "more than 100 rows"),
        (b"x" * (2**20 + 1), "larger than 1 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused(content, message):
    with pytest.raises(InvalidFile, match=message):
        read(content)


@pytest.mark.parametrize(
    ("cell", "others", "separator", "expected"),
    [
        ("1.234,5", [], ";", "1234.5"),
        ("1,234.5", [], ";", "1234.5"),
        ("1\xa0234,5", [], ";", "1234.5"),
        ("1'234.5", [], ";", "1234.5"),
        ("1.234.567", [], ";", "1234567"),
        ("0.123", [], ";", "0.123"),
        ("−5", [], ";", "-5"),
        ("1.234", ["2,5"], ";", "1234"),
        ("1.234", ["2.5"], ";", "1.234"),
        ("1,234", ["2.5"], ";", "1234"),
        ("1,234", [], ";", "1.234"),
        (0.1 + 0.2, [], "", "0.3"),
    ],
)
def test_the_whole_file_settles_a_number(cell, others, separator, expected):
    notation = Notation.of(numbers=[cell, *others], days=[], separator=separator)
    assert parse_number(cell, notation) == Decimal(expected)


@pytest.mark.parametrize(
    ("cell", "others", "separator"),
    [("1.234", ["7"], ";"), ("1.234", [], ","), ("1,234", [], "\t"), ("1,234", ["2,5", "2.5"], ";")],
)
def test_an_ambiguous_number_is_refused(cell, others, separator):
    with pytest.raises(InvalidInput, match="could be thousands or decimals"):
        parse_number(cell, Notation.of(numbers=[cell, *others], days=[], separator=separator))


@pytest.mark.parametrize("cell", ["1.23.4", "12,34,5", "NaN", "-", "1 2", "5 kWh", True, float("inf"), date.min])
def test_what_is_no_number_is_refused(cell):
    with pytest.raises(InvalidInput, match="not a number"):
        parse_number(cell, Notation())


@pytest.mark.parametrize(
    "cell",
    [
        "2020-01-31",
        "31.1.2020",
        "31.01.20",
        "31/01/2020",
        "1/31/2020",
        "20200131",
        "31. Jänner 2020",
        "31-Jan-20",
        "Jan 31, 2020",
        "31.01.2020 00:00",
        datetime(2020, 1, 31),
    ],
)
def test_spellings_of_a_day(cell):
    assert parse_day(cell, Notation()) == date(2020, 1, 31)


def test_slashes_need_another_day_to_settle_the_order():
    assert parse_day("01/02/2020", Notation.of(numbers=[], days=["13/02/2020"])) == date(2020, 2, 1)
    assert parse_day("01/02/2020", Notation.of(numbers=[], days=["02/13/2020"])) == date(2020, 1, 2)
    with pytest.raises(InvalidInput, match="either part"):
        parse_day("01/02/2020", Notation())


@pytest.mark.parametrize("cell", ["1,23457E+11", 1.2345678901234568e17, "#NV", date(2020, 1, 2)])
def test_text_that_excel_has_spoilt_is_refused(cell):
    with pytest.raises(InvalidInput, match="Excel"):
        parse_text(cell)


def test_invisible_differences_are_removed_from_text():
    assert parse_text("Mu\u0308ller\xa0KG\u200b") == "Müller KG"


def test_an_old_excel_file_is_read():
    ((number, (code, name, day)),) = read((Path(__file__).parent / "customers.xls").read_bytes()).rows
    assert (number, parse_text(code), name, parse_day(day, Notation())) == (4, "42", "Müller", date(2020, 1, 31))
