from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from billing.models import BilledCharge, Charge, Contract, Hold, Invoice, Run
from core.admin.display import admin_url, record_url
from core.admin.forms import FigureField
from metering.models import Meter, Reading
from tests.browsing import delete_selected, new_row, submit, text_of
from tests.records import START

NEXT_TERMS = new_row("terms", 1, first_day="2020-07-01", tariff="fuelling-station", payer="customer")


@pytest.mark.parametrize(
    ("language", "typed", "meant"),
    [
        ("de", "1,234", "1.234"),
        ("de", "1.234,5", "1234.5"),
        ("de", "1.500.000", "1500000"),
        ("de", "0.951", "0.951"),
        ("de", " 12 345,6", "12345.6"),
        ("en", "1.234", "1.234"),
        ("en", "1,234.5", "1234.5"),
        ("en", "11,3", "11.3"),
    ],
)
def test_figures_are_read_with_either_decimal_mark(language, typed, meant):
    with translation.override(language):
        assert FigureField().clean(typed) == Decimal(meant)


@pytest.mark.parametrize(("language", "typed"), [("de", "12.345"), ("en", "12,345"), ("de", "1,2,3"), ("de", "NaN")])
def test_an_unclear_figure_is_refused(language, typed):
    with translation.override(language), pytest.raises(ValidationError):
        FigureField().clean(typed)


def days_of_terms(contract):
    return [(str(terms.first_day), str(terms.last_day)) for terms in contract.terms.all()]


def test_a_contract_is_added_with_its_terms(clerk, made):
    Contract.objects.update(last_day=date(2020, 12, 31))
    url = admin_url(Contract, "add", customer=made.customer.pk, metering_point=made.point.pk)
    typed = {"number": "V-new", "first_day": "2021-01-01"}
    submit(clerk, url, typed | new_row("terms", 0, first_day="2021-01-01", tariff="non-load-metered"))
    assert days_of_terms(Contract.objects.get(number="V-new")) == [("2021-01-01", "None")]


def test_old_terms_end_and_new_ones_begin_in_one_save(clerk, made):
    url = record_url(made.contract)
    submit(clerk, url, {"terms-0-last_day": "2020-06-30"} | NEXT_TERMS)
    assert days_of_terms(made.contract) == [("2020-01-01", "2020-06-30"), ("2020-07-01", "None")]
    submit(clerk, url, {"terms-0-last_day": "2020-08-31", "terms-1-first_day": "2020-09-01"})
    assert days_of_terms(made.contract) == [("2020-01-01", "2020-08-31"), ("2020-09-01", "None")]
    submit(clerk, url, {"terms-0-last_day": "", "terms-1-DELETE": "on"})
    assert days_of_terms(made.contract) == [("2020-01-01", "None")]


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({}, "overlap"),
        ({"terms-0-last_day": "2020-07-01"}, "overlap"),
        ({"terms-0-last_day": "2020-06-30", "terms-1-last_day": "2020-02-01"}, "cannot be before"),
        ({"terms-1-first_day": ""}, "required"),
    ],
)
def test_bad_terms_are_a_form_error(clerk, made, typed, error):
    assert error in text_of(submit(clerk, record_url(made.contract), NEXT_TERMS | typed))
    assert days_of_terms(made.contract) == [("2020-01-01", "None")]


def test_prices_overlap_only_for_the_same_item(clerk, made):
    row = new_row("prices", 1, item=made.item.pk, amount="0,1", first_day="2020-03-01")
    assert "overlap" in text_of(submit(clerk, record_url(made.operator), row))
    submit(clerk, record_url(made.operator), row | {"prices-1-item": made.meter.equipment.get().item_id})
    assert made.operator.prices.count() == 2


@pytest.fixture
def invoiced(made):
    invoice = Invoice.objects.create(
        run=Run.objects.create(month=START),
        kind="one-off",
        subject_id=1,
        issuer=made.operator,
        recipient=made.customer,
        first_day=START,
        last_day=START,
        printed_data={},
        net=0,
        vat=0,
        gross=0,
    )
    BilledCharge.objects.create(invoice=invoice, charge=made.charge, instalment=1)
    Invoice.objects.update(status="issued", number="1", sequence=1, number_year=2020, issue_date=START, due_date=START)
    return made.charge


def test_an_invoiced_charge_is_read_only(clerk, invoiced):
    assert clerk.post(record_url(invoiced)).status_code == 403
    assert "issued invoice" in text_of(delete_selected(clerk, invoiced))
    url = record_url(invoiced.contract)
    assert "Invoiced charges" in text_of(clerk.get(url))
    assert submit(clerk, url).status_code == 302
    stale = new_row("charges", 0, id=invoiced.pk, day=START, item=invoiced.item_id, quantity=2)
    assert "Open it again" in text_of(submit(clerk, url, stale | {"charges-INITIAL_FORMS": 1}))
    assert Charge.objects.get().quantity == 1


def test_what_is_in_use_is_not_deleted(boss, made, invoiced):
    for record in (made.contract, made.customer, made.meter, made.point, made.operator):
        assert boss.post(record_url(record, "delete"), {"post": "yes"}).status_code in (200, 403)
        assert type(record).objects.filter(pk=record.pk).exists()


def test_a_refusal_by_the_database_becomes_a_message(boss, invoiced, monkeypatch):
    monkeypatch.setattr(Charge, "is_invoiced", False)  # as if it was issued after the page had looked
    assert "Nothing was changed" in text_of(delete_selected(boss, invoiced))
    assert "Nothing was changed" in text_of(boss.post(record_url(invoiced, "delete"), {"post": "yes"}, follow=True))
    assert Charge.objects.exists()


def test_a_held_contract_can_be_deleted(clerk, made):
    Hold.objects.create(run=Run.objects.create(month=START), subject_id=1, party=made.customer, contract=made.contract)
    clerk.post(record_url(made.contract, "delete"), {"post": "yes"})
    assert not Contract.objects.exists()


def test_a_reading_is_prefilled_and_may_not_run_backwards(clerk, made):
    url = admin_url(Reading, "add", meter=made.meter.pk, day="2020-06-30", occasion="interim")
    assert "run backwards" in submit(clerk, url, {"value": "12"}).context["adminform"].form.errors["value"][0]
    for _ in range(2):
        assert submit(clerk, url, {"value": "5000,5"}).status_code == 302
    stored = Reading.objects.exclude(pk=made.reading.pk).get()
    assert (stored.day, stored.occasion, stored.value) == (date(2020, 6, 30), "interim", Decimal("5000.5"))


def test_a_reading_is_corrected_or_withdrawn_but_never_edited(boss, made):
    assert boss.post(record_url(made.reading), {"value": 1}).status_code == 403
    submit(boss, record_url(made.reading, "correct"), {"value": "4177"})
    right = Reading.objects.get(is_current=True)
    assert (right.value, right.replaces) == (4177, made.reading)
    assert "Replaced" in text_of(boss.get(record_url(made.reading)))
    boss.get(record_url(right, "withdraw"))
    assert Reading.objects.filter(is_current=True).exists()
    boss.post(record_url(right, "withdraw"))
    assert list(Reading.objects.values_list("is_current", flat=True)) == [False, False]


def test_a_meter_shows_its_derived_state_factor(clerk, made):
    assert "Derived state factor 0.9486" in text_of(clerk.get(record_url(made.meter)))
    assert "from −50 to 100" in text_of(submit(clerk, record_url(made.meter), {"gas_temperature": "-273.15"}))


def test_a_meter_is_exchanged_whole_or_not_at_all(clerk, made):
    url = record_url(made.meter, "exchange")
    typed = {"old_last_day": "30.06.2020", "closing_value": "5000", "serial": "Z-new", "opening_value": "0"}
    assert "run backwards" in text_of(submit(clerk, url, typed | {"closing_value": "1"}))
    assert Meter.objects.get().last_day is None
    submit(clerk, url, typed)
    new = Meter.objects.get(serial="Z-new")
    assert (new.first_day, new.item, new.readings.get().value) == (date(2020, 7, 1), made.item, 0)
    assert made.meter.readings.get(occasion="closing").value == 5000
