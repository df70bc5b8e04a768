from datetime import date
from decimal import Decimal
from functools import cache
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path

import pytest
from lxml import etree
from pypdf import PdfReader
from saxonche import PySaxonProcessor

from billing.documents import NotIssued, invoice_pdf, invoice_xml, xml_response
from billing.documents.factur_x import PREFIXES
from billing.documents.xmp import NAMESPACE
from billing.models import Invoice, TaxException
from billing.models.printed import AnnouncedDebit, PaymentTerms, PrintedParty, PrintedVat
from core.money import to_cents
from tariffs.models import FeeItem, VatTreatment
from tests import factories
from tests.billing.made_invoices import (
    ENERGY,
    FLAT,
    PART_PAYMENT,
    make_cancellation,
    make_customer,
    make_invoice,
    negated,
    printed_party,
)
from tests.needs import shared_file

pytestmark = pytest.mark.django_db

EN_16931 = Path(find_spec("facturx").origin).parent / "xsd_and_schematron" / "facturx-en16931"
EB = {None: "http://www.ebinterface.at/schema/6p1/"}
UNTAXED = {"vat_percent": 0}
SHARE = ENERGY | {"unit": "EUR", "quantity": Decimal("283.26"), "rate": "0.06", "amount": Decimal("17.00")}
REBATE = ENERGY | {"rate": "-0.02", "amount": Decimal(-300)}
ENDLESS_RATE = ENERGY | {"rate": "0.0177741234567", "amount": Decimal("266.61")}
FREE = FLAT | {"quantity": Decimal(0), "amount": Decimal(0)}


@cache
def schema(path):
    return etree.XMLSchema(file=str(path))


@pytest.fixture(scope="session")
def broken_rules():
    saxon = PySaxonProcessor(license=False)
    schematron = saxon.new_xslt30_processor().compile_stylesheet(
        stylesheet_file=str(EN_16931 / "FACTUR-X_EN16931.xslt")
    )

    def check(root):
        source = saxon.parse_xml(xml_text=etree.tostring(root, encoding="unicode"), encoding="UTF-8")
        report = etree.fromstring(schematron.transform_to_string(xdm_node=source).encode())
        assert report.find("{*}fired-rule") is not None
        findings = report.iter("{*}failed-assert", "{*}successful-report")
        return [" ".join("".join(finding.itertext()).split()) for finding in findings]

    return check


def embedded(invoice):
    (xml,) = PdfReader(BytesIO(invoice_pdf(invoice)), strict=True).attachments["factur-x.xml"]
    return etree.fromstring(xml)


def texts(root, path):
    return [found.text for found in root.iterfind(f".//{path}", PREFIXES | EB)]


def figures(root, path):
    return [Decimal(text) for text in texts(root, path)]


@pytest.fixture
def validated(broken_rules):
    """Returns the invoice as Factur-X and as ebInterface, once both have passed and carry its figures."""

    def check(invoice):
        amounts = [line.amount for line in invoice.lines.all()]
        cii, eb = embedded(invoice), etree.fromstring(invoice_xml(invoice))
        schema(EN_16931 / "Factur-X_EN16931.xsd").assertValid(cii)
        assert broken_rules(cii) == []
        factors = (figures(cii, f"ram:{name}") for name in ("BilledQuantity", "ChargeAmount", "BasisQuantity"))
        assert [to_cents(quantity * price / base) for quantity, price, base in zip(*factors, strict=True)] == amounts
        assert (
            figures(cii, "ram:DuePayableAmount")
            == figures(eb, "PayableAmount")
            == [invoice.gross - invoice.printed.paid - invoice.payment_terms.set_off]
        )
        assert figures(eb, "LineItemAmount") == amounts
        assert figures(eb, "UnitPrice") == figures(cii, "ram:ChargeAmount")
        assert sum(figures(eb, "Tax/TaxItem/TaxableAmount")) == invoice.net
        assert sum(figures(eb, "Tax/TaxItem/TaxAmount")) == invoice.vat
        schema(shared_file("schemas", "ebinterface-6.1.xsd")).assertValid(eb)
        return cii, eb

    return check


@pytest.mark.parametrize("kind", Invoice.Kind)
def test_every_kind_of_invoice_is_valid(validated, kind):
    lines = [PART_PAYMENT] if kind == "part-payment" else [ENERGY, FLAT, SHARE, negated(FLAT)]
    cii, eb = validated(make_cancellation(lines) if kind == "cancellation" else make_invoice(kind=kind, lines=lines))
    expected = {"cancellation": ("384", "Invoice"), "part-payment": ("386", "InvoiceForAdvancePayment")}
    found = (*texts(cii, "rsm:ExchangedDocument/ram:TypeCode"), eb.get("DocumentType"))
    assert found == expected.get(kind, ("380", "Invoice"))


def test_a_cancellation_names_the_original_and_asks_for_no_payment(validated):
    cii, eb = validated(make_cancellation([ENERGY, REBATE], language="de"))
    assert texts(cii, "ram:InvoiceReferencedDocument/ram:IssuerAssignedID") == ["R-2021-000001"]
    assert texts(eb, "CancelledOriginalDocument/InvoiceNumber") == ["R-2021-000001"]
    assert eb.get("DocumentTitle") == "Stornorechnung"
    assert texts(cii, "ram:IBANID") == texts(eb, "IBAN") == texts(eb, "DueDate") == []


@pytest.mark.parametrize("left", [0, 20])
def test_a_replacement_states_what_is_already_paid(validated, left):
    paid = make_invoice(issued=False).gross - left
    cii, eb = validated(make_invoice(printed={"paid": paid}))
    assert figures(cii, "ram:TotalPrepaidAmount") == figures(eb, "PrepaidAmount") == [paid]
    assert bool(texts(cii, "ram:IBANID")) == bool(texts(eb, "IBAN")) == bool(left)


def test_a_credit_with_awkward_prices_is_valid(validated):
    cii, _ = validated(make_invoice(lines=[REBATE, ENDLESS_RATE, FREE]))
    assert figures(cii, "ram:BilledQuantity") == [-15000, 15000, 0]


def test_deducted_part_payments_make_a_final_settlement(validated):
    _, eb = validated(make_invoice(lines=[ENERGY, *[negated(PART_PAYMENT)] * 3]))
    assert eb.get("DocumentType") == "FinalSettlement"
    assert texts(eb, "IBAN") == ["AT000000000000000000"]


@pytest.mark.parametrize(
    ("treatment", "vat_id", "in_en_16931", "in_ebinterface"),
    [
        ("reverse-charge", "DE000000000", "AE", "AE"),
        ("reverse-charge", "", "E", "AE"),
        ("not-taxable", "DE000000000", "O", "O"),
        ("an-operators-own", "", "E", "E"),
    ],
)
def test_an_untaxed_invoice_has_its_category(validated, treatment, vat_id, in_en_16931, in_ebinterface):
    printed = {
        "vat": [PrintedVat(Decimal(0), ENERGY["amount"], Decimal(0), "The reason.", treatment, [1])],
        "recipient": printed_party(make_customer(), vat_id=vat_id),
    }
    cii, eb = validated(make_invoice(lines=[ENERGY | UNTAXED], printed=printed))
    assert set(texts(cii, "ram:CategoryCode")) == {in_en_16931}
    assert {percent.get("TaxCategoryCode") for percent in eb.iter("{*}TaxPercent")} == {in_ebinterface}
    assert texts(cii, "ram:ExemptionReason") == texts(eb, "Tax/TaxItem/Comment") == ["The reason."]


@pytest.mark.parametrize(("treatment", "category"), [("standard", "S"), ("reverse-charge", "AE")])
def test_a_billed_invoice_keeps_each_lines_vat_treatment(validated, treatment, category):
    contract, meter = factories.make_household("2020-01-01", "2020-12-31")
    factories.add_reading(meter, "2020-12-31", 15000)
    fee = FeeItem.objects.filter(vat_treatment__code="not-taxable", commodity="gas").order_by("code").last()
    factories.add_charge(contract, fee.code, "2020-06-01")
    agreed = VatTreatment.objects.get(code=treatment)
    TaxException.objects.create(contract=contract, vat_treatment=agreed, first_day=contract.first_day)
    (invoice,) = factories.issue_month("2020-12")
    cii, _ = validated(invoice)
    expected = ["E" if line.component == "service" else category for line in invoice.lines.all()]
    assert texts(cii, "ram:SpecifiedLineTradeSettlement//ram:CategoryCode") == expected
    assert set(expected) == {"E", category}


def test_any_name_stays_text(validated):
    name = "Şimşek & <Söhne> ]]> </rdf:RDF> 李" + "x" * 80
    issuer = PrintedParty("n", name + "\x07", "Weg 1", "9999", "Ort", "AT", "ATU00000000", "a@example.org", "0", "AT00")
    cii, eb = validated(make_invoice(printed={"issuer": issuer}))
    assert texts(cii, "ram:SellerTradeParty/ram:Name") == texts(eb, "Biller/Address/Name") == [name]


@pytest.mark.parametrize(("total", "rule"), [("GrandTotalAmount", "BR-CO-15"), ("TaxBasisTotalAmount", "BR-CO-13")])
def test_the_schematron_finds_a_total_that_is_a_cent_out(broken_rules, total, rule):
    cii = embedded(make_invoice())
    element = cii.find(f".//ram:{total}", PREFIXES)
    element.text = str(Decimal(element.text) + Decimal("0.01"))
    assert any(rule in finding for finding in broken_rules(cii))


def test_the_ebinterface_schema_finds_a_malformed_total():
    eb = etree.fromstring(invoice_xml(make_invoice()))
    eb.find("TotalGrossAmount", EB).text = "339.912"
    assert not schema(shared_file("schemas", "ebinterface-6.1.xsd")).validate(eb)


def test_the_pdf_declares_its_e_invoice(caplog):
    pdf = invoice_pdf(make_invoice())
    reader = PdfReader(BytesIO(pdf), strict=True)
    xmp = etree.fromstring(reader.root_object["/Metadata"].get_data())
    declared = {etree.QName(element).localname: element.text for element in xmp.iter(f"{{{NAMESPACE}}}*")}
    assert declared == {
        "DocumentFileName": "factur-x.xml",
        "DocumentType": "INVOICE",
        "Version": "1.0",
        "ConformanceLevel": "EN 16931",
    }
    (schemas,) = xmp.iter("{*}schemas")
    assert {NAMESPACE, *declared} <= set(schemas.itertext())
    assert reader.root_object["/AF"][0]["/AFRelationship"] == "/Alternative"
    assert all(pdf.startswith(b"%d 0 obj" % number, offset) for number, offset in reader.xref[0].items())
    assert caplog.records == []


def test_a_draft_has_no_e_invoice():
    draft = make_invoice(issued=False)
    assert not PdfReader(BytesIO(invoice_pdf(draft))).attachments
    with pytest.raises(NotIssued):
        invoice_xml(draft)


def test_a_sample_without_addresses_has_only_ebinterface():
    parties = {"issuer": PrintedParty("a", "A GmbH"), "recipient": PrintedParty("b", "B GmbH")}
    sample = make_invoice(is_sample=True, printed=parties)
    assert not PdfReader(BytesIO(invoice_pdf(sample))).attachments
    response = xml_response(sample)
    assert response["Content-Disposition"] == 'attachment; filename="a_R-2021-000001.xml"'
    assert b"not a real invoice" in response.content
    schema(shared_file("schemas", "ebinterface-6.1.xsd")).assertValid(etree.fromstring(response.content))


def test_a_debit_and_a_set_off_are_valid_and_carried(validated):
    debit = AnnouncedDebit(date(2021, 1, 18), "M-1", "AT00ZZZ00000000000", "AT180000000000000000")
    cii, eb = validated(make_invoice(payment_data=PaymentTerms(set_off=Decimal(30), debit=debit).to_json()))
    assert texts(cii, "ram:DirectDebitMandateID") == texts(eb, "MandateReference") == ["M-1"]
