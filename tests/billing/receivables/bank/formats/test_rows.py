import io
from datetime import date, datetime

import openpyxl
import pytest

from billing.receivables.bank.formats import read_statements
from billing.receivables.bank.formats.columns import Role, plain_amount, role_of
from tests.billing.receivables.bank.formats.samples import (
    CUSTOMER,
    HEADER,
    OWN,
    amounts,
    refusal,
    statement,
    table,
    transaction,
)

TWO_COLUMNS = "Datum;Soll;Haben;Text"
WITH_DIRECTION = "Datum;Betrag;Soll/Haben"


@pytest.mark.parametrize(
    ("header", "role"),
    [
        ("Buchungs-Details", Role.TEXT),
        ("Verwendungszweck 2", Role.TEXT),
        ("Betrag in EUR", Role.AMOUNT),
        ("Betrag (€)", Role.AMOUNT),
        ("Betrag (CHF)", None),
        ("Partner IBAN", Role.IBAN),
        ("BIC/SWIFT", Role.IGNORED),
        ("Lieblingsfarbe", None),
    ],
)
def test_a_header_has_a_role(header, role):
    assert role_of(header) is role


@pytest.mark.parametrize(
    ("cell", "plain"),
    [("€ 371,40", "371,40"), ("4,10 EUR", "4,10"), ("-€ 5", "-5"), ("5,00- €", "-5,00"), ("€", "€"), (2.5, 2.5)],
)
def test_an_amount_loses_its_euro_sign(cell, plain):
    assert plain_amount(cell) == plain


def test_raiffeisen_has_no_header_and_labels_the_party_in_the_text():
    text = f"Auftraggeber: Eva Muster Zahlungsreferenz: R-1 IBAN Auftraggeber: {CUSTOMER} BIC Auftraggeber: XXXXATWW"
    found = transaction(table(f'15.10.2026;"{text}";16.10.2026;1.200,50;EUR;15.10.2026 01:11:46:701;'))
    assert (found.day, found.text, found.name, found.iban) == (date(2026, 10, 15), text, "Eva Muster", CUSTOMER)


def test_bawag_has_no_header_and_puts_the_party_after_its_booking_number():
    found = statement(table(f"{OWN};R-1 FE/000000007 XXXXATWW {CUSTOMER} Eva Muster;15.10.2026;16.10.2026;+9,00;EUR"))
    assert (found.account, found.transactions[0].name, found.transactions[0].iban) == (OWN, "Eva Muster", CUSTOMER)


def test_george_is_utf_16_and_may_have_more_cells_than_headers():
    text = '"Betrag","Buchungsreferenz","Buchungsdatum","Zahlungsreferenz"\n"-1,50","B1","15.10.2026","R-1","Top 4"\n'
    found = transaction(text.encode("utf-16"))
    assert (str(found.amount), found.bank_id, found.text, found.position) == ("-1.50", "B1", "R-1 Top 4", 2)


def test_the_sign_says_which_of_two_parties_is_the_other():
    content = table("Datum;Betrag;Auftraggebername;Empfängername", "1.10.2026;5;Eva;Netz", "1.10.2026;-5;Netz;Max")
    assert [each.name for each in statement(content).transactions] == ["Eva", "Max"]


def test_each_own_account_is_a_statement():
    content = table("IBAN;Buchungsdatum;Betrag", f"{OWN};1.10.2026;1", "123 456;2.10.2026;2", f"{OWN};3.10.2026;3")
    assert [(each.account, each.last_day.day) for each in read_statements(content)] == [(OWN, 3), ("123456", 2)]


def test_an_iban_beside_the_name_is_the_other_partys():
    found = statement(table("Name;IBAN;Datum;Betrag", f"Eva;{CUSTOMER};1.10.2026;1"))
    assert (found.account, found.transactions[0].iban) == ("", CUSTOMER)


def test_a_title_may_name_the_account():
    assert statement(table(f"Umsätze;{OWN}", "", HEADER, "1.10.2026;1;A")).account == OWN


@pytest.mark.parametrize(
    "rows",
    [
        (TWO_COLUMNS, "1.10.2026;2,50;;A", "1.10.2026;0,00;4,00;B"),
        (TWO_COLUMNS, "1.10.2026;-2,50;;A", "1.10.2026;;4,00;B"),
        (WITH_DIRECTION, "1.10.2026;2,50;S", "1.10.2026;4,00;Haben"),
        ("Datum;Betrag;Kz.", "1.10.2026;2,50;S", "1.10.2026;4,00;H"),
        (HEADER, "1.10.2026;2,50 S;A", "1.10.2026;4,00 H;B"),
        (HEADER, "1.10.2026 08:15;2,50-;A", "2.10.2026;0,00;Abschluss", HEADER, "3.10.2026;€ 4;B"),
    ],
)
def test_every_way_to_write_a_debit_is_read(rows):
    assert amounts(table(*rows)) == ["-2.50", "4.00"]


def test_totals_and_balances_are_left_out_with_a_warning():
    found = statement(table(HEADER, "1.10.2026;9,00;Anfangssaldo", "1.10.2026;1,00;A", "Summe;1,00;"))
    assert [each.text for each in found.transactions] == ["A"]
    assert str(found.warnings[0]).endswith("2, 4.")


def test_pending_rows_are_left_out():
    assert amounts(table("Datum;Betrag;Status", "1.10.2026;1;vorgemerkt", "1.10.2026;2;gebucht")) == ["2.00"]


def test_equal_rows_are_two_transactions():
    assert amounts(table(HEADER, "1.10.2026;1;A", "1.10.2026;1;A")) == ["1.00", "1.00"]


def test_an_id_on_rows_that_differ_is_no_bank_id():
    content = table("Datum;Betrag;Buchungsreferenz", "1.10.2026;1;A", "1.10.2026;2;A", "1.10.2026;2;B")
    assert [each.bank_id for each in statement(content).transactions] == ["", "", "B"]


@pytest.mark.parametrize(
    ("text", "is_return", "code"),
    [("RUECKLASTSCHRIFT AM04 R-1", True, "AM04"), ("Rückleitung R-1", True, ""), ("Anlage AM04", False, "")],
)
def test_the_text_tells_of_a_return(text, is_return, code):
    found = transaction(table(HEADER, f"1.10.2026;-1;{text}"))
    assert (found.is_return, found.return_code) == (is_return, code)


def test_a_customer_who_makes_up_for_a_returned_debit_is_no_return():
    assert not transaction(table(HEADER, "1.10.2026;53;Rücklastschrift R-1")).is_return


def test_a_control_character_does_not_lose_the_name():
    assert transaction(table("Datum;Betrag;Name", "1.10.2026;1;Eva\x1bMuster")).name == "Eva Muster"


def test_an_id_that_excel_has_rounded_is_none():
    assert transaction(table("Datum;Betrag;Buchungsreferenz", "1.10.2026;1;2,01E+17")).bank_id == ""


def test_a_stated_decimal_mark_settles_an_amount():
    assert transaction(table(HEADER, "1.10.2026;1.234;A"), decimal_mark=",").amount == 1234


def test_a_workbook_is_read():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Umsätze"], HEADER.split(";"), [datetime(2026, 10, 15, 8, 30), 371.4, 2026001]):
        book.active.append(row)
    book.save(content)
    found = transaction(content.getvalue())
    assert (found.day, str(found.amount), found.text) == (date(2026, 10, 15), "371.40", "2026001")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "No columns"),
        (table("Datum;Betrag (CHF)", "1.10.2026;1"), "in EUR"),
        (table("Datum;Betrag;Währung", "1.10.2026;1;CHF"), "Row 2, column “Währung”: The currency is “CHF”"),
        (table("Währung:;USD", HEADER, "1.10.2026;1;A"), "Row 1: The currency is “USD”"),
        (table(HEADER, "1.10.2026;1,00 USD;A"), "accounts in EUR"),
        (table(HEADER, "1.10.2026;1,005;A"), "below the cent"),
        (table(HEADER, "1.10.2026;1E+40;A"), "too large"),
        (table(HEADER, "1.10.2026;1.234;A"), "thousands or decimals"),
        (table(HEADER, "01/02/2026;1;A"), "either part could be the month"),
        (table(HEADER, ";1;A"), "Row 2, column “Buchungsdatum”"),
        (table(HEADER, "1.10.2026;;A"), "The amount is missing"),
        (table("Datum,Betrag,Text", "1.10.2026,371,40,A"), "too many cells"),
        (table("Datum;Betrag;Umsatz", "1.10.2026;1;2"), "mean the same"),
        (table("Datum;Soll", "1.10.2026;1"), "each need a column"),
        (table(TWO_COLUMNS, "1.10.2026;1;2;A"), "money in or money out"),
        (table(TWO_COLUMNS, "1.10.2026;1;;A", "1.10.2026;-1;;A"), "Row 3: This could be money in or money out"),
        (table(WITH_DIRECTION, "1.10.2026;-1;H"), "money in or money out"),
        (table(WITH_DIRECTION, "1.10.2026;1;"), "neither Soll nor Haben"),
        (table("x;A;1.10.2026;1,00;EUR", "1.10.2026;B;1.10.2026;1,00;EUR"), "Row 1: “x” is not a day"),
        (table(HEADER, "1.10.2026;1,00;A") + b"2.10.2026;37", "Row 3: The file is cut off"),
        (table("Datum;Betrag", "1.10.2026;1,00") + b"2.10.2026;371,4", "Row 3: The file is cut off"),
        (table(HEADER) + b'2.10.2026;1,00;"Rech', "quotation mark is not closed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_table_is_refused(content, message):
    assert message in refusal(content)
