from pathlib import Path

import pytest
from django.db import IntegrityError

from billing.corrections.verifying import verify
from billing.documents import DamagedDocument, ebinterface, invoice_xml
from billing.documents.rendering import start_rendering
from billing.models import Invoice, InvoiceXml, NumberSeries
from tests import factories as make
from tests.clients import client_for

pytestmark = pytest.mark.django_db


@pytest.fixture
def invoice():
    make.add_reading(make.make_household()[1], "2020-01-31", 100)
    return make.issue_month("2020-01")[0]


@pytest.fixture
def altered(invoice):
    invoice_xml(invoice)
    Path(invoice.xml.file.path).write_bytes(b"<Invoice/>")
    return invoice


def test_the_xml_stays_as_it_was_first_given_when_the_writer_changes(invoice, monkeypatch):
    first = invoice_xml(invoice)
    monkeypatch.setattr(ebinterface, "serialised", lambda element: b"<Other/>")
    assert invoice_xml(invoice) == first != ebinterface.render_xml(invoice)


def test_the_rendering_job_archives_it(invoice):
    make.work(start_rendering(invoice.run))
    assert Path(InvoiceXml.objects.get().file.path).read_bytes() == ebinterface.render_xml(invoice)


def test_its_record_cannot_change(invoice):
    invoice_xml(invoice)
    with pytest.raises(IntegrityError):
        InvoiceXml.objects.update(sha256="0" * 64)


def test_an_altered_file_is_not_handed_out(altered):
    with pytest.raises(DamagedDocument, match=f"XML of invoice {altered.number} has been altered"):
        invoice_xml(altered)


def test_verify_finds_an_altered_file(altered):
    assert [each.check for each in verify(Invoice.objects.all(), NumberSeries.objects.all())] == ["document"]


def test_the_api_names_the_damage(altered):
    answer = client_for(altered.issuer).get(f"/api/v1/invoices/{altered.uuid}/xml/")
    assert (answer.status_code, answer.json()["error"]["code"]) == (500, "damaged-document")
