import pytest
from django.core.exceptions import ValidationError

from billing.models import HoldLimits, NumberSeries
from billing.runs.issuing import latest_draft_id, start_issuing
from core.admin.display import record_url
from tests import factories as make
from tests.browsing import submit, text_of


def hold_reasons(run):
    return [hold.text_en for hold in run.holds.exclude(draft=None)]


def issue_unreleased(run):
    make.work(start_issuing(run, today=make.day("2021-01-05"), reviewed_up_to=latest_draft_id(run)))
    return run.invoices.filter(status="issued").count()


@pytest.mark.parametrize(
    ("profile", "december", "is_held"), [("heating", 9000, False), ("flat", 9000, True), ("heating", 40_000, True)]
)
def test_a_heated_december_is_not_far_from_a_summer(profile, december, is_held):
    _, meter = make.make_household("2020-05-01", point=make.make_point(profile=profile))
    make.add_reading(meter, "2020-11-30", 16_000)
    make.issue_month("2020-11")
    make.add_reading(meter, "2020-12-31", 16_000 + december)
    assert bool(hold_reasons(make.draft_month("2020-12"))) is is_held


def test_a_draft_far_from_the_one_before_waits_for_a_reason(clerk):
    plant = make.make_plant()
    make.add_series(plant, "2020-01-01", "2020-01-31", 100)
    make.add_series(plant, "2020-02-01", "2020-02-29", 900)
    make.issue_month("2020-01")
    run = make.draft_month("2020-02")
    assert "At the rate of 2020-01-01 – 2020-01-31 they would be" in hold_reasons(run)[0]
    assert issue_unreleased(run) == 0
    assert hold_reasons(make.draft_month("2020-02")) == hold_reasons(run) != []
    submit(clerk, record_url(run.invoices.get(), "release"), {"reason": "Neue Anlage"})
    assert hold_reasons(make.draft_month("2020-02")) == []
    make.add_series(plant, "2020-02-01", "2020-02-01", 901)
    assert hold_reasons(make.draft_month("2020-02")) != []
    submit(clerk, record_url(run.invoices.get(), "release"), {"reason": "Neue Anlage"})
    assert issue_unreleased(run) == 1
    assert "Neue Anlage" in text_of(clerk.get(record_url(run.invoices.get())))


def test_negative_and_estimated_drafts_are_held_by_limits_that_staff_set():
    contract, meter = make.make_household()
    make.add_reading(meter, "2020-01-31", 1000, method="calculated")
    make.add_charge(contract, "gas-admission", "2020-01-05", price=-400)
    assert [each[:22] for each in hold_reasons(make.draft_month("2020-01"))] == [
        "The charges come to -3",
        "100 % of the consumpti",
    ]
    HoldLimits.objects.create(estimated_percent=None)
    assert len(hold_reasons(make.draft_month("2020-01"))) == 1
    HoldLimits.objects.create(operator=contract.metering_point.operator, lowest_net=-500, estimated_percent=100)
    assert issue_unreleased(make.draft_month("2020-01")) == 1


@pytest.mark.parametrize(
    ("pattern", "numbers"),
    [("RE{yy}/{number:5}", ["RE20/04711", "RE20/04712", "RE21/00001"]), ("{number}", ["4711", "4712", "4713"])],
)
def test_a_series_continues_an_old_one(pattern, numbers):
    plant = make.make_plant()
    series = NumberSeries.objects.create(
        issuer=plant.metering_point.operator, year=2020, pattern=pattern, first_number=4711
    )
    make.add_series(plant, "2020-01-01", "2020-03-31", 100)
    issued = [*make.issue_month("2020-02"), *make.issue_month("2020-03", today="2021-01-02")]
    assert [invoice.number for invoice in issued] == numbers
    with pytest.raises(ValidationError, match="cannot change"):
        series.full_clean()


@pytest.mark.parametrize("pattern", ["RE-{year}", "{number}{number}", "{number} {x}", "<{number}>"])
def test_a_format_needs_one_number_and_plain_characters(pattern):
    with pytest.raises(ValidationError, match="Write it like"):
        NumberSeries(issuer=make.make_operator(), year=2020, pattern=pattern).full_clean()
