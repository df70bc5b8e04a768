import json
from datetime import date
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from billing.models import Invoice, Run
from billing.runs.drafting import open_run, start_drafting
from config.celery import app
from core import jobs
from core.models import Job, JobStep
from tests import factories as make


def bill(*arguments):
    out, err = StringIO(), StringIO()
    call_command("bill", *arguments, stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


@pytest.fixture
def meter():
    _, meter = make.make_household()
    make.add_reading(meter, "2020-01-31", 1133)
    return meter


def test_drafts_then_issues(meter):
    held = make.make_plant()
    totals, none = {"count": 1, "net": "25.80", "gross": "30.96"}, {"count": 0, "net": "0.00", "gross": "0.00"}
    out, err = bill("2020-01", "--json")  # 16.20 for energy, 3.00 flat, 6.60 levy
    result = json.loads(out)
    [hold] = result.pop("held")
    assert result == {"month": "2020-01", "drafts": totals, "issued": none, "notices": []}
    assert hold.pop("reason") in err
    assert hold == {"contract": held.number, "party": held.customer.code, "code": "invalid-input"}
    result = json.loads(bill("2020-01", "--issue", "--json")[0])
    assert (result["drafts"], result["issued"]) == (none, totals)


def test_without_json_nothing_goes_to_standard_output(meter):
    out, err = bill("01/2020", "--issue")
    assert out == ""
    assert "issued 1 (25.80" in err


def test_issue_takes_the_drafts_of_earlier_runs_along(meter):
    bill("2020-01")
    make.add_reading(meter, "2020-02-29", 2000)
    bill("2020-02", "--issue")
    assert list(Invoice.objects.order_by("first_day").values_list("sequence", flat=True)) == [1, 2]


def test_issue_does_not_swap_a_reviewed_draft_for_another(meter):
    bill("2020-01")
    make.add_reading(meter, "2020-01-31", 2000)
    result = json.loads(bill("2020-01", "--issue", "--json")[0])
    assert (result["issued"]["count"], [hold["code"] for hold in result["held"]]) == (0, ["outdated"])


def test_an_interrupted_job_is_finished_first(meter):
    today = date(2020, 2, 5)
    start_drafting(open_run(Run.Kind.NETWORK_CHARGES, date(2020, 1, 1), today=today), today=today)
    bill("2020-01")
    assert not JobStep.objects.filter(finished_at=None).exists()
    assert Invoice.objects.count() == 1


@pytest.mark.parametrize(("month", "message"), [("2020-13", "is not a month"), ("2199-01", "has not begun")])
def test_a_wrong_month_is_refused(month, message):
    with pytest.raises(CommandError, match=message):
        bill(month)
    assert not Run.objects.exists()


@pytest.mark.parametrize(
    ("entry", "kind"), [("bill-last-month", "network-charges"), ("settle-last-month", "settlements")]
)
def test_beat_drafts_last_month_and_never_issues(entry, kind, meter, settings, monkeypatch):
    for code in ("wiener-netze", "aggm"):
        make.complete_operator(code)
    monkeypatch.setattr(timezone, "localdate", lambda: date(2020, 2, 3))
    app.tasks[settings.CELERY_BEAT_SCHEDULE[entry]["task"]]()
    jobs.work_here(Job.objects.get())
    run = Run.objects.get()
    assert (run.kind, run.month) == (kind, date(2020, 1, 1))
    assert set(run.invoices.values_list("status", flat=True)) == {"draft"}
