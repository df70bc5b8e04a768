from base64 import b64encode
from datetime import date
from uuid import uuid4

import pytest
from django.core.files.storage import default_storage

from billing.documents import invoice_pdf
from tests.billing.made_invoices import METERING_POINT, make_invoice, make_operator

INVOICES = "/api/v1/invoices/"


def numbers(api, **filters):
    return [invoice["number"] for invoice in api.get(INVOICES, filters).json()["results"]]


def test_an_invoice_with_its_lines(api):
    make_invoice()
    (listed,) = api.get(INVOICES).json()["results"]
    invoice = api.get(listed["url"]).json()
    assert listed.items() <= invoice.items()
    assert (invoice["net"], invoice["vat"], invoice["gross"], invoice["contract"]) == (
        "283.26",
        "56.65",
        "339.91",
        None,
    )
    assert invoice["vat_rates"] == [{"percent": "20.00", "net": "283.26", "amount": "56.65", "wording": ""}]
    assert invoice["recipient"]["name"] == "Erika Beispiel"
    assert [(line["quantity"], line["rate"], line["time_share"], line["amount"]) for line in invoice["lines"]] == [
        ("15000.000", "0.017774", "1", "266.61"),
        ("1.000", "3", "17/31 + 5", "16.65"),
    ]


def test_the_pdf_is_the_stored_one_or_an_error(api):
    invoice = make_invoice()
    address = api.get(INVOICES).json()["results"][0]["pdf_url"]
    assert api.get(address, headers={"Accept": "application/pdf"}).content == invoice_pdf(invoice)
    default_storage.delete(invoice.document.file.name)
    response = api.get(address, headers={"Accept": "application/pdf"})
    assert (response.status_code, response.json()["error"]["code"]) == (500, "damaged-document")


def test_drafts_and_foreign_invoices_look_like_missing_ones(api):
    hidden = [make_invoice(issued=False).uuid, make_invoice(issuer=make_operator("other")).uuid, uuid4()]
    answers = [api.get(f"{INVOICES}{uuid}/{tail}") for uuid in hidden for tail in ("", "pdf/")]
    assert {answer.status_code for answer in answers} == {404}
    assert len({answer.content for answer in answers}) == 1
    assert numbers(api) == numbers(api, direction="received") == []


def test_filters(api):
    make_invoice(number="OUT")
    make_invoice(
        number="IN",
        issuer=make_operator("other"),
        recipient=make_operator(),
        kind="settlement",
        last_day=date(2020, 7, 31),
        printed={"metering_point": ""},
    )
    assert numbers(api, issued_from="2021-01-04", issued_until="2021-01-04") == ["IN", "OUT"]
    assert numbers(api, issued_from="2021-01-05") == numbers(api, issued_until="2021-01-03") == []
    for name, value in {"direction": "received", "kind": "settlement", "month": "2020-07", "number": "IN"}.items():
        assert numbers(api, **{name: value}) == ["IN"]
    assert numbers(api, metering_point=METERING_POINT.lower()) == ["OUT"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("month", "March"),
        ("issued_from", "soon"),
        ("mnoth", "2020-03"),
        ("cursor", "x"),
        ("cursor", b64encode(b"p=x").decode()),
    ],
)
def test_a_bad_parameter_is_named(api, name, value):
    response = api.get(INVOICES, {name: value})
    assert response.status_code == 400
    assert list(response.json()["error"]["fields"]) == [name]


def test_pages_hold_each_invoice_once_at_a_fixed_cost(api, django_assert_max_num_queries):
    made = [make_invoice().number for _ in range(5)]
    found, address = [], f"{INVOICES}?page_size=2"
    while address:
        with django_assert_max_num_queries(5):
            page = api.get(address).json()
        found += [invoice["number"] for invoice in page["results"]]
        address = page["next"]
    assert found == made[::-1]
