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
from demo.bookings import JUNE, report_late_interruption

ELECTRICITY_MONTHS = (date(2018, 6, 1), date(2026, 10, 1), date(2026, 11, 1))
ISSUED_MONTHS = (JUNE.start, date(2020, 9, 1), date(2020, 10, 1), date(2020, 11, 1))
MONTH_IN_REVIEW = date(2020, 12, 1)


def run_electricity_month_ends() -> None:
    """Before the gas contracts exist, since a run takes up all that is unbilled and would leave none to review."""
    for month in ELECTRICITY_MONTHS:
        _run(Run.Kind.NETWORK_CHARGES, month)


def run_gas_month_ends() -> None:
    for month in (*ISSUED_MONTHS, MONTH_IN_REVIEW):
        for kind in Run.Kind:
            _run(kind, month)
        if month == JUNE.start:
            report_late_interruption()
            _run(Run.Kind.NETWORK_CHARGES, month.replace(month=12))  # also the rest of the yearly bookings


def _run(kind: Run.Kind, month: date) -> None:
    today = add_months(month, 1).replace(day=5)
    run = open_run(kind, month, today=today)
    _work(start_drafting(run, today=today))
    if month != MONTH_IN_REVIEW:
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
