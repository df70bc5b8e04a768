from datetime import date

from billing.models import Run
from billing.runs.drafting import open_run, start_drafting
from core import jobs
from core.periods import add_months


def draft_last_month(kind: Run.Kind, *, today: date) -> None:
    """Never issues: that waits for a person."""
    run = open_run(kind, add_months(today, -1), today=today)
    jobs.enqueue(start_drafting(run, today=today))
