import io
from datetime import date
from decimal import Decimal
from zipfile import ZipFile

import pytest
from django.core.files.storage import default_storage
from openpyxl import load_workbook

from billing.access import invoice_pages
from billing.documents import invoice_pdf, invoice_xml
from billing.reports import invoice_sheets
from tests.billing.made_invoices import ENERGY, FLAT, make_customer, make_invoice, make_operator
from tests.clients import member_of


@pytest.fixture
def member(db):
    return member_of(make_operator())


@pytest.fixture
def december(db, monkeypatch):
    monkeypatch.setattr(invoice_pages, "CHUNK", 1)
    make_invoice(last_day=date(2020, 11, 30))
    make_invoice(issued=False)
    make_invoice(issuer=make_operator("other"))
    return [make_invoice(), make_invoice(recipient=make_customer("K-2", "=1+1"))]


def export(member, file_format, **filters):
    return member.get("/portal/invoices/export/", {"month": "2020-12", "format": file_format, **filters})


@pytest.mark.parametrize(("extension", "document"), [("pdf", invoice_pdf), ("xml", invoice_xml)])
def test_a_month_is_streamed_as_a_zip(member, december, extension, document):
    response = export(member, extension)
    parts = list(response.streaming_content)
    archive = ZipFile(io.BytesIO(b"".join(parts)))
    assert len(parts) > len(december)
    assert {name: archive.read(name) for name in archive.namelist()} == {
        f"musternetz_{invoice.number}.{extension}": document(invoice) for invoice in december
    }


def test_the_zip_names_a_lost_document(member, december):
    invoice_pdf(december[0])
    default_storage.delete(december[0].document.file.name)
    archive = ZipFile(io.BytesIO(export(member, "pdf").getvalue()))
    assert archive.namelist() == [f"musternetz_{december[1].number}.pdf", "Missing invoices.txt"]
    assert december[0].number in archive.read("Missing invoices.txt").decode()


def test_a_month_as_a_spreadsheet(member, december, monkeypatch):
    sheet = load_workbook(io.BytesIO(export(member, "xlsx").getvalue())).worksheets[0]
    assert [row[0] for row in sheet.values][1:] == [invoice.number for invoice in december]
    monkeypatch.setattr(invoice_sheets, "MAX_INVOICES", 1)
    assert "CSV file has no such limit" in export(member, "xlsx").text
    _, row = export(member, "csv", search="K-2").getvalue().decode("utf-8-sig").splitlines()
    assert ";'=1+1;K-2;" in row
    assert row.endswith(";283,26;56,65;339,91;0,00")


@pytest.mark.parametrize("query", [{"month": ""}, {"month": "2020-13"}, {"format": "exe"}])
def test_an_export_needs_a_month_and_a_format(member, query):
    assert export(member, "pdf", **query).status_code == 400


def test_revenue_leaves_out_levies_drafts_and_what_is_owed(member, december):
    def tables():
        return [panel.rows for panel in member.get("/portal/revenue/").context["panels"]]

    make_invoice(issuer=make_operator("other"), recipient=make_operator())
    assert tables()[0][-3:] == [
        ["2020-11", "266.61", "16.65", "283.26"],
        ["2020-12", "533.22", "33.30", "566.52"],
        ["Total", "799.83", "49.95", "849.78"],
    ]
    make_invoice(lines=[ENERGY | {"amount": Decimal("-266.61")}, FLAT | {"component": "levy"}])
    assert [table[-1] for table in tables()] == [["Total", "533.22", "49.95", "583.17"], ["Total", "16.65", "16.65"]]
    book = load_workbook(io.BytesIO(member.get("/portal/revenue/", {"xlsx": 1}).getvalue()))
    assert list(book.worksheets[0].values)[-1] == ("Total", 533.22, 49.95, 583.17)
