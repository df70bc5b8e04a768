"""Whatever changes during a contract, each day, kWh and kWh/h is billed once."""

from decimal import Decimal

import pytest

from billing.models import InvoiceFlag
from billing.runs.drafting import discard_drafts
from metering.models import Meter
from metering.readings import exchange_meter
from tests import factories as make
from tests.billing.reading import amounts, assert_equals_quote, days, quantity, reasons


def test_exchange_roll_over_and_a_second_meter():
    contract = make.make_contract()
    make.add_terms(contract)
    old, beside = make.add_meter(contract, opening=99_000, digits=5), make.add_meter(contract, opening=0)
    values = {"closing_value": Decimal(2000), "opening_value": Decimal(50), "method": "operator"}
    new = exchange_meter(old, Meter(serial="new", unit="kwh"), last_day=make.day("2020-06-10"), **values)
    assert make.issue_month("2020-06") == []
    make.add_reading(new, "2020-12-31", 4050)
    [reason] = reasons(make.draft_month("2020-12"))
    assert f"Meter {beside.serial} has no reading for the end of 2020-12-31" in reason
    make.add_reading(beside, "2020-12-31", 500)
    assert quantity("energy", *make.issue_month("2020-12")) == 3000 + 4000 + 500


def test_a_yearly_contract_is_due_after_its_reading_but_not_after_an_interim_one():
    _, meter = make.make_household()
    make.add_reading(meter, "2020-03-10", 1000, "interim")
    make.add_reading(meter, "2020-05-20", 3000)
    assert make.issue_month("2020-04") == []
    assert days(make.issue_month("2020-05")) == ["2020-01-01 2020-05-20"]


def test_move_out_and_move_in_share_one_reading():
    leaving, meter = make.make_household(last_day="2020-03-15")
    arriving = make.make_contract("2020-03-16", point=leaving.metering_point)
    make.add_terms(arriving)
    make.add_reading(meter, "2020-03-15", 1000)
    make.add_reading(meter, "2020-12-31", 5000)
    final, first = make.issue_month("2020-12")
    assert (final.kind, final.recipient_id, quantity("energy", final)) == ("final", leaving.customer_id, 1000)
    assert (first.kind, first.recipient_id, quantity("energy", first)) == ("periodic", arriving.customer_id, 4000)
    assert amounts(final, first)["flat"] == "36.00"


def test_a_correction_before_issue_replaces_the_draft():
    _, meter = make.make_household()
    make.add_reading(meter, "2020-03-31", 1000)
    make.draft_month("2020-03")
    make.add_reading(meter, "2020-03-31", 1100)
    assert quantity("energy", *make.issue_month("2020-03")) == 1100


def test_a_correction_after_issue_is_made_up_by_the_next_invoice():
    _, meter = make.make_household()
    make.add_reading(meter, "2020-03-31", 1000)
    make.issue_month("2020-03")
    make.add_reading(meter, "2020-03-31", 1100)
    make.add_reading(meter, "2020-06-30", 1500)
    assert quantity("energy", *make.issue_month("2020-06")) == 500


def test_an_earlier_period_ends_at_the_reading_from_which_a_later_one_was_issued():
    contract, meter = make.make_household()
    make.add_reading(meter, "2020-03-31", 1000)
    make.add_reading(meter, "2020-06-30", 1500)
    march, june = make.draft_month("2020-03"), make.draft_month("2020-06")
    discard_drafts(march)
    assert days(make.issue_run(june).invoices.filter(status="issued")) == ["2020-04-01 2020-06-30"]
    make.add_reading(meter, "2020-03-31", 1100)
    make.issue_month("2020-03")
    assert quantity("energy", *contract.invoices.all()) == 1500


@pytest.mark.parametrize(
    ("opening", "invoiced", "corrected", "later", "billed"),
    [(5900, 69_000, 6900, 7900, 0), (99_000, 99_990, 5, 500, 510)],
)
def test_an_invoiced_typing_error_is_not_taken_for_a_roll_over(opening, invoiced, corrected, later, billed):
    contract = make.make_contract()
    make.add_terms(contract)
    meter = make.add_meter(contract, opening=opening, digits=5)
    make.add_reading(meter, "2020-03-31", invoiced)
    make.issue_month("2020-03")
    make.add_reading(meter, "2020-03-31", corrected)
    make.add_reading(meter, "2020-06-30", later)
    run = make.draft_month("2020-06")
    assert quantity("energy", *run.invoices.all()) == billed
    assert ["was invoiced up to 69,000" in reason for reason in reasons(run)] == ([] if billed else [True])


def test_changed_meter_data_flags_just_the_invoices_that_used_it():
    household, meter = make.make_household(last_day="2020-01-31")
    make.add_reading(meter, "2020-01-31", 1000)
    plant = make.make_plant()
    make.add_series(plant, "2020-01-01", "2020-03-31", 100)
    make.issue_month("2020-02")
    make.add_series(plant, "2020-01-01", "2020-01-31", 100)
    make.add_series(plant, "2020-03-01", "2020-03-01", 110)
    assert not InvoiceFlag.objects.exists()
    make.add_reading(meter, "2020-01-31", 1100)
    make.add_series(plant, "2020-01-10", "2020-01-11", 110)
    flags = [(flag.invoice.contract, str(flag.invoice.last_day), str(flag)) for flag in InvoiceFlag.objects.all()]
    assert flags == [
        (plant, "2020-01-31", "The meter data of 2020-01-10 – 2020-01-11 has changed since this was issued."),
        (household, "2020-01-31", "The meter data of 2020-01-31 has changed since this was issued."),
    ]


def test_a_payer_change_divides_the_month_and_keeps_its_peak():
    contract, supplier = make.make_plant("2020-04-01"), make.make_supplier()
    make.change_terms(contract, "2020-04-11", supplier=supplier, payer="supplier")
    make.add_series(contract, "2020-04-01", "2020-04-30", 100, peak=900)
    first, second = make.issue_month("2020-04")
    assert (first.recipient_id, second.recipient_id) == (contract.customer_id, supplier.pk)
    assert (amounts(first)["capacity"], amounts(second)["capacity"]) == ("169.00", "338.00")
    assert quantity("energy", first, second) == 72_800


def test_a_payer_change_counts_though_the_terms_began_before_the_contract():
    contract, supplier = make.make_contract("2020-04-01"), make.make_supplier()
    terms = {"tariff": "load-metered", "contracted_capacity": 1000, "supplier": supplier, "payer": "supplier"}
    make.add_terms(contract, "2020-03-01", **terms)
    make.change_terms(contract, "2020-04-11", payer="customer")
    make.add_series(contract, "2020-04-01", "2020-04-30", 100)
    assert [each.recipient_id for each in make.issue_month("2020-04")] == [supplier.pk, contract.customer_id]


def test_a_change_of_tariff_and_cycle():
    contract, meter = make.make_household()
    make.change_terms(contract, "2020-02-10", tariff="load-metered", contracted_capacity=1000)
    make.add_reading(meter, "2020-02-09", 700, "interim")
    make.add_series(contract, "2020-02-10", "2020-03-31", 100)
    expected = ["2020-01-01 2020-02-09", "2020-02-10 2020-02-29", "2020-03-01 2020-03-31"]
    assert days(make.issue_month("2020-03")) == expected


def test_catching_up_across_new_year_restarts_the_bands():
    contract = make.make_plant("2015-11-01", capacity=2000)
    make.add_series(contract, "2015-11-01", "2016-01-31", 1000)
    november, december, january = make.issue_month("2016-01")
    # Band A holds 5,000,000 × 61/365 = 835,616.438 kWh in 2015.
    assert [amounts(each)["energy"] for each in (november, december, january)] == ["2281.68", "1973.17", "2679.14"]


def test_a_contract_ended_after_its_last_month_was_issued_settles_its_bands_once():
    contract = make.make_plant()
    values = make.add_series(contract, "2020-01-01", "2020-01-31", 1000)
    [january] = make.issue_month("2020-01")
    make.end_contract(contract, "2020-01-31")
    [final] = make.issue_month("2020-02")
    # 744,000 − 5,000,000 × 31/366 = 320,502.732 kWh move from 0.3548 to 0.2368 ct.
    assert (final.kind, amounts(final)) == ("final", {"energy": "-378.19"})
    assert make.issue_month("2020-03") == []

    make.add_series(make.make_plant(last_day="2020-01-31"), "2020-01-01", "2020-01-31", 1000)
    [known_in_time] = make.issue_month("2020-03")
    assert known_in_time.net == january.net + final.net
    request = {"tariff": "load-metered", "contracted_capacity": 1000, "contract_last_day": "2020-01-31"}
    assert_equals_quote(known_in_time, interval_kwh=values, **request)


def test_provision_is_due_only_on_capacity_never_paid_for():
    contract = make.make_plant()
    for first_day, capacity in (("2020-02-01", 1500), ("2020-03-01", 800), ("2020-04-01", 1600)):
        make.change_terms(contract, first_day, contracted_capacity=capacity)
    make.add_series(contract, "2020-01-01", "2020-05-31", 100)
    invoices = [*make.issue_month("2020-02"), *make.issue_month("2020-05")]
    assert [amounts(each).get("provision") for each in invoices] == [None, "2500.00", None, "500.00", None]


@pytest.mark.tampers
def test_provision_entered_late_is_billed_once():
    contract = make.make_plant()
    make.add_series(contract, "2020-01-01", "2020-03-31", 100)
    make.issue_month("2020-01")
    make.change_terms(contract, "2020-01-20", contracted_capacity=1500)
    assert [amounts(each).get("provision") for each in make.issue_month("2020-03")] == ["2500.00", None]


@pytest.mark.tampers
def test_provision_is_not_billed_again_when_its_terms_are_postponed():
    contract = make.make_plant()
    raised = make.change_terms(contract, "2020-01-20", contracted_capacity=1500)
    make.add_series(contract, "2020-01-01", "2020-02-29", 100)
    assert quantity("provision", *make.issue_month("2020-01")) == 500
    contract.terms.filter(pk=raised.pk).update(first_day="2020-02-01")
    contract.terms.exclude(pk=raised.pk).update(last_day="2020-01-31")
    [february] = make.issue_month("2020-02")
    assert "provision" not in amounts(february)


def test_a_legal_successor_issues_from_its_first_day():
    heir = make.make_operator(invoice_prefix="NEU")
    operator = make.make_operator(invoice_prefix="ALT", successor=heir, succeeded_on="2020-02-01")
    make.add_series(make.make_plant(point=make.make_point(operator=operator)), "2020-01-01", "2020-02-29", 100)
    assert [each.number for each in make.issue_month("2020-02")] == ["ALT-2020-000001", "NEU-2020-000001"]


def test_an_operator_that_bills_elsewhere_gets_no_invoices():
    point = make.make_point(operator=make.make_operator(bills_here=False))
    make.add_series(make.make_plant(point=point), "2020-01-01", "2020-01-31", 100)
    run = make.draft_month("2020-01")
    assert not run.invoices.exists()
    assert "does not issue its invoices here" in str(run.notices.get())
