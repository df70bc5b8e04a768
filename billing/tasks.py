from celery import shared_task
from django.utils import timezone

from billing.corrections import jobs, rechecking  # noqa: F401 - register their kinds of job
from billing.delivery.sending import send_due
from billing.documents import rendering  # noqa: F401 - registers its kind of job
from billing.models import Run
from billing.receivables import reminders  # noqa: F401 - registers its kind of job
from billing.receivables.bank.jobs import match_due
from billing.receivables.matching import offset_freed_credit
from billing.runs import issuing  # noqa: F401 - registers its kind of job
from billing.runs.scheduled import draft_last_month
from billing.runs.sources import register_source
from billing.sources.bookings.source import BookingSource
from billing.sources.contracts.source import ContractSource

EMAILS_AT_ONCE = 50

register_source(ContractSource())
register_source(BookingSource())


@shared_task(name="billing.bill_last_month")
def bill_last_month() -> None:
    draft_last_month(Run.Kind.NETWORK_CHARGES, today=timezone.localdate())


@shared_task(name="billing.set_off_credit")
def set_off_credit() -> None:
    """A block ends without anything being booked."""
    offset_freed_credit(timezone.localdate())


@shared_task(name="billing.send_due_emails")
def send_due_emails() -> None:
    if send_due(now=timezone.now(), most=EMAILS_AT_ONCE) == EMAILS_AT_ONCE:
        send_due_emails.delay()  # behind whatever else is waiting


@shared_task(name="billing.match_bank_transactions")
def match_bank_transactions() -> None:
    match_due(today=timezone.localdate())
