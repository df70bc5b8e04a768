"""Starts, works and resumes jobs. A step can be delivered any number of times and takes effect once."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import islice
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError as BrokerError

from core import logs
from core.caching import remember
from core.history import changes_by, changes_through, note_event, track
from core.models import Job, JobStep, User
from core.models.jobs import progress_key
from core.text import Text

logger = logging.getLogger(__name__)

CONNECTION_ERRORS = (OperationalError, InterfaceError)

current_job: ContextVar[Job | None] = ContextVar("current_job", default=None)

track(Job, leave_out=("subject_id", "arguments", "enqueued_at"), is_added_later=True, beginning=Text("Started"))


@dataclass(frozen=True)
class JobKind:
    """`work` is called inside the step's transaction with the subject's id and all arguments by keyword."""

    code: str
    label: Text
    work: Callable[..., None]
    #: What the log calls the record that it works on.
    subject: str = "subject"


KINDS: dict[str, JobKind] = {}


def register(kind: JobKind) -> JobKind:
    KINDS[kind.code] = kind
    return kind


def label_of(job: Job) -> Text | str:
    return KINDS[job.kind].label if job.kind in KINDS else job.kind


def unfinished_jobs() -> QuerySet[Job]:
    return Job.objects.filter(pk__in=JobStep.objects.filter(finished_at=None).values("job"))


def id_ranges(ascending_ids: Iterable[int]) -> Iterator[dict[str, int]]:
    """Step arguments that cut the ids into chunks."""
    ids = iter(ascending_ids)
    while chunk := list(islice(ids, settings.JOB_CHUNK_SIZE)):
        yield {"first_id": chunk[0], "last_id": chunk[-1]}


@transaction.atomic
def create_job(
    kind: JobKind, subject_id: int, steps: Iterable[Mapping[str, Any]], *, user: User | None = None, **arguments: Any
) -> Job:
    """Stores the job. Follow with `enqueue` or `work_here`."""
    with changes_by(user):
        job = Job.objects.create(kind=kind.code, subject_id=subject_id, arguments=arguments, started_by=user)
    JobStep.objects.bulk_create((JobStep(job=job, arguments=step) for step in steps), batch_size=1000)
    return job


def enqueue(job: Job) -> None:
    """Hands every unfinished step, failed ones too, to the workers once the current transaction commits."""
    job.enqueued_at = timezone.now()
    job.save(update_fields=["enqueued_at"])
    job.steps.filter(finished_at=None).exclude(error="").update(error="")
    transaction.on_commit(lambda: _send(job))


@transaction.atomic
def resume(job: Job) -> None:
    note_event(job, Text("Resumed"))
    enqueue(job)


def work_here(job: Job, after_step: Callable[[], None] = lambda: None) -> None:
    for step_id in _waiting_steps(job):
        work_step(step_id)
        after_step()


def work_step(step_id: int, worker: str = "") -> None:
    token = logs.where.set(f"step={step_id}")
    try:
        with transaction.atomic():
            unfinished = JobStep.objects.filter(pk=step_id, finished_at=None).select_related("job__started_by")
            step = unfinished.select_for_update(of=["self"], skip_locked=True).first()
            if step is None:
                return
            _work(step)
            unfinished.update(finished_at=timezone.now(), worker=worker, error="")
        logger.info("Finished")
    except CONNECTION_ERRORS as error:
        logger.warning("The database failed (%s), so the step is tried again", type(error).__name__)
        raise
    except Exception as error:
        logger.exception("Failed")
        JobStep.objects.filter(pk=step_id).update(error=f"{type(error).__name__}: {error}", worker=worker)
    finally:
        logs.where.reset(token)


def report_progress(share: float) -> None:
    """For work that must be one transaction, and whose progress the database therefore cannot show."""
    if job := current_job.get():
        remember(progress_key(job.pk), (share, timezone.now()), seconds=3600)


def _work(step: JobStep) -> None:
    token = current_job.set(step.job)
    try:
        kind = KINDS[step.job.kind]
        logs.where.set(f"{kind.code} job={step.job_id} step={step.pk} {kind.subject}={step.job.subject_id}")
        with changes_through(kind.label, user=step.job.started_by):
            kind.work(step.job.subject_id, **step.job.arguments, **step.arguments)
    finally:
        current_job.reset(token)


def _waiting_steps(job: Job) -> list[int]:
    return list(job.steps.filter(finished_at=None, error="").values_list("pk", flat=True))


def _send(job: Job) -> None:
    try:
        for step_id in _waiting_steps(job):
            current_app.send_task("core.work_step", args=[step_id], ignore_result=True)
    except BrokerError:
        # The steps are stored, so the job shows as stalled and is sent again.
        logger.exception("The broker did not take job %s", job.pk)
