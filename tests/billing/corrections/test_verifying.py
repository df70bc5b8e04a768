import io

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection

from billing.documents import invoice_pdf
from billing.invoices.flags import close_flags
from billing.models import ContractTerms, Invoice, InvoiceFlag, InvoiceLine, NumberSeries
from core.db.triggers import remove_triggers
from tariffs.models import GasBand
from tests import factories as make
from tests.billing.reading import findings

NUMBER = "MN-2020-000001"


@pytest.fixture
def plant():
    plant = make.make_plant()
    make.add_series(plant, "2020-01-01", "2020-02-29", 100)
    make.issue_month("2020-02")
    return plant


def run():
    call_command("verify", stdout=(out := io.StringIO()), stderr=out)
    return out.getvalue()


def test_later_deliveries_and_versions_do_not_make_an_invoice_wrong(plant):
    make.add_series(plant, "2020-01-01", "2020-01-31", 200)
    make.amend_version("gas-2020", lambda draft: GasBand.objects.filter(version=draft).update(energy_rate=1))
    assert "Invoices checked: 2. Faults: 0." in run()


@pytest.mark.tampers
@pytest.mark.parametrize(
    ("tamper", "checks"),
    [
        (lambda own: InvoiceLine.objects.filter(invoice__in=own, position=1).update(quantity=1), {"sums", "rating"}),
        (lambda own: own.update(vat=0), {"sums"}),
        (lambda own: own.update(open_amount=0), {"sums"}),
        (lambda own: own.update(sequence=3), {"numbers"}),
        (lambda own: NumberSeries.objects.update(last_number=3), {"numbers"}),
        (lambda own: ContractTerms.objects.update(contracted_capacity=2000), {"rating"}),
        (lambda own: default_storage.delete(str(own.get().document.file)), {"document"}),
    ],
)
def test_whatever_was_tampered_with_is_found(plant, tamper, checks):
    invoice_pdf(Invoice.objects.get(number=NUMBER))
    connection.check_constraints()  # PostgreSQL drops no trigger while checks are pending
    remove_triggers(using="default", plan=True)
    tamper(Invoice.objects.filter(number=NUMBER))
    assert {check for check, _ in findings()} == checks
    with pytest.raises(CommandError, match=r"Faults: [1-9]"):
        run()


@pytest.mark.tampers
def test_a_difference_that_a_clerk_has_accepted_is_named_but_no_fault(plant):
    terms = plant.terms.get()
    terms.contracted_capacity = 2000
    terms.full_clean()
    terms.save()
    close_flags(InvoiceFlag.objects.all(), user=None, reason="Kulanz")
    assert f"mn {NUMBER}: It was issued with" in run()
