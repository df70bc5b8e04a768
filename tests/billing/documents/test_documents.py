from decimal import Decimal
from hashlib import sha256
from io import BytesIO
from pathlib import Path

import pytest
from django.template.loader import render_to_string
from django.utils import translation
from pypdf import PdfReader

from billing.documents import DamagedDocument, archive, invoice_pdf, pdf_response
from billing.documents.chart import consumption_chart
from billing.documents.payment import transfer_to
from billing.models import InvoiceDocument
from billing.models.printed import PrintedChart, PrintedParty, PrintedVat
from tests import factories
from tests.billing.made_invoices import (
    ENERGY,
    FLAT,
    METERING_POINT,
    PART_PAYMENT,
    make_cancellation,
    make_customer,
    make_invoice,
    negated,
)

pytestmark = pytest.mark.django_db

MILLIMETRE = 72 / 25.4
CHART = PrintedChart("Twelve <months>", "kWh", ["11/2020", "12/2020"], ["900", "1200.5"], ["", "1000"])


def pages_of(invoice):
    return PdfReader(BytesIO(invoice_pdf(invoice))).pages


def texts_of(invoice):
    return [" ".join(page.extract_text().split()) for page in pages_of(invoice)]


def stored_files(settings):
    return list(Path(settings.MEDIA_ROOT).rglob("*.pdf"))


def test_page_one_says_who_owes_what_by_when():
    recipient = PrintedParty("K-1", "Erika Beispiel", "Beispielgasse 2", "9999", "Musterstadt", "AT", "ATU11111111")
    first = texts_of(make_invoice(printed={"recipient": recipient}))[0]
    for expected in (
        *("Musternetz GmbH", "Musterweg 1", "ATU00000000", "Erika Beispiel", "Beispielgasse 2", "ATU11111111"),
        *("Invoice date 2021-01-04", "2020-07-15 – 2020-12-31", METERING_POINT),
        *("Net amount 283.26 €", "VAT at 20 % on 283.26 € 56.65 €", "Please pay 339.91 € by 2021-01-18."),
        *("AT00 0000 0000 0000 0000", "Payment reference R-2021-000001", "Page 1 of 2"),
    ):
        assert expected in first
    assert "sample" not in first.lower()
    assert "draft" not in first.lower()


def test_lines_can_be_checked_with_a_calculator():
    second = texts_of(make_invoice())[1]
    assert "15,000 kWh 1.7774 ct/kWh 1 20 % 266.61 €" in second
    assert "3.00 €/month (17/31 + 5) 20 % 16.65 €" in second
    for expected in (FLAT["legal_basis"], FLAT["working"], "Netzebene 3", "Selbstablesung 4.711"):
        assert expected in second


def test_the_language_is_the_invoices_not_the_readers():
    with translation.override("en"):
        first = texts_of(make_invoice(language="de"))[0]
    assert "339,91 €" in first
    assert "18.01.2021" in first


def test_it_is_pdf_a_on_a4_with_only_the_bundled_font():
    reader = PdfReader(BytesIO(invoice_pdf(make_invoice())))
    assert b"<pdfaid:part>3</pdfaid:part>" in reader.root_object["/Metadata"].get_data()
    page = reader.pages[0]
    assert [round(side / MILLIMETRE) for side in (page.mediabox.width, page.mediabox.height)] == [210, 297]
    assert all("SourceSansPro" in font.get_object()["/BaseFont"] for font in page["/Resources"]["/Font"].values())


@pytest.mark.parametrize("name", ["Erika Beispiel", "Erika Beispiel " * 13])
def test_the_address_lies_in_the_envelopes_window(name):
    places = []

    def note_place(text, page, cursor, font, size):
        if "Beispiel" in text or "Zielort" in text:
            x, y = (cursor[4] * page[axis] + cursor[5] * page[axis + 2] + page[axis + 4] for axis in (0, 1))
            places.append((x / MILLIMETRE, 297 - y / MILLIMETRE))

    recipient = PrintedParty("K-1", name, "Beispielgasse 2", "9999", "Zielort", "CZ")
    pages_of(make_invoice(printed={"recipient": recipient}))[0].extract_text(visitor_text=note_place)
    assert len(places) >= 3
    assert all(20 < x < 105 and 60 < y < 90 for x, y in places)


def test_a_negative_total_is_a_credit_without_bank_details():
    first = texts_of(make_invoice(lines=[ENERGY | {"amount": Decimal(-100)}]))[0]
    assert "You have a credit of 120.00 €" in first
    assert "Please pay" not in first
    assert "IBAN" not in first


def test_each_vat_rate_has_its_wording():
    rates = [
        PrintedVat(Decimal(20), Decimal(10), Decimal(2)),
        PrintedVat(Decimal(0), Decimal(5), Decimal(0), "Exempt."),
    ]
    first = texts_of(make_invoice(printed={"vat": rates}))[0]
    assert "VAT at 20 % on 10.00 € 2.00 € VAT at 0 % on 5.00 € 0.00 €" in first
    assert "0 %: Exempt." in first


def test_a_sample_says_so_on_every_page_and_may_lack_addresses():
    parties = {"issuer": PrintedParty("a", "A GmbH", country="AT"), "recipient": PrintedParty("b", "B GmbH")}
    texts = texts_of(make_invoice(is_sample=True, printed=parties))
    assert all("not a real invoice" in text for text in texts)
    assert "B GmbH Address not on file" in texts[0]


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("Çağrı Şimşek-Dvořáková", "Çağrı Şimşek-Dvořáková"),  # noqa: RUF001
        ("Mu\N{COMBINING DIAERESIS}ller", "Müller"),
        ("#panic() *a* $b$ <c> \\", "#panic() *a* $b$ <c> \\"),
        ("Li 李\x07 😀\tGmbH", "Li [U+674E] [U+1F600] GmbH"),
        ("\N{FULLWIDTH LATIN CAPITAL LETTER A}G Nord", "AG Nord"),
    ],
)
def test_any_name_prints_as_text(name, printed):
    assert printed in texts_of(make_invoice(recipient=make_customer(name=name)))[0]


def test_two_hundred_lines_are_summed_on_page_one_and_all_listed():
    texts = texts_of(make_invoice(lines=[ENERGY | {"description": f"Zone {number}."} for number in range(200)]))
    assert "Energy 53,322.00 €" in texts[0]
    assert all(f"Zone {number}." in " ".join(texts) for number in range(200))
    assert all("Time share" in text for text in texts[1:-1])
    assert f"Page {len(texts)} of {len(texts)}" in texts[-1]


def test_a_draft_is_marked_and_never_stored(settings):
    assert all("Draft: this invoice has not been issued" in text for text in texts_of(make_invoice(issued=False)))
    assert not InvoiceDocument.objects.exists()
    assert stored_files(settings) == []


def test_an_issued_invoice_is_rendered_once(monkeypatch):
    invoice = make_invoice()
    first = invoice_pdf(invoice)
    monkeypatch.setattr(archive, "render_invoice", lambda invoice: b"a later layout")
    assert invoice_pdf(invoice) == first
    assert InvoiceDocument.objects.get().sha256 == sha256(first).hexdigest()


def test_a_download_that_is_overtaken_serves_the_winners_document(monkeypatch, settings):
    def render_while_another_finishes(invoice):
        monkeypatch.setattr(archive, "render_invoice", lambda invoice: b"winner")
        invoice_pdf(invoice)
        return b"loser"

    monkeypatch.setattr(archive, "render_invoice", render_while_another_finishes)
    assert invoice_pdf(make_invoice()) == b"winner"
    assert InvoiceDocument.objects.count() == len(stored_files(settings)) == 1


@pytest.mark.parametrize(("damage", "word"), [(Path.unlink, "missing"), (lambda path: path.write_text("x"), "altered")])
def test_a_damaged_document_is_refused(settings, damage, word):
    invoice = make_invoice()
    invoice_pdf(invoice)
    damage(*stored_files(settings))
    with pytest.raises(DamagedDocument) as refusal:
        invoice_pdf(invoice)
    assert word in str(refusal.value.reason)
    assert invoice.number in str(refusal.value.reason)


def test_the_file_name_is_safe():
    response = pdf_response(make_invoice(number='../R "ü"\r\n1'))
    assert response["Content-Disposition"] == 'attachment; filename="musternetz_-R-1.pdf"'
    assert response["Content-Type"] == "application/pdf"


def test_part_payments_come_off_after_the_charges_with_their_vat():
    invoice = make_invoice(lines=[ENERGY, FLAT, *[negated(PART_PAYMENT)] * 12])
    assert (
        "Pauschale 16.65 € Charges before VAT 283.26 € VAT at 20 % on 283.26 € 56.65 € Charges including VAT 339.91 €"
        " Part payments invoiced: 300.00 € plus 60.00 € VAT at 20 % -360.00 €"
        " Total, a credit in your favour -20.09 € You have a credit of 20.09 €"
    ) in texts_of(invoice)[0]
    assert "Part payments invoiced" in render_to_string("invoices/_body.html", {"invoice": invoice})


def test_a_part_payments_own_invoice_deducts_nothing():
    first = texts_of(make_invoice(kind="part-payment", lines=[PART_PAYMENT]))[0]
    assert "Teilbetrag 25.00 € Net amount 25.00 € VAT at 20 % on 25.00 € 5.00 € Total 30.00 €" in first


@pytest.mark.parametrize("line", [ENERGY, negated(ENERGY)])
def test_a_cancellation_names_its_original_and_asks_for_nothing(line):
    first = texts_of(make_cancellation([line], language="de"))[0]
    assert "Stornorechnung R-2021-000002" in first
    assert "R-2021-000001 vom 04.01.2021" in first
    assert not any(word in first for word in ("IBAN", "Zahlen mit Code", "Fällig", "Guthaben", "Gutschrift"))


def test_a_supplier_is_sent_to_the_collective_statement():
    first = texts_of(make_invoice(recipient=factories.make_supplier()))[0]
    assert "339.91 € is payable with the collective statement" in first
    assert "IBAN" not in first
    assert "Scan to pay" not in first


def test_only_an_issued_invoice_has_a_payment_code():
    assert "Scan to pay" in texts_of(make_invoice())[0]
    assert "Scan to pay" not in texts_of(make_invoice(issued=False))[0]


def test_the_payment_code_keeps_each_field_on_its_line():
    payee = PrintedParty("n", "Netz\nSüd " + "x" * 80, iban="at00 0000 0000 0000 0000", bic="mustatww")
    assert transfer_to(payee, Decimal("1234.5"), "R-1").qr_payload().decode().split("\n") == [
        *("BCD", "002", "1", "SCT", "MUSTATWW", "Netz Süd " + "x" * 61),
        *("AT000000000000000000", "EUR1234.50", "", "", "R-1"),
    ]
    assert transfer_to(payee, Decimal(10**9), "R-1").qr_svg() is None


def test_a_single_figure_gets_no_chart():
    assert consumption_chart(PrintedChart("Consumption", "kWh", ["2020"], ["3240"], [""])) is None
    assert consumption_chart(PrintedChart("Consumption", "kWh", ["2020"], ["3240"], ["0"])) is not None


def test_the_chart_is_in_the_pdf_and_on_the_page():
    invoice = make_invoice(printed={"chart": CHART})
    second, page = texts_of(invoice)[1], render_to_string("invoices/_body.html", {"invoice": invoice})
    assert all(word in second and word in page for word in ("11/2020", "12/2020", "1,500", "A year earlier"))
    assert "Twelve <months>" in second
    assert "Twelve &lt;months&gt;" in page


def test_a_gas_invoice_carries_the_mandatory_items():
    contract = factories.make_contract(
        "2015-01-01", customer=factories.make_customer(language="en", street="Kundenweg 2")
    )
    factories.add_terms(contract, contracted_capacity=30)
    meter = factories.add_meter(contract, opening=100, unit="m3", state_factor=Decimal("0.95"))
    factories.add_reading(meter, "2015-12-31", 2100)
    factories.issue_month("2015-12")
    factories.add_reading(meter, "2016-12-31", 3100, method="customer")
    (invoice,) = factories.issue_month("2016-12")
    text = " ".join(texts_of(invoice))
    for expected in (
        *(invoice.issuer.name, "Musterweg 1", f"VAT ID {invoice.issuer.vat_id}", contract.customer.name, "Kundenweg 2"),
        *("MN-2017-000001", "Invoice date 2017-01-05", "2016-01-01 – 2016-12-31", "Net amount", "VAT at 20 %"),
        *("Network level 3", "Contracted capacity 30 kWh/h", contract.metering_point.code),
        *(
            "2,100",
            "3,100",
            meter.readings.get(value=3100).get_method_display(),
            "0.9500",
            "2015-01-01 – 2015-12-31 21,",
        ),
        *("read your meter yourself", "call 0000 000000", "settle the dispute"),
    ):
        assert expected in text


def test_a_smart_meter_household_fits_two_pages():
    factories.make_operator(code="mn", iban="AT000000000000000000")
    contract = factories.make_electricity_contract("2026-06-01", billed_from_intervals=True, cycle="monthly")
    factories.add_meter(contract, item="electricity-three-phase", read_remotely=True)
    factories.add_series(contract, "2026-06-01", "2026-06-30", 1)
    (draft,) = factories.draft_month("2026-06").invoices.all()
    draft.printed_data["chart"], draft.is_sample = vars(CHART), True
    assert len(pages_of(draft)) == 2
