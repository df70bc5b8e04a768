import io

import pytest
from openpyxl import load_workbook

from billing.models import Contract, Invoice, Run
from config import roles
from core import jobs
from core.admin.display import admin_url, record_url
from core.models import Job
from tests import factories
from tests.browsing import submit, text_of


@pytest.fixture
def household(db):
    contract, meter = factories.make_household("2016-01-01", customer=factories.make_customer(name="=1+1 <i>"))
    factories.add_reading(meter, "2016-12-31", 15000)
    return contract, meter


@pytest.fixture
def run(household):
    return factories.draft_month("2016-12")


def work_latest_job():
    jobs.work_here(Job.objects.first())


def test_a_clerk_starts_reviews_and_issues_a_run(clerk, household):
    page = submit(clerk, admin_url(Run, "add"), {"month": "12/2016"}, follow=True)
    run = Run.objects.get()
    assert "Drafting invoices" in text_of(page)
    assert clerk.get(record_url(run, "progress")).json() == {"state": "running", "percent": 0}
    work_latest_job()
    assert clerk.get(record_url(run, "progress")).json() == {"state": "done", "percent": 100}
    assert "Energy 266.61 € 0.00 €" in text_of(clerk.get(record_url(run)))

    submit(clerk, record_url(run, "issue"))
    work_latest_job()
    invoice = Invoice.objects.get(status="issued")
    assert invoice.number in text_of(clerk.get(record_url(invoice)))
    assert clerk.get(record_url(invoice, "pdf"))["Content-Type"] == "application/pdf"


@pytest.mark.parametrize(("month", "message"), [("13/2016", "Write the month as"), ("2199-01", "has not begun")])
def test_a_run_needs_a_month_that_has_begun(clerk, month, message):
    assert message in text_of(submit(clerk, admin_url(Run, "add"), {"month": month}))
    assert not Run.objects.exists()


def test_a_second_click_starts_no_second_job(clerk, run):
    before = Job.objects.count()
    clerk.post(record_url(run, "draft"))
    assert "still being worked on" in text_of(clerk.post(record_url(run, "draft"), follow=True))
    assert Job.objects.count() == before + 1


def test_a_draft_made_after_the_confirmation_page_is_not_issued(clerk, run, household):
    reviewed = clerk.get(record_url(run, "issue")).context["form"].initial
    factories.add_reading(household[1], "2016-12-31", 16000)
    factories.draft_month("2016-12")
    clerk.post(record_url(run, "issue"), reviewed)
    work_latest_job()
    assert Invoice.objects.get().status == "draft"


def test_a_held_case_shows_its_reason_and_links_to_the_contract(clerk):
    contract, _ = factories.make_household("2016-01-01", "2016-06-30")
    page = clerk.get(record_url(factories.draft_month("2016-06")))
    assert "has no reading for the end of 2016-06-30" in text_of(page)
    assert record_url(contract) in page.content.decode()


@pytest.mark.parametrize("of_run", [True, False])
def test_drafts_are_discarded_only_by_post(clerk, run, of_run):
    url = record_url(run if of_run else Invoice.objects.get(), "discard")
    clerk.get(url)
    assert Invoice.objects.exists()
    clerk.post(url)
    assert not Invoice.objects.exists()


def test_an_issued_invoice_cannot_be_discarded(boss, run):
    factories.issue_run(run)
    assert boss.post(record_url(Invoice.objects.get(), "discard")).status_code == 403
    boss.post(record_url(run, "discard"))
    assert Invoice.objects.exists()


@pytest.mark.parametrize("page", ["draft", "issue", "discard"])
def test_an_auditor_changes_no_run(login, run, page):
    assert login(roles.AUDITOR).post(record_url(run, page), {"reviewed_up_to": 10**9}).status_code == 403


def test_invoices_export_with_numbers_as_numbers_and_text_as_text(clerk, run):
    response = clerk.post(admin_url(Invoice), {"action": "export", "_selected_action": [Invoice.objects.get().pk]})
    heads, lines = load_workbook(io.BytesIO(response.getvalue())).worksheets
    assert (heads["D2"].value, heads["D2"].data_type) == ("=1+1 <i>", "s")
    assert sum(cell.value for cell in lines["J"][1:]) == pytest.approx(heads["I2"].value)


def test_terms_that_change_on_invoiced_days_flag_the_invoice(clerk, run, household):
    factories.issue_run(run)
    url = record_url(household[0].terms.get())
    assert submit(clerk, url, {"last_day": "2016-12-31"}).status_code == 302
    assert not Invoice.objects.get().flags.exists()
    submit(clerk, url, {"last_day": "2016-11-30"})
    assert "The contract has changed for 2016-12-01 – 2016-12-31" in text_of(
        clerk.get(record_url(Invoice.objects.get()))
    )


def test_a_contract_without_invoices_can_be_deleted_with_its_held_cases(clerk):
    contract, _ = factories.make_household("2016-01-01", "2016-06-30")
    factories.draft_month("2016-06")
    clerk.post(record_url(contract, "delete"), {"post": "yes"})
    assert not Contract.objects.exists()
