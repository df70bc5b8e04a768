import pytest

from billing.models import Invoice
from billing.resources import ChargeResource
from billing.runs.issuing import latest_draft_id, start_issuing
from core.admin.display import record_url
from tests import factories as make
from tests.browsing import submit
from tests.files import refusal

WORK = "gas-disconnection"


@pytest.fixture
def ended():
    contract, meter = make.make_household("2020-01-01", "2020-01-31")
    make.add_reading(meter, "2020-01-31", 100)
    make.issue_month("2020-01")
    return contract


def hold_reasons(month):
    return [hold.text_en for hold in make.draft_month(month).holds.all()]


def test_the_draft_is_held_with_both_days(ended):
    make.add_charge(ended, WORK, "2020-02-10")
    (reason,) = hold_reasons("2020-02")
    assert "is dated 2020-02-10, after the contract ended on 2020-01-31" in reason


def test_it_is_not_issued_without_a_release(ended):
    make.add_charge(ended, WORK, "2020-02-10")
    run = make.draft_month("2020-02")
    make.work(start_issuing(run, today=make.day("2020-03-05"), reviewed_up_to=latest_draft_id(run)))
    assert run.invoices.get().status == Invoice.Status.DRAFT


def test_a_released_one_goes_to_the_former_customer(ended):
    make.add_charge(ended, WORK, "2020-02-10")
    assert [invoice.recipient_id for invoice in make.issue_month("2020-02")] == [ended.customer_id]


def test_an_end_that_is_entered_after_the_charge_holds_it_too():
    contract, meter = make.make_household()
    make.add_charge(contract, WORK, "2020-02-10")
    make.add_reading(meter, "2020-01-31", 100)
    make.end_contract(contract, "2020-01-31")
    assert "after the contract ended" in hold_reasons("2020-02")[0]


@pytest.mark.parametrize(("item", "day"), [(WORK, "2020-01-31"), ("gas-last-reminder", "2020-02-10")])
def test_work_on_the_last_day_and_a_reminder_fee_are_not_held(ended, item, day):
    make.add_charge(ended, item, day)
    assert (hold_reasons("2020-02"), Invoice.objects.filter(status="draft").count()) == ([], 1)


def test_it_is_refused_on_a_day_of_the_next_customer(ended):
    successor = make.make_contract("2020-02-01", point=ended.metering_point)
    refused = refusal(ChargeResource, "contract;day;item", f"{ended.number};10.2.2020;{WORK}")
    assert f"contract {successor.number} holds on this day" in refused


def test_one_that_is_stored_does_not_block_its_contracts_page(ended, clerk):
    make.add_charge(ended, WORK, "2020-02-10")
    make.make_contract("2020-02-01", point=ended.metering_point)
    assert submit(clerk, record_url(ended), {"number": "neu"}).status_code == 302


@pytest.mark.tampers
def test_a_correction_does_not_bill_it_again_after_a_backdated_end():
    contract, meter = make.make_household()
    make.add_charge(contract, WORK, "2020-03-20")
    make.add_reading(meter, "2020-02-29", 100, "interim")
    make.add_reading(meter, "2020-03-31", 200)
    (invoice,) = make.issue_month("2020-03")
    make.end_contract(contract, "2020-02-29")
    assert "after the contract ended on 2020-02-29" in str(make.correct(invoice).cases.get(state="held"))


def test_one_that_was_released_can_be_corrected(ended):
    make.add_charge(ended, WORK, "2020-02-10")
    assert make.correct(*make.issue_month("2020-02"), manner="always").cases.get().state == "done"
