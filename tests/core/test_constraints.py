"""The database itself refuses these, so they bypass `save()` and `clean()`."""

from contextlib import contextmanager

import pytest
from django.db import IntegrityError, connection, transaction

from billing.models import BilledCharge, BilledPeriod, Charge, Invoice, InvoiceLine
from metering.models import Reading
from tariffs.models import GasBand, OrdainedPayment, TariffVersion
from tests import factories as make


@contextmanager
def refused(match=None):
    with pytest.raises(IntegrityError, match=match), transaction.atomic():
        yield


@pytest.fixture
def invoices(db):
    """January, issued, and February as a draft."""
    contract, meter = make.make_household()
    make.add_reading(meter, "2020-01-31", 1000)
    make.add_reading(meter, "2020-02-29", 2000)
    make.add_charge(contract, "gas-last-reminder", "2020-01-10")
    return *make.issue_month("2020-01"), make.draft_month("2020-02").invoices.get()


def claim(draft, first_day, last_day):
    period = BilledPeriod(
        invoice=draft, contract=draft.contract, first_day=first_day, last_day=last_day, energy=0, net=0
    )
    return BilledPeriod.objects.bulk_create([period])


def test_a_day_cannot_be_billed_twice(invoices):
    _, draft = invoices
    for days in (("2019-12-01", "2020-01-01"), ("2020-01-15", "2020-01-15"), ("2020-02-29", "2020-03-31")):
        with refused("a_day_is_billed_once"):
            claim(draft, *days)
    with refused("a_day_is_billed_once"):
        BilledPeriod.objects.filter(invoice=draft).update(first_day="2020-01-31")
    assert claim(draft, "2020-03-01", "2020-03-31")


def test_a_charge_cannot_be_billed_twice(invoices):
    with refused():
        BilledCharge.objects.create(invoice=invoices[1], charge=Charge.objects.get(), instalment=1)


def test_a_number_cannot_be_used_twice_or_left_out(invoices):
    issued, draft = invoices
    names = ("status", "number", "sequence", "number_year", "issue_date", "due_date")
    for changes in ({name: getattr(issued, name) for name in names}, {"status": "issued"}):
        with refused():
            Invoice.objects.filter(pk=draft.pk).update(**changes)


def test_an_issued_invoice_cannot_change(invoices):
    issued, draft = invoices
    for rows, changes in (
        (Invoice.objects.filter(pk=issued.pk), {"net": 1}),
        (Invoice.objects.filter(pk=issued.pk), {"printed_data": {}}),
        (issued.lines, {"amount": 1}),
        (issued.lines, {"invoice": draft}),
        (draft.lines.filter(position=1), {"invoice": issued, "position": 99}),
        (BilledPeriod.objects.filter(invoice=issued), {"last_day": "2020-01-30"}),
        (Charge.objects, {"quantity": 2}),
        (Reading.objects, {"value": 1}),
    ):
        with refused("is_frozen"):
            rows.update(**changes)
    line = issued.lines.first()
    line.pk, line.position = None, 99
    with refused("issued_line_is_frozen"):
        InvoiceLine.objects.bulk_create([line])
    assert draft.lines.update(amount=1)


@pytest.mark.parametrize("model", [Invoice, InvoiceLine, BilledPeriod, BilledCharge, Reading, GasBand, TariffVersion])
def test_frozen_rows_cannot_be_deleted(invoices, model):
    with refused("is_frozen"), connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {model._meta.db_table}")


def test_a_published_version_cannot_change(db):
    for model, changes in (
        (TariffVersion, {"last_day": "2030-12-31"}),
        (GasBand, {"energy_rate": 1}),
        (OrdainedPayment, {"annual_amount": 1}),
    ):
        with refused("is_frozen"):
            model.objects.update(**changes)
    with refused():
        TariffVersion.objects.update(status="draft")
    band = GasBand.objects.first()
    band.pk = None
    with refused("is_frozen"):
        GasBand.objects.bulk_create([band])


def test_contracts_and_terms_cannot_overlap(db):
    contract, _ = make.make_household()
    with refused("one_contract_a_day"):
        make.make_contract("2030-01-01", point=contract.metering_point)
    with refused("one_set_of_terms_a_day"):
        make.add_terms(contract, "2019-01-01", "2020-01-01")
