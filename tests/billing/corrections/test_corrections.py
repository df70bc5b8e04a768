from decimal import Decimal
from io import BytesIO

import pytest
from django.db import IntegrityError, transaction
from openpyxl import load_workbook

from billing.corrections.jobs import jobs_of, open_correction, start_applying
from billing.models import BilledPeriod, Correction, Invoice, InvoiceFlag, Run
from core.admin.display import admin_url, record_url
from core.refusals import Refusal
from tariffs.models import GasBand, TariffVersion
from tests import factories as make
from tests.billing.booked import Shipper, add_outage
from tests.billing.reading import amounts, days, quantity, standing
from tests.browsing import submit, text_of


@pytest.fixture
def plant():
    """Its February ends just short of the second band, so more energy in January shifts February's bands."""
    plant = make.make_plant(point=make.make_point(area="lower-austria"), capacity=5000)
    make.add_series(plant, "2020-01-01", "2020-01-31", 3400)
    make.add_series(plant, "2020-02-01", "2020-02-29", 3500)
    make.issue_month("2020-02")
    return plant


def flagged():
    return [flag.invoice for flag in InvoiceFlag.objects.filter(closed_at=None)]


def test_a_cancellation_is_a_numbered_mirror_and_the_original_stays(plant):
    january, february = standing()
    make.correct(february, manner="always")
    mirror, again = Invoice.objects.filter(run__kind=Run.Kind.CORRECTIONS).order_by("pk")
    assert (mirror.number, mirror.cancels, again.number) == ("MN-2021-000001", february, "MN-2021-000002")
    assert (mirror.net, mirror.vat, mirror.gross) == (-february.net, -february.vat, -february.gross)
    assert {Decimal(amount) for amount in amounts(february, mirror).values()} == {0}
    assert standing() == [january, again]
    assert amounts(again) == amounts(Invoice.objects.get(pk=february.pk))
    assert ("Ersetzt Rechnung", february.number) in again.printed.facts
    assert not make.draft_month("2020-02").invoices.filter(status="draft").exists()
    with pytest.raises(Refusal, match="only once"):
        open_correction([february.pk, mirror.pk], reason="Noch einmal")
    with pytest.raises(IntegrityError), transaction.atomic():
        BilledPeriod.objects.filter(invoice=again).delete()


@pytest.mark.parametrize(("kwh", "replaced"), [(3401, 1), (4000, 2)])
def test_later_months_are_replaced_only_if_their_bands_shift(plant, kwh, replaced):
    make.add_series(plant, "2020-01-01", "2020-01-31", kwh)
    make.correct(*flagged())
    assert Invoice.objects.filter(kind="cancellation").count() == replaced
    twin = make.make_plant(point=make.make_point(area="lower-austria"), capacity=5000)
    make.add_series(twin, "2020-01-01", "2020-01-31", kwh)
    make.add_series(twin, "2020-02-01", "2020-02-29", 3500)
    make.issue_month("2020-02", today="2021-03-01")
    assert list(map(amounts, standing(contract=plant))) == list(map(amounts, standing(contract=twin)))
    assert flagged() == []


def test_a_corrected_reading_moves_energy_between_its_two_invoices_and_each_charge_stays_once():
    contract, meter = make.make_household()
    make.add_charge(contract, "gas-last-reminder", "2020-01-10")
    make.add_reading(meter, "2020-01-31", 1000)
    make.issue_month("2020-01")
    make.add_charge(contract, "gas-further-reminder", "2020-02-10")
    make.issue_month("2020-02")
    make.add_reading(meter, "2020-03-31", 3000)
    make.issue_month("2020-03")
    make.add_charge(contract, "gas-further-reminder", "2020-03-20")
    make.add_reading(meter, "2020-01-31", 1500)
    make.correct(*flagged())
    found = [(quantity("energy", each), amounts(each).get("service")) for each in standing()]
    assert found == [(1500, "5.00"), (0, "1.50"), (1500, None)]
    assert Invoice.objects.filter(kind="cancellation").count() == 2
    assert amounts(*make.issue_month("2020-04"))["service"] == "1.50"


def test_a_contract_that_ended_earlier_is_billed_up_to_its_end(plant):
    make.end_contract(plant, "2020-01-31")
    assert make.correct(*standing()).cases.get().text_en == ""
    assert [(each.kind, *days([each])) for each in standing()] == [("final", "2020-01-01 2020-01-31")]


def test_only_cancelling_leaves_the_days_to_the_next_run(plant):
    make.correct(standing()[1], manner="cancel-only")
    assert days(standing()) == ["2020-01-01 2020-01-31"]
    make.issue_month("2020-02", today="2021-03-01")
    assert len(standing()) == 2


def test_what_changed_after_the_preview_is_not_carried_out(plant):
    make.add_series(plant, "2020-02-01", "2020-02-01", 1)
    correction = make.correct(*flagged(), apply=False)
    make.add_series(plant, "2020-02-01", "2020-02-01", 2)
    make.work(start_applying(correction, today=make.day("2021-01-01")))
    assert "changed since the preview" in str(correction.cases.get(state="held"))
    assert Invoice.objects.count() == 2


@pytest.mark.tampers
def test_an_invoice_that_cannot_be_billed_again_is_not_cancelled(plant):
    plant.terms.get().delete()
    assert "has no terms" in str(make.correct(*flagged()).cases.get(state="held"))
    assert Invoice.objects.count() == 2


def test_a_superseding_version_lists_the_invoices_that_it_changes(plant, clerk):
    other = make.make_plant(point=make.make_point(area="tyrol"))
    make.add_series(other, "2020-01-01", "2020-02-29", 100)
    make.issue_month("2020-02")
    make.amend_version(
        "gas-2020", lambda draft: GasBand.objects.filter(version=draft, area__code="tyrol").update(energy_rate=1)
    )
    correction = Correction.objects.get()
    make.work(jobs_of(correction).get())
    assert {invoice.contract for invoice in flagged()} == {other}
    assert "Issued invoices that this version affects" in text_of(
        clerk.get(record_url(TariffVersion.objects.latest("pk")))
    )
    make.work(start_applying(correction, today=make.day("2021-01-01")))
    assert amounts(*standing(contract=other))["energy"] == "1440.00"


def test_a_booked_month_is_replaced_together_with_its_later_differences():
    booking = Shipper().book(product="month", quality="interruptible")
    (first,) = make.issue_month("2021-06")
    add_outage(booking, "interruption", "2021-06-02 06:00", 3, capacity=1000)
    (difference,) = make.issue_month("2021-07")
    make.correct(first, manner="always", today="2021-09-01")
    assert [each.net for each in standing()] == [first.net + difference.net]


def test_a_booking_can_be_withdrawn_once_its_invoice_is_cancelled():
    shipper = Shipper()
    withdrawn, _ = shipper.book(product="month"), shipper.book()
    make.correct(*make.issue_month("2021-06"), manner="cancel-only", today="2021-07-10")
    withdrawn.delete()
    make.issue_month("2021-06", today="2021-07-11")
    assert [amounts(each) for each in standing()] == [{"capacity": "85000.00"}]


def test_an_instalment_between_operators_is_billed_again():
    for code in ("stadtwerke-bregenz", "vorarlberger-energienetze"):
        make.complete_operator(code)
    first, *others = make.issue_month("2020-01", kind=Run.Kind.SETTLEMENTS)
    make.correct(first, manner="always")
    assert sorted(each.net for each in standing()) == sorted(each.net for each in (first, *others))
    assert first not in standing()


def test_a_clerk_sees_the_difference_and_then_corrects(plant, clerk, monkeypatch):
    make.add_series(plant, "2020-02-01", "2020-02-01", 0)
    submit(clerk, admin_url(Correction, "add"), {"reason": "<b>Zählerausfall"})
    correction = Correction.objects.get()
    make.work(jobs_of(correction).get())
    case = correction.cases.get()
    assert f"{case.new_net - case.old_net:,}" in text_of(clerk.get(record_url(correction)))
    _, *rows = load_workbook(BytesIO(clerk.get(record_url(correction, "export")).getvalue())).active.values
    assert sum(Decimal(str(row[8])) for row in rows) == case.new_net - case.old_net
    monkeypatch.setattr("billing.admin.corrections.CASES_IN_WORKBOOK", 0)
    assert len(clerk.get(record_url(correction, "export")).getvalue().splitlines()) == len(rows) + 1
    assert Invoice.objects.count() == 2
    submit(clerk, record_url(correction, "apply"))
    assert "still being worked on" in text_of(submit(clerk, record_url(correction, "apply")))
    make.work(jobs_of(correction).first())
    mirror = Invoice.objects.get(kind="cancellation")
    assert f"Cancelled by: {mirror}" in text_of(clerk.get(record_url(mirror.cancels)))
    assert "<b>Zählerausfall" in text_of(clerk.get(record_url(mirror)))
