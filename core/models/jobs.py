from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.db.models import Count, Max, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.caching import recall
from core.text import Labelled, Text

STALLED_AFTER = timedelta(minutes=5)


def progress_key(job_id: int) -> str:
    return f"job-progress-{job_id}"


class JobState(Labelled):
    RUNNING = "running", Text("Running")
    STALLED = "stalled", Text("Stalled")
    FAILED = "failed", Text("Failed")
    DONE = "done", Text("Done")


@dataclass(frozen=True)
class Progress:
    steps: int
    finished: int
    failed: int
    last_activity: datetime
    #: How far a job that has a single step has come with it, from 0 to 1.
    within_step: float = 0

    @property
    def percent(self) -> int:
        return int(100 * (self.finished + self.within_step)) // self.steps if self.steps else 100

    @property
    def state(self) -> JobState:
        if self.finished + self.failed == self.steps:
            return JobState.FAILED if self.failed else JobState.DONE
        return JobState.STALLED if timezone.now() - self.last_activity > STALLED_AFTER else JobState.RUNNING

    @property
    def is_over(self) -> bool:
        return self.state in (JobState.DONE, JobState.FAILED)


class Job(models.Model):
    """Background work on one record, cut into steps. The broker only ever carries a step's id."""

    kind = models.CharField(_("kind"), max_length=60)
    subject_id = models.BigIntegerField()
    arguments = models.JSONField(default=dict)
    started_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("started by")
    )
    started_at = models.DateTimeField(_("started at"), default=timezone.now)
    enqueued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = (models.Index(fields=["kind", "subject_id"]),)
        ordering = ("-pk",)
        verbose_name = _("job")
        verbose_name_plural = _("jobs")

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    def progress(self) -> Progress:
        found = self.steps.aggregate(
            steps=Count("pk"),
            finished=Count("finished_at"),
            failed=Count("pk", filter=Q(finished_at=None) & ~Q(error="")),
            latest=Max("finished_at"),
        )
        latest = found.pop("latest") or self.enqueued_at
        is_under_way = found["steps"] == 1 and not found["finished"]
        share, heard_at = (is_under_way and recall(progress_key(self.pk))) or (0, latest)
        return Progress(**found, last_activity=max(latest, heard_at, self.enqueued_at), within_step=share)


class JobStep(models.Model):
    """One transaction's worth of a job. It is marked finished in that same transaction."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="steps")
    arguments = models.JSONField(default=dict)
    finished_at = models.DateTimeField(_("finished at"), null=True)
    worker = models.CharField(_("worker"), max_length=200, blank=True)
    error = models.TextField(_("error"), blank=True)

    class Meta:
        default_permissions = ()
        indexes = (models.Index(fields=["job"], condition=Q(finished_at=None), name="unfinished_steps"),)
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.job_id}/{self.pk}"
