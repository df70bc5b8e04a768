"""Invoices written straight into the database, for the tests of what shows them."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from billing.models import Invoice, InvoiceLine, Run
from billing.models.printed import Printed, PrintedParty, PrintedTable, PrintedVat
from core.models import Party
from core.money import to_cents
from tariffs.models import Operator

METERING_POINT = "AT9999990000000000000000000000001"
ENERGY = {
    "component": "energy",
    "description": "Arbeitspreis Zone 1",
    "quantity": Decimal(15000),
    "unit": "kWh",
    "rate": "0.017774",
    "time_share": "1",
    "amount": Decimal("266.61"),
    "legal_basis": "§ 10 Abs. 8 Z 2 GSNE-VO 2013",
}
FLAT = ENERGY | {
    "component": "flat",
    "description": "Pauschale",
    "quantity": Decimal(1),
    "unit": "piece",
    "rate": "3",
    "per": "month",
    "time_share": "17/31 + 5",
    "amount": Decimal("16.65"),
    "working": "17 Tage im Juli und 5 ganze Monate.",
}
PART_PAYMENT = FLAT | {
    "component": "part-payment",
    "description": "Teilbetrag",
    "rate": "25",
    "per": "",
    "time_share": "1",
    "amount": Decimal(25),
    "working": "",
}
READINGS = PrintedTable(
    "Zählerstände", ["Tag", "Art", "Stand"], [False, False, True], [["15.07.2020", "Selbstablesung", "4.711"]], "In m³."
)


def negated(line):
    return line | {"quantity": -line["quantity"], "amount": -line["amount"]}


def make_operator(code="musternetz", name="Musternetz GmbH"):
    return Operator.objects.get_or_create(code=code, defaults={"name": name})[0]


def make_customer(code="K-1", name="Erika Beispiel"):
    return Party.objects.get_or_create(code=code, defaults={"name": name, "role": "customer"})[0]


def printed_party(party, **more):
    address = {"street": "Musterweg 1", "postcode": "9999", "city": "Musterstadt", "country": "AT"}
    return PrintedParty(**{"code": party.code, "name": party.name, "role": party.role} | address | more)


def make_invoice(*, issuer=None, recipient=None, lines=(ENERGY, FLAT), issued=True, printed=None, number="", **fields):
    issuer, recipient = issuer or make_operator(), recipient or make_customer()
    net = sum(line["amount"] for line in lines)
    rates = (printed or {}).get("vat", [PrintedVat(Decimal(20), net, to_cents(net / 5))])
    vat = sum(rate.amount for rate in rates)
    usual = Printed(
        issuer=printed_party(issuer, vat_id="ATU00000000", iban="AT000000000000000000"),
        recipient=printed_party(recipient, street="Beispielgasse 2"),
        subject="Netzentgelte Gas",
        vat=rates,
        metering_point=METERING_POINT,
        facts=[("Netzebene", "3")],
        tables=[READINGS],
        notes=["Sie können Ihren Zähler selbst ablesen."],
    )
    fields = {
        "kind": "periodic",
        "language": "en",
        "first_day": date(2020, 7, 15),
        "last_day": date(2020, 12, 31),
    } | fields
    invoice = Invoice.objects.create(
        run=Run.objects.get_or_create(kind="network-charges", month=date(2020, 12, 1))[0],
        source="test",
        subject_id=0,
        issuer=issuer,
        recipient=recipient,
        printed_data=replace(usual, **(printed or {})).to_json(),
        net=net,
        vat=vat,
        gross=net + vat,
        **fields,
    )
    days = {"first_day": invoice.first_day, "last_day": invoice.last_day}
    InvoiceLine.objects.bulk_create(
        InvoiceLine(invoice=invoice, position=position, **days | {"vat_percent": 20} | line)
        for position, line in enumerate(lines, 1)
    )
    if issued:
        sequence = Invoice.objects.filter(issuer=issuer, status="issued").count() + 1
        Invoice.objects.filter(pk=invoice.pk).update(
            status="issued",
            number=number or f"R-2021-{sequence:06}",
            sequence=sequence,
            number_year=2021,
            issue_date=date(2021, 1, 4),
            due_date=date(2021, 1, 18),
        )
    return Invoice.objects.get(pk=invoice.pk)


def make_cancellation(lines=(ENERGY, FLAT), **fields):
    original = make_invoice(lines=lines, **fields)
    return make_invoice(kind="cancellation", cancels=original, lines=[*map(negated, lines)], **fields)
