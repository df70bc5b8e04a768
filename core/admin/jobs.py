from typing import Any

from django.contrib import admin
from django.db.models import Count, Max, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from core import jobs
from core.admin.base import ReadOnlyAdmin
from core.admin.display import EMPTY, Panel, badge
from core.admin.record_history import Event
from core.i18n import say
from core.models import Job
from core.models.jobs import JobState, Progress
from core.text import Text

ERRORS_SHOWN = 50
STATE_COLOURS = {
    JobState.RUNNING: "info",
    JobState.STALLED: "warning",
    JobState.FAILED: "danger",
    JobState.DONE: "success",
}


class KindFilter(admin.SimpleListFilter):
    title = _("kind")
    parameter_name = "kind"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(kind.code, say(kind.label)) for kind in jobs.KINDS.values()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Job]) -> QuerySet[Job]:
        return queryset.filter(kind=self.value()) if self.value() else queryset


def with_progress(found: QuerySet[Job]) -> QuerySet[Job]:
    return found.annotate(
        step_count=Count("steps"),
        finished_count=Count("steps__finished_at"),
        failed_count=Count("steps", filter=Q(steps__finished_at=None, steps__error__gt="")),
        latest_step=Max("steps__finished_at"),
    )


def progress_of(job: Any) -> Progress:
    """`Job.progress()` from what `with_progress` adds, without a query for each row."""
    latest = max(job.latest_step or job.enqueued_at, job.enqueued_at)
    return Progress(steps=job.step_count, finished=job.finished_count, failed=job.failed_count, last_activity=latest)


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    list_display = fields = readonly_fields = ("label", "state", "steps_done", "started_at", "started_by")
    list_filter = (KindFilter,)
    list_select_related = ("started_by",)
    search_fields = ("kind", "started_by__username")
    ordering = ("-pk",)
    actions_detail = ("resume",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Job]:
        return with_progress(super().get_queryset(request))

    @admin.display(description=_("job"), ordering="kind")
    def label(self, job: Job) -> str:
        return say(jobs.label_of(job))

    @admin.display(description=_("state"))
    def state(self, job: Job) -> str:
        state = progress_of(job).state
        return badge(state, STATE_COLOURS[state])

    @admin.display(description=_("progress"))
    def steps_done(self, job: Job) -> str:
        now = progress_of(job)
        return say(Text("{finished} of {steps} steps", finished=now.finished, steps=now.steps))

    def get_panels(self, request: HttpRequest, record: Job) -> list[Panel]:
        failed = record.steps.filter(finished_at=None).exclude(error="")[:ERRORS_SHOWN]
        rows = [(str(step), step.worker or EMPTY, step.error) for step in failed]
        return [Panel(_("Failed steps"), (_("step"), _("worker"), _("error")), rows)] if rows else []

    def get_known_events(self, record: Job) -> list[Event]:
        return [Event(record.started_at, user=record.started_by)]

    def has_resume_permission(self, request: HttpRequest, object_id: str) -> bool:
        if not request.user.has_perm("core.change_job"):
            return False
        return progress_of(self.record_or_404(request, object_id)).state is not JobState.DONE

    @action(description=_("Resume"), permissions=["resume"], icon="play_arrow")
    def resume(self, request: HttpRequest, object_id: str) -> HttpResponse:
        job = self.record_or_404(request, object_id)

        def perform() -> str:
            jobs.resume(job)
            return str(_("The job is resumed."))

        text = _("The failed and waiting steps are handed to the workers again. Finished steps are not repeated.")
        return self.confirm(request, job, title=_("Resume"), text=text, perform=perform)
