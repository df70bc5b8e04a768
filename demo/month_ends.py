"""Runs the demo's month ends, each as if on the fifth of the following month."""

from datetime import date

from billing.models import Invoice, Payment, Run
from billing.runs.drafting import open_run, start_drafting
from billing.runs.issuing import latest_draft_id, start_issuing
from core import jobs
from core.models import Job
from core.periods import add_months
from core.refusals import Refusal
from core.text import Text

ISSUED_MONTHS = (date(2016, 6, 1), date(2020, 9, 1), date(2020, 10, 1), date(2020, 11, 1))
MONTH_IN_REVIEW = date(2020, 12, 1)


def run_month_ends() -> None:
    for month in (*ISSUED_MONTHS, MONTH_IN_REVIEW):
        today = add_months(month, 1).replace(day=5)
        for kind in Run.Kind:
            run = open_run(kind, month, today=today)
            _work(start_drafting(run, today=today))
            if month in ISSUED_MONTHS:
                _work(start_issuing(run, today=today, reviewed_up_to=latest_draft_id(run)))


def record_payments() -> None:
    """The operators have paid all but the last issued month."""
    settled = Invoice.objects.filter(kind=Invoice.Kind.SETTLEMENT, last_day__lt=ISSUED_MONTHS[-1])
    Payment.objects.bulk_create(
        Payment(invoice=invoice, day=invoice.due_date, amount=invoice.gross, reference="Muster") for invoice in settled
    )


def _work(job: Job) -> None:
    jobs.work_here(job)
    if failed := job.steps.exclude(error="").first():
        raise Refusal(Text("Job {job} failed: {error}", job=job.pk, error=failed.error))
