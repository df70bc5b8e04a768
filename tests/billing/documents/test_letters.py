import os
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from billing.documents import render_letter
from billing.models.printed import Letter, PrintedParty, PrintedTable


def make_letter(rows=1, **fields):
    table = [[f"R-{number:06}", "Erika Beispiel", "12,00 €"] for number in range(rows)]
    usual = {
        "issuer": PrintedParty("mn", "Musternetz GmbH", "Musterweg 1", "9999", "Musterstadt", iban="AT00" + "0" * 16),
        "recipient": PrintedParty("K-1", "Erika Beispiel", "Beispielgasse 2", "9999", "Musterstadt"),
        "language": "de",
        "is_sample": False,
        "title": "Zahlungserinnerung",
        "day": date(2021, 2, 1),
        "paragraphs": ["Diese Rechnung ist #noch *offen*."],
        "table": PrintedTable("Offene Posten", ["Nummer", "Kunde", "Offen"], [False, False, True], table),
        "amount": Decimal(12),
        "due_date": date(2021, 2, 15),
        "reference": "M-1",
    }
    return Letter(**usual | fields)


def pages_of(letter):
    return PdfReader(BytesIO(render_letter(letter))).pages


def text_of(page):
    return " ".join(page.extract_text().split())


def test_a_reminder_fits_one_page_in_its_own_language():
    (page,) = map(text_of, pages_of(make_letter()))
    for expected in ("Zahlungserinnerung", "#noch *offen*", "R-000000", "12,00 € bis", "15.02.2021", "Zahlen mit Code"):
        assert expected in page


def test_a_long_statement_asks_for_payment_on_page_one_and_repeats_its_head():
    pages = pages_of(make_letter(rows=2000, language="en"))
    assert "Please pay 12.00 €" in text_of(pages[0])
    assert "Nummer Kunde Offen" in text_of(pages[len(pages) // 2])
    assert "R-001999" in text_of(pages[-1])


def test_a_sample_with_a_credit_and_no_rows_asks_for_nothing():
    (page,) = map(text_of, pages_of(make_letter(rows=0, language="en", amount=Decimal(-5), is_sample=True)))
    assert "credit of 5.00 €" in page
    assert "not a real letter" in page
    assert "IBAN" not in page


def test_threads_share_the_compiler_without_mixing_their_documents():
    titles = [f"Letter {number}" for number in range(6)]
    with ThreadPoolExecutor(3) as pool:
        pdfs = pool.map(render_letter, [make_letter(title=title) for title in titles])
    assert [PdfReader(BytesIO(pdf)).metadata.title for pdf in pdfs] == titles


def test_a_forked_child_fails_instead_of_hanging(monkeypatch):
    render_letter(make_letter())
    monkeypatch.setattr(os, "getpid", lambda: -1)
    with pytest.raises(RuntimeError, match="forked"):
        render_letter(make_letter())


def test_a_crowded_table_keeps_its_columns_apart():
    point, name = "AT" + "0" * 31, "Wohnungseigentümergemeinschaft Musterstraße 1 bis 99"
    row = ["MN-2021-000001", name, point, "01.01.2020 – 31.12.2020", "1.000.000,00", "1.200.000,00"]
    table = PrintedTable("", list("ABCDEF"), [False] * 4 + [True] * 2, [row])
    starts = {}

    def note_start(text, page, cursor, font, size):
        starts[text.strip()] = (cursor[4] * page[0] + page[4], size)

    pages_of(make_letter(table=table))[0].extract_text(visitor_text=note_start)
    (left, size), (next_left, _) = starts[point], starts["D"]
    assert next_left - left > len(point) * size * 0.49  # a digit's width
