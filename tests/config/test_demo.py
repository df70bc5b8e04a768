import re

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from billing.models import Hold, Invoice, InvoiceFlag, InvoiceLine
from core.admin.display import record_url
from core.models import Installation
from tariffs.vocabulary import Component
from tests.factories import make_customer

pytestmark = pytest.mark.django_db


def test_the_demo_leads_to_an_invoice_in_admin_portal_and_api(capsys):
    call_command("demo", "--contracts=25", "--no-serve")
    printed = capsys.readouterr().out
    passwords = dict(re.findall(r"(clerk|approver|operator) +(\S+)", printed))
    key = re.search(r"Api-Key (\S+)'", printed)[1]

    assert not Invoice.objects.filter(is_sample=False).exists()
    assert set(InvoiceLine.objects.values_list("component", flat=True)) == set(Component)
    assert set(Invoice.objects.values_list("kind", flat=True)) == set(Invoice.Kind)
    assert Hold.objects.count() == 4
    assert set(InvoiceFlag.objects.values_list("cause", flat=True)) == {"booking", "meter-data", "tax"}
    november = Invoice.objects.filter(status="issued", last_day="2026-11-30", contract__isnull=False)
    assert set(november.values_list("contract__customer__is_business", flat=True)) == {True, False}

    listed = Client().get("/api/v1/invoices/", headers={"Authorization": f"Api-Key {key}"}).json()["results"]
    invoice = Invoice.objects.get(number=listed[0]["number"])
    clients = {name: Client() for name in passwords}
    assert all(client.login(username=name, password=passwords[name]) for name, client in clients.items())
    assert invoice.number in clients["clerk"].get(record_url(invoice)).content.decode()
    own = Invoice.objects.filter(issuer__code="mno", status="issued").first()
    assert b"".join(clients["operator"].get(f"/portal/invoices/{own.uuid}/pdf/")).startswith(b"%PDF")

    count = Invoice.objects.count()
    call_command("demo", "--no-serve")
    assert Invoice.objects.count() == count


def test_the_demo_refuses_real_data():
    make_customer()
    with pytest.raises(CommandError, match="holds real data"):
        call_command("demo", "--no-serve")
    assert not Installation.is_demo()
