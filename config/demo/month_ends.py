"""Runs the demo's month ends, each as if on the fifth of the following month."""

from datetime import date

from django.db.models import Max, Q, Sum

from billing.corrections.jobs import open_correction, start_applying, start_preview
from billing.models import Contract, Invoice, InvoiceFlag, Payment, Run, TaxException
from billing.receivables.matching import record_payment
from billing.runs.drafting import open_run, start_drafting
from billing.runs.issuing import latest_draft_id, release_draft, start_issuing
from config.demo.bookings import JUNE, report_late_interruption
from core import jobs
from core.models import Job
from core.money import to_cents
from core.periods import add_months
from core.refusals import Refusal
from core.text import Text
from metering.models import Reading
from metering.readings import record_reading
from tariffs.models import Levy

ELECTRICITY_MONTHS = (date(2018, 6, 1), date(2026, 10, 1), date(2026, 11, 1))
ISSUED_MONTHS = (JUNE.start, date(2020, 9, 1), date(2020, 10, 1), date(2020, 11, 1))
MONTH_IN_REVIEW = date(2020, 12, 1)


def run_electricity_month_ends() -> None:
    """Before the gas contracts exist, since a run takes up all that is unbilled and would leave none to review."""
    for month in ELECTRICITY_MONTHS:
        _run(Run.Kind.NETWORK_CHARGES, month)


def run_gas_month_ends() -> None:
    for month in (*ISSUED_MONTHS, MONTH_IN_REVIEW):
        for kind in (Run.Kind.NETWORK_CHARGES, Run.Kind.SETTLEMENTS):
            _run(kind, month)
        if month == ISSUED_MONTHS[-1]:
            _correct_readings()
            _exempt_late()
        if month == JUNE.start:
            report_late_interruption()
            _run(Run.Kind.NETWORK_CHARGES, month.replace(month=12))  # also the rest of the yearly bookings


def _run(kind: Run.Kind, month: date) -> None:
    today = add_months(month, 1).replace(day=5)
    run = open_run(kind, month, today=today)
    _work(start_drafting(run, today=today))
    if month != MONTH_IN_REVIEW:
        for draft in run.invoices.filter(status=Invoice.Status.DRAFT, is_doubtful=True):
            release_draft(draft, reason="Muster", user=None)
        _work(start_issuing(run, today=today, reviewed_up_to=latest_draft_id(run)))


def _correct_readings() -> None:
    """One wrong reading has been corrected with its invoices, and another waits for a clerk."""
    readings = Reading.objects.filter(occasion=Reading.Occasion.BILLING, day=date(2020, 10, 31)).order_by("pk")
    first, second = readings[:2]
    _correct(first)
    _correct_flagged(InvoiceFlag.Cause.METER_DATA, "Ablesefehler")
    _correct(second)


def _exempt_late() -> None:
    """An exemption that is entered after its month was billed flags that invoice."""
    TaxException.objects.create(
        contract=Contract.objects.get(customer__name__startswith="Mustergärtnerei"),
        levy=Levy.objects.get(code="natural-gas-levy"),
        first_day=ISSUED_MONTHS[-1],
        reason="Muster",
    )
    _correct_flagged(InvoiceFlag.Cause.TAX, "Befreiung nachgetragen")


def _correct_flagged(cause: InvoiceFlag.Cause, reason: str) -> None:
    flagged = InvoiceFlag.objects.filter(cause=cause).values_list("invoice", flat=True)
    correction = open_correction(flagged, reason=reason)
    _work(start_preview(correction))
    _work(start_applying(correction, today=MONTH_IN_REVIEW.replace(day=20)))


def _correct(wrong: Reading) -> None:
    same = {name: getattr(wrong, name) for name in ("meter", "register", "day", "occasion", "method")}
    record_reading(Reading(value=wrong.value - 100, **same))


def record_payments() -> None:
    """Most have paid, all their invoices in one amount. The operators' last month is still open."""
    unpaid = Q(kind=Invoice.Kind.SETTLEMENT, last_day__gte=ISSUED_MONTHS[-1]) | Q(
        recipient__name__startswith="Musterbrau"
    )
    invoices = Invoice.objects.filter(open_amount__gt=0).exclude(unpaid).order_by("issuer", "recipient")
    for issuer, payer, amount, day in invoices.values_list("issuer", "recipient").annotate(
        Sum("open_amount"), Max("due_date")
    ):
        payment = Payment(
            operator_id=issuer, payer_id=payer, day=day, amount=to_cents(amount), reference=f"Muster {payer}"
        )
        record_payment(payment)


def _work(job: Job) -> None:
    jobs.work_here(job)
    if failed := job.steps.exclude(error="").first():
        raise Refusal(Text("Job {job} failed: {error}", job=job.pk, error=failed.error))
