from celery import shared_task
from django.utils import timezone

from billing.bookings.source import BookingSource
from billing.contracts.source import ContractSource
from billing.documents import rendering  # noqa: F401 - registers its kind of job
from billing.models import Run
from billing.runs import issuing  # noqa: F401 - registers its kind of job
from billing.runs.scheduled import draft_last_month
from billing.runs.sources import register_source

register_source(ContractSource())
register_source(BookingSource())


@shared_task(name="billing.bill_last_month")
def bill_last_month() -> None:
    draft_last_month(Run.Kind.NETWORK_CHARGES, today=timezone.localdate())
