from decimal import Decimal

import pytest

from billing.models import CollectiveStatement, Payment
from tests import factories as make
from tests.clients import client_for, faults, member_of, results, send
from tests.network import make_network


@pytest.fixture
def network(db):
    return make_network()


def pay(party, *payments):
    return send(client_for(party), "payments/", {"payments": [{"day": "2021-01-15"} | each for each in payments]})


def test_a_payment_is_matched_once_and_both_sides_see_what_is_open(network):
    invoice, supplier = network.invoice, client_for(network.supplier)
    part = {"amount": "100", "reference": f"Re {invoice.number}"}
    first, again = (pay(network.operator, part, {"amount": "5", "reference": "?"}).json() for _ in range(2))
    assert (first["added"], again["added"], first["payments"]) == (2, 0, again["payments"])
    matched, unknown = first["payments"]
    assert matched["allocations"] == [
        {"invoice": str(invoice.uuid), "invoice_number": invoice.number, "amount": "100.00"}
    ]
    assert (unknown["payer"], unknown["unassigned"]) == (None, "5.00")
    assert results(supplier, "payments/") == [matched]
    (shown,) = results(supplier, "invoices/", payment="open")
    assert Decimal(shown["open_amount"]) == invoice.gross - 100
    assert f"{shown['open_amount']}\xa0€ open" in member_of(network.supplier).get("/portal/").text
    pay(network.operator, {"amount": shown["open_amount"], "payer": network.supplier.code})
    assert results(supplier, "invoices/", payment="open") == []


def test_a_bad_payment_stores_none_and_a_payer_reports_none(network):
    assert list(faults(pay(network.operator, {"amount": "1"}, {"amount": "0"}))) == ["payments.1.amount"]
    assert pay(network.supplier, {"amount": "1", "invoice": network.invoice.number}).status_code == 403
    assert not Payment.objects.exists()


def test_a_reference_never_settles_another_operators_invoice(network):
    reference = f"{network.invoice.number} {CollectiveStatement.objects.get().reference}"
    (payment,) = pay(make.make_operator(), {"amount": "1", "reference": reference}).json()["payments"]
    assert (payment["payer"], payment["allocations"]) == (None, [])


def test_a_supplier_gets_its_collective_statement(network):
    api, member = client_for(network.supplier), member_of(network.supplier)
    (statement,) = results(api, "collective-statements/")
    assert api.get(statement["pdf_url"]).getvalue().startswith(b"%PDF")
    assert [each["number"] for each in results(api, "invoices/", statement=statement["uuid"])] == [
        network.invoice.number
    ]
    assert statement["reference"] in member.get("/portal/collective-statements/").text
    assert member.get(f"/portal/collective-statements/{statement['uuid']}/xlsx/").getvalue().startswith(b"PK")
    assert member.get("/portal/invoices/export/", {"statement": statement["uuid"], "format": "pdf"}).status_code == 200
