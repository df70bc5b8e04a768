"""Runs the demo's month ends, each as if on the fifth of the following month."""

from datetime import date

from django.db.models import Max, Sum

from billing.corrections.jobs import open_correction, start_applying, start_preview
from billing.models import Contract, Invoice, InvoiceFlag, Payment, Run, TaxException
from billing.receivables.matching import record_payment
from billing.runs.drafting import open_run, start_drafting
from billing.runs.issuing import latest_draft_id, release_draft, start_issuing
from config.demo.bookings import JUNE, report_late_interruption
from config.demo.electricity import READ_IN_OCTOBER
from core import jobs
from core.models import Job
from core.money import to_cents
from core.periods import Period, add_months
from core.refusals import Refusal
from core.text import Text
from metering.models import Reading
from metering.readings import record_reading
from settlements.models import InstalmentCap
from tariffs.models import Levy, Operator
from tariffs.vocabulary import PaymentKind

AUTUMN_2020 = Period(date(2020, 9, 1), date(2021, 1, 1))
MONTH_IN_REVIEW = date(2026, 11, 1)
LAST_ISSUED = Period.month_of(date(2026, 10, 1))


def run_earlier_years() -> None:
    """Finished history: every gas contract and booking of these years is billed to its end."""
    _run(Run.Kind.NETWORK_CHARGES, JUNE.start)
    report_late_interruption()
    for month in (JUNE.start.replace(month=12), *(each.start for each in AUTUMN_2020.by_month())):
        _run(Run.Kind.NETWORK_CHARGES, month)
    _misread(date(2020, 10, 31))
    _correct_flagged(InvoiceFlag.Cause.METER_DATA, "Ablesefehler")
    _exempt_late()


def run_this_year() -> None:
    """October is issued, with one invoice flagged since. November waits for the clerk."""
    _cap_an_instalment()
    for month in Period(LAST_ISSUED.start.replace(month=1), LAST_ISSUED.end).by_month():
        _run(Run.Kind.SETTLEMENTS, month.start)
    _run(Run.Kind.NETWORK_CHARGES, LAST_ISSUED.start)
    _misread(READ_IN_OCTOBER)
    for kind in (Run.Kind.SETTLEMENTS, Run.Kind.NETWORK_CHARGES):
        _run(kind, MONTH_IN_REVIEW)


def _run(kind: Run.Kind, month: date) -> None:
    today = add_months(month, 1).replace(day=5)
    run = open_run(kind, month, today=today)
    _work(start_drafting(run, today=today))
    if month != MONTH_IN_REVIEW:
        for draft in run.invoices.filter(status=Invoice.Status.DRAFT, is_doubtful=True):
            release_draft(draft, reason="Muster", user=None)
        _work(start_issuing(run, today=today, reviewed_up_to=latest_draft_id(run)))


def _cap_an_instalment() -> None:
    payer, payee = (Operator.objects.get(code=code) for code in ("gas-connect-austria", "tag"))
    InstalmentCap.objects.create(
        month=LAST_ISSUED.start,
        kind=PaymentKind.EQUALISATION,
        payer=payer,
        payee=payee,
        amount=4_000_000,
        note="Erfunden",
    )


def _exempt_late() -> None:
    """An exemption that is entered after its month was billed flags that invoice."""
    TaxException.objects.create(
        contract=Contract.objects.get(customer__name__startswith="Mustergärtnerei"),
        levy=Levy.objects.get(code="natural-gas-levy"),
        first_day=date(2020, 11, 1),
        reason="Muster",
    )
    _correct_flagged(InvoiceFlag.Cause.TAX, "Befreiung nachgetragen")


def _correct_flagged(cause: InvoiceFlag.Cause, reason: str) -> None:
    flagged = InvoiceFlag.objects.filter(cause=cause).values_list("invoice", flat=True)
    correction = open_correction(flagged, reason=reason)
    _work(start_preview(correction))
    _work(start_applying(correction, today=AUTUMN_2020.end.replace(day=20)))


def _misread(day: date) -> None:
    """Replaces the first reading of that day, which flags its invoice."""
    wrong = Reading.objects.filter(occasion=Reading.Occasion.BILLING, day=day).earliest("pk")
    same = {name: getattr(wrong, name) for name in ("meter", "register", "day", "occasion", "method")}
    record_reading(Reading(value=wrong.value - 100, **same))


def record_payments() -> None:
    """All but one customer have paid, each its invoices in one amount, unless a debit is under way."""
    invoices = Invoice.objects.filter(open_amount__gt=0).exclude(recipient__name__startswith="Musterkühlhaus")
    invoices = invoices.exclude(posting__debited__is_under_way=True)
    for issuer, payer, amount, day in (
        invoices.order_by("issuer", "recipient")
        .values_list("issuer", "recipient")
        .annotate(Sum("open_amount"), Max("due_date"))
    ):
        payment = Payment(
            operator_id=issuer, payer_id=payer, day=day, amount=to_cents(amount), reference=f"Muster {payer}"
        )
        record_payment(payment)


def _work(job: Job) -> None:
    jobs.work_here(job)
    if failed := job.steps.exclude(error="").first():
        raise Refusal(Text("Job {job} failed: {error}", job=job.pk, error=failed.error))
