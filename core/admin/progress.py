"""A job's live progress on the page of the record that it works on."""

from dataclasses import dataclass

from django.http import JsonResponse

from core import jobs
from core.admin.display import badge, record_url
from core.admin.jobs import STATE_COLOURS
from core.i18n import say
from core.models import Job
from core.models.jobs import JobState, Progress


@dataclass(frozen=True)
class JobView:
    label: str
    badge: str
    url: str
    progress_url: str
    progress: Progress


def job_view(job: Job | None, progress_url: str) -> JobView | None:
    if job is None:
        return None
    progress = job.progress()
    state = badge(progress.state, STATE_COLOURS[progress.state])
    return JobView(say(jobs.label_of(job)), state, record_url(job), progress_url, progress)


def progress_response(job: Job | None) -> JsonResponse:
    progress = job.progress() if job else None
    state, percent = (progress.state, progress.percent) if progress else (JobState.DONE, 100)
    return JsonResponse({"state": state, "percent": percent})
