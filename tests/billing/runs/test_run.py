"""Holds, review, numbers and chunks."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import Hold, Invoice
from billing.runs import issuing
from billing.runs.drafting import discard_drafts, start_drafting
from billing.runs.issuing import latest_draft_id, start_issuing
from billing.runs.summary import require_idle
from billing.sources.contracts import invoicing
from core import jobs
from core.refusals import Refusal
from tests import factories as make
from tests.billing.reading import days, reasons

TODAY = date(2020, 2, 5)


def read_household(**options):
    contract, meter = make.make_household(**options)
    make.add_reading(meter, "2020-01-31", 1000)
    return contract, meter


def numbers():
    return sorted(Invoice.objects.filter(status="issued").values_list("number", flat=True))


def test_missing_values_hold_one_contract_until_they_come():
    read_household()
    plant = make.make_plant()
    make.add_series(plant, "2020-01-01", "2020-02-28", 100)
    assert len(make.issue_month("2020-02")) == 2
    hold = Hold.objects.get()
    assert (hold.contract, hold.code) == (plant, "invalid-input")
    assert "24 in all, the first at 2020-02-29 06:00" in hold.text_en
    make.add_series(plant, "2020-02-29", "2020-03-31", 100)
    assert days(make.issue_month("2020-03")) == ["2020-02-01 2020-02-29", "2020-03-01 2020-03-31"]
    assert not Hold.objects.exists()


def test_a_gap_in_the_terms_holds_until_it_is_filled():
    contract = make.make_contract()
    terms = {"tariff": "load-metered", "contracted_capacity": 1000}
    make.add_terms(contract, last_day="2020-01-10", **terms)
    make.add_terms(contract, "2020-01-15", **terms)
    make.add_series(contract, "2020-01-01", "2020-01-31", 100)
    assert reasons(make.draft_month("2020-01")) == ["The contract has no terms from 2020-01-11. Enter them, or end it."]
    make.add_terms(contract, "2020-01-11", "2020-01-14", **terms)
    assert days(make.issue_month("2020-01")) == ["2020-01-01 2020-01-31"]


def test_a_yearly_reading_is_overdue_after_thirteen_months():
    make.make_household("2015-01-01")
    assert reasons(make.draft_month("2015-12")) == []
    assert "overdue: nothing is billed from 2015-01-01" in reasons(make.draft_month("2016-01"))[0]


def test_a_day_without_a_tariff_is_held():
    _, meter = make.make_household("2019-12-01")
    make.add_reading(meter, "2020-01-31", 1000)
    hold = make.draft_month("2020-01").holds.get()
    assert hold.code == "no-tariff"
    assert "2019-12-01 – 2019-12-31" in hold.text_en


def test_a_missing_address_is_named():
    read_household(customer=make.make_customer(name="Muster", street=""))
    assert reasons(make.draft_month("2020-01")) == ["An invoice needs these details of Muster: street. Enter them."]


def test_a_figure_too_large_to_store_holds_only_its_contract():
    read_household()
    contract, _ = make.make_household()
    make.add_charge(contract, "gas-admission", "2020-01-10", quantity=10**9, price=10**9)
    assert len(make.issue_month("2020-01")) == 1
    assert "too large" in contract.holds.get().text_en


def test_a_fault_in_the_program_holds_only_its_contract(monkeypatch, caplog):
    (broken, _), (sound, _) = read_household(), read_household()
    read = invoicing.read_registers
    monkeypatch.setattr(
        invoicing, "read_registers", lambda record, period: 1 / 0 if record.contract == broken else read(record, period)
    )
    assert [invoice.contract for invoice in make.issue_month("2020-01")] == [sound]
    assert broken.holds.get().code == "fault"
    assert "ZeroDivisionError" in caplog.text


def test_drafting_again_keeps_unchanged_drafts_and_bills_nothing_twice():
    read_household()
    draft = make.draft_month("2020-01").invoices.get()
    assert (draft.status, draft.number) == ("draft", "")
    assert make.issue_month("2020-01") == make.issue_month("2020-01") == [draft]
    assert make.issue_month("2020-02") == []


def test_a_draft_whose_data_changed_is_not_issued_and_takes_no_number():
    (changed, meter), _ = read_household(), read_household()
    run = make.draft_month("2020-01")
    make.add_reading(meter, "2020-01-31", 1100)
    make.issue_run(run)
    assert (changed.holds.get().code, numbers()) == ("outdated", ["MN-2020-000001"])
    make.issue_month("2020-01")
    assert (reasons(run), numbers()) == ([], ["MN-2020-000001", "MN-2020-000002"])


def test_a_draft_made_after_the_review_is_not_issued():
    reviewed, _ = read_household()
    run = make.draft_month("2020-01")
    reviewed_up_to = latest_draft_id(run)
    read_household()
    make.draft_month("2020-01")
    make.work(start_issuing(run, today=TODAY, reviewed_up_to=reviewed_up_to))
    assert run.invoices.get(status="issued").contract == reviewed


def test_discarded_drafts_come_back_with_their_charges():
    contract, _ = read_household()
    make.add_charge(contract, "gas-last-reminder", "2020-01-10")
    run = make.draft_month("2020-01")
    net = run.invoices.get().net
    discard_drafts(run)
    assert [(each.net, each.number) for each in make.issue_month("2020-02")] == [(net, "MN-2020-000001")]


def test_two_open_runs_share_no_day_and_are_issued_in_order():
    make.add_series(make.make_plant(), "2020-01-01", "2020-02-29", 100)
    january, february = make.draft_month("2020-01"), make.draft_month("2020-02")
    assert days(february.invoices.all()) == ["2020-02-01 2020-02-29"]
    assert reasons(make.issue_run(february)) == [
        "The run for 2020-01 still has a draft for this. Issue that run first."
    ]
    assert numbers() == []
    make.issue_run(january)
    assert reasons(make.issue_run(february)) == []
    assert february.invoices.get().number == "MN-2020-000002"


def test_an_earlier_month_run_afterwards_finds_nothing():
    make.add_series(make.make_plant(), "2020-01-01", "2020-02-29", 100)
    assert make.draft_month("2020-02").invoices.count() == 2
    assert make.issue_month("2020-01") == []


def test_a_month_is_not_billed_before_it_is_over():
    make.add_series(make.make_plant(), "2020-01-01", "2020-01-31", 100)
    assert make.issue_month("2020-01", today="2020-01-20") == []
    with pytest.raises(Refusal, match="has not begun"):
        make.draft_month("2020-02", today="2020-01-20")


def test_numbers_run_per_issuer_and_year_of_issue(settings):
    settings.JOB_CHUNK_SIZE = 2
    other = make.make_operator(payment_days=30)
    for operator in (None, other, None, None, other):
        read_household(point=make.make_point(operator=operator))
    make.issue_month("2020-01", today="2020-12-31")
    read_household()
    make.issue_month("2020-01", today="2021-01-01")
    assert numbers() == [
        *("2020-000001", "2020-000002"),
        *("MN-2020-000001", "MN-2020-000002", "MN-2020-000003", "MN-2021-000001"),
    ]
    assert {each.due_date for each in other.issued_invoices.all()} == {date(2021, 1, 30)}


def test_a_failed_step_gives_its_numbers_back(monkeypatch):
    read_household()
    run, number = make.draft_month("2020-01"), issuing.issue_invoices
    with monkeypatch.context() as patch:
        patch.setattr(issuing, "issue_invoices", lambda *args: number(*args) or 1 / 0)
        jobs.work_here(start_issuing(run, today=TODAY, reviewed_up_to=latest_draft_id(run)))
    assert numbers() == []
    make.issue_run(run)
    assert numbers() == ["MN-2020-000001"]


def test_progress_moves_chunk_by_chunk_and_a_busy_run_takes_no_second_job(settings):
    settings.JOB_CHUNK_SIZE = 1
    run = make.draft_month("2020-01")
    read_household()
    read_household()
    job, seen = start_drafting(run, today=TODAY), []
    with pytest.raises(Refusal, match="still being worked on"):
        require_idle(run)
    jobs.work_here(job, lambda: seen.append((job.progress().percent, run.invoices.count())))
    assert seen == [(50, 1), (100, 2)]
    require_idle(run)


def test_issuing_few_drafts_does_not_span_the_contracts_between_them(settings):
    settings.JOB_CHUNK_SIZE = 2
    first, _ = read_household()
    for _ in range(3):
        make.make_household()
    last, _ = read_household()
    run = make.draft_month("2020-01")
    steps = start_issuing(run, today=TODAY, reviewed_up_to=latest_draft_id(run)).steps.all()
    assert [(step.arguments["first_id"], step.arguments["last_id"]) for step in steps] == [
        (first.pk, first.pk),
        (last.pk, last.pk),
    ]


def test_queries_do_not_grow_with_the_contracts_in_a_chunk():
    def selects_for(count):
        for _ in range(count):
            contract, _ = read_household(supplier=make.make_supplier(), payer="supplier")
            make.add_charge(contract, "gas-last-reminder", "2020-01-10")
            plant = make.make_plant(last_day="2020-01-31")
            make.add_meter(plant, item="gas-rotary-g250")
            make.add_series(plant, "2020-01-01", "2020-01-31", 100)
            make.make_plant()
        with CaptureQueriesContext(connection) as queries:
            make.issue_month("2020-01")
        # SQLite cuts a bulk insert into batches by its number of values.
        return sum(not query["sql"].startswith("INSERT") for query in queries)

    selects_for(1)
    assert selects_for(1) == selects_for(8)
    assert len(numbers()) == 20
