"""Each fault must end with the invoices of an undisturbed run: none twice, none missing, no gap, `verify` clean."""

import re
from datetime import date
from decimal import Decimal

import pytest

from tests.processes import clerk
from tests.processes.conftest import KINDS

pytestmark = pytest.mark.django_db
HOUSEHOLDS = 12
APP = "tests.processes.trapped_worker"


@pytest.fixture(scope="module", params=KINDS)
def site(request, install):
    with install(request.param, JOB_CHUNK_SIZE="4", LOG_LEVEL="INFO") as site:
        site.start_worker(app=APP)
        operator = site.call(clerk.add_operator, HOUSEHOLDS)
        finish(site)
        site.undisturbed, faults = site.call(clerk.outcome, operator)
        assert (len(site.undisturbed), faults) == (HOUSEHOLDS, [])
        yield site


@pytest.fixture
def operator(site):
    """Its households are the only ones due, and the last that a run comes to."""
    operator = site.call(clerk.add_operator, HOUSEHOLDS)
    yield operator
    assert site.call(clerk.outcome, operator) == (site.undisturbed, [])


def finish(site, plans=(clerk.plan_drafting, clerk.plan_issuing)):
    for plan in plans:
        site.call(clerk.complete, plan)


def caught_halfway(site, job, steps):
    return site.caught_in(steps[-2:][0], lambda: site.call(clerk.send, job))


def resume_by_the_scheduler(site, job):
    site.call(clerk.let_time_pass, job)
    assert site.call(clerk.state, job) == "stalled"
    site.start_worker(app=APP)
    site.call(clerk.tick_as_the_scheduler_does, job)
    assert site.call(clerk.wait_for, job) == []


def test_a_worker_is_killed_while_drafting_issuing_rendering_and_importing(site, operator):
    before = site.call(clerk.imported)
    for plan in (clerk.plan_drafting, clerk.plan_issuing, clerk.plan_rendering, clerk.plan_import):
        job, steps = site.call(plan)
        with caught_halfway(site, job, steps):
            site.kill_workers()
        assert site.call(clerk.imported) == before
        resume_by_the_scheduler(site, job)
    assert (site.call(clerk.without_pdf), site.call(clerk.imported)) == (0, before + 48)


def test_every_task_is_delivered_twice(site, operator):
    for plan in (clerk.plan_drafting, clerk.plan_issuing):
        job, _ = site.call(plan)
        site.call(clerk.send_twice, job)
        assert site.call(clerk.wait_for, job) == []


def test_messages_are_lost(site, operator):
    site.kill_workers()
    job, steps = site.call(clerk.plan_drafting)
    site.call(clerk.send, job)
    assert site.call(clerk.lose_messages) >= len(steps)
    resume_by_the_scheduler(site, job)
    finish(site, [clerk.plan_issuing])


@pytest.mark.parametrize("site", KINDS[1:], indirect=True)
def test_database_connections_are_cut(site, operator):
    for plan in (clerk.plan_drafting, clerk.plan_issuing):
        job, steps = site.call(plan)
        with caught_halfway(site, job, steps):
            assert site.call(clerk.cut_connections)
        assert site.call(clerk.wait_for, job) == []


def test_the_storage_refuses_to_write(site, operator):
    finish(site)
    (folder := site.folder / "documents").mkdir(exist_ok=True)
    aside = folder.rename(site.folder / "aside")
    folder.touch()
    job, _ = site.call(clerk.plan_rendering)
    site.call(clerk.send, job)
    assert site.call(clerk.wait_for, job)
    assert site.call(clerk.state, job) == "failed"
    assert re.search(rf"ERROR core.jobs \[billing.render job={job} step=\d+ run=\d+\] Failed", site.log())
    assert "Musterhaushalt" not in site.log()
    folder.unlink()
    aside.rename(folder)
    site.call(clerk.send, job)  # what the button Resume does
    assert (site.call(clerk.wait_for, job), site.call(clerk.without_pdf)) == ([], 0)


@pytest.mark.parametrize("other_month", [date(2016, 6, 1), date(2016, 7, 1)])
def test_two_runs_draft_at_once_and_issue_is_clicked_twice(site, operator, other_month):
    months = (date(2016, 6, 1), other_month)
    for plan in (clerk.plan_drafting, clerk.plan_issuing):
        both = [site.call(plan, month)[0] for month in months for _ in range(2)]
        site.call(clerk.send_interleaved, both)
        assert [site.call(clerk.wait_for, job) for job in both] == [[]] * 4


def test_readings_are_corrected_while_the_run_issues(site, operator):
    site.call(clerk.change_readings, operator, 7)
    finish(site, [clerk.plan_drafting])
    job, steps = site.call(clerk.plan_issuing)
    with caught_halfway(site, job, steps):
        changed = site.start(clerk.change_readings, operator, -7)
    changed()
    assert site.call(clerk.wait_for, job) == []
    assert site.call(clerk.correct_flagged, operator) >= 4
    finish(site)


def test_a_levy_is_corrected_while_the_run_issues(site, operator):
    site.call(clerk.change_levy, Decimal("0.01"))
    finish(site, [clerk.plan_drafting])
    job, steps = site.call(clerk.plan_issuing)
    with caught_halfway(site, job, steps):
        changed = site.start(clerk.change_levy, Decimal("-0.01"))
    changed()
    assert site.call(clerk.wait_for, job) == []
    assert site.call(clerk.correct_flagged, operator) >= 4
    finish(site)


def test_a_tariff_is_published_while_the_run_drafts(site, operator):
    site.call(clerk.change_tariff, Decimal(1))
    job, steps = site.call(clerk.plan_drafting)
    with caught_halfway(site, job, steps):
        published = site.start(clerk.change_tariff, Decimal(-1))
    published()
    assert site.call(clerk.wait_for, job) == []
    finish(site, [clerk.plan_issuing])
    assert "has changed. Draft the run again" in " ".join(site.call(clerk.outcome, operator)[1])
    finish(site)
