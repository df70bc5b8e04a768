from decimal import Decimal

import pytest

from billing.models import InvoiceFlag, TaxException
from tariffs.models import VatTreatment
from tests import factories as make
from tests.billing.booked import Shipper, add_outage, saved


@pytest.fixture
def booking():
    booking = Shipper().book(quality="interruptible")
    make.issue_month("2021-06")
    make.issue_month("2021-07")
    return booking


def open_flags():
    return sorted((flag.invoice.first_day.month, flag.cause) for flag in InvoiceFlag.objects.filter(closed_at=None))


@pytest.mark.tampers
def test_a_late_outage_flags_its_month_alone(booking):
    add_outage(booking, "interruption", "2021-07-01 02:00", 4)
    assert open_flags() == [(6, "booking")]


def test_the_invoice_for_the_difference_closes_the_flags(booking):
    saved(booking, capacity=Decimal(600_000))
    flagged = open_flags()
    make.issue_month("2021-08")
    assert (flagged, open_flags()) == ([(6, "booking"), (7, "booking")], [])


def test_another_reference_flags_nothing(booking):
    saved(booking, reference="neu")
    assert open_flags() == []


@pytest.mark.tampers
def test_a_shippers_vat_treatment_flags_what_no_difference_would_settle(booking):
    treatment = VatTreatment.objects.get(code="reverse-charge")
    TaxException.objects.create(party=booking.shipper, vat_treatment=treatment, first_day="2021-07-01")
    assert open_flags() == [(7, "tax")]


@pytest.mark.tampers
def test_a_late_booking_flags_the_months_that_would_have_held_it():
    shipper = Shipper()
    shipper.book()
    make.issue_month("2021-07")
    shipper.book(product="month", first_day="2021-07-01")
    assert open_flags() == [(7, "booking")]
