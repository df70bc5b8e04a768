from typing import Any

from celery import shared_task
from django.core.management import call_command

from core import jobs
from core.history import changes_through
from core.models.jobs import JobState
from core.text import Text


@shared_task(name="core.work_step", bind=True, autoretry_for=jobs.CONNECTION_ERRORS, retry_backoff=True, max_retries=8)
def work_step(task: Any, step_id: int) -> None:
    jobs.work_step(step_id, worker=task.request.hostname or "")


@shared_task(name="core.resume_stalled_jobs")
def resume_stalled_jobs() -> None:
    for job in jobs.unfinished_jobs():
        if job.progress().state is JobState.STALLED:
            with changes_through(Text("Automatically, since it had stalled")):
                jobs.resume(job)


@shared_task(name="core.remove_expired_logins")
def remove_expired_logins() -> None:
    call_command("clearsessions")
