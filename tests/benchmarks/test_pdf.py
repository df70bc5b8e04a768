"""An invoice's PDF beside Typst alone on a bare table of two pages, in CPU time. No two documents are the same."""

import json
from dataclasses import replace
from decimal import Decimal
from io import BytesIO
from statistics import median
from time import process_time

import font_source_sans_pro
import pytest
import typst
from pypdf import PdfReader

from billing.documents.pdf import render_invoice
from billing.models.printed import PrintedChart
from tariffs.logos import store_logo
from tests import factories as make
from tests.tariffs.pictures import picture

pytestmark = [pytest.mark.benchmark, pytest.mark.django_db]

ROUNDS = 40
BARE_TABLE = b"""#set document(date: datetime(year: 2026, month: 1, day: 1))
#set text(font: "Source Sans Pro")
#table(columns: 5, ..json(bytes(sys.inputs.cells)))"""


def smart_meter_invoices():
    make.make_operator(code="mn", iban="AT000000000000000000", logo=store_logo(picture()))
    for number in range(ROUNDS):
        contract = make.make_electricity_contract("2026-06-01", billed_from_intervals=True, cycle="monthly")
        make.add_meter(contract, item="electricity-three-phase", read_remotely=True)
        make.add_series(contract, "2026-06-01", "2026-06-30", Decimal(100 + number) / 1000)
    invoices = make.issue_month("2026-06")
    for invoice in invoices:
        figures = [str(invoice.gross * month) for month in range(1, 13)]
        chart = PrintedChart("Verbrauch", "kWh", [f"{month:02}/2026" for month in range(1, 13)], figures, figures[::-1])
        invoice.printed_data = replace(invoice.printed, chart=chart).to_json()
    return invoices


def timed(render, *arguments, **options):
    start = process_time()
    pdf = render(*arguments, **options)
    milliseconds = (process_time() - start) * 1000
    assert len(PdfReader(BytesIO(pdf)).pages) == 2
    return milliseconds


def test_an_invoice_beside_a_bare_table(report):
    folders = [font_source_sans_pro.font_directory]
    fonts = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=folders)
    ours, bare = [], []
    for invoice in smart_meter_invoices():
        rows = [
            (row, f"Zone {row}", f"{invoice.pk * row} kWh", "1,77 ct", f"{invoice.gross * row} €") for row in range(60)
        ]
        inputs = {"cells": json.dumps([str(cell) for row in rows for cell in row])}
        bare.append(timed(typst.compile, BARE_TABLE, font_paths=fonts, sys_inputs=inputs, pdf_standards="a-3b"))
        ours.append(timed(render_invoice, invoice))
    ratio = median(ours) / median(bare)
    report("PDF against a bare table", ratio, "≤ 3", ratio <= 3, f"{median(ours):.0f} ms, {median(bare):.0f} ms")
