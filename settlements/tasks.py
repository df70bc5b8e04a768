from celery import shared_task
from django.utils import timezone

from billing.models import Run
from billing.runs.scheduled import draft_last_month
from billing.runs.sources import register_source
from settlements.scenarios import computing  # noqa: F401 - registers its kind of job
from settlements.source import SettlementSource

register_source(SettlementSource())


@shared_task(name="settlements.settle_last_month")
def settle_last_month() -> None:
    draft_last_month(Run.Kind.SETTLEMENTS, today=timezone.localdate())
