"""What a load balancer or a monitor asks. It needs no login, so it says only what works."""

from collections.abc import Callable
from functools import lru_cache
from time import monotonic

from celery import current_app
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from config.celery import is_scheduler_running
from core.jobs import unfinished_jobs
from core.models import Installation
from core.models.jobs import JobState

#: An answer is reused for so long, so that asking often costs nothing.
SECONDS = 5
#: Without these, pages fail. Without the others, only background work waits.
VITAL = ("database", "storage")


def _database() -> bool:
    Installation.objects.exists()
    return True


def _storage() -> bool:
    default_storage.delete(default_storage.save("health/probe", ContentFile(b"")))
    return True


def _broker() -> bool:
    with current_app.connection_for_write(connect_timeout=2) as connection:
        return bool(connection.ensure_connection(max_retries=0))


def _jobs() -> bool:
    return all(job.progress().state not in (JobState.STALLED, JobState.FAILED) for job in unfinished_jobs()[:20])


def _passes(check: Callable[[], bool]) -> bool:
    try:
        return check()
    except Exception:  # each backend has errors of its own
        return False


@lru_cache(maxsize=1)
def _checks(_moment: int) -> dict[str, bool]:
    checks = {
        "database": _database,
        "storage": _storage,
        "broker": _broker,
        "scheduler": is_scheduler_running,
        "jobs": _jobs,
    }
    return {name: _passes(check) for name, check in checks.items()}


@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    checks = _checks(int(monotonic() // SECONDS))
    is_up = all(checks[name] for name in VITAL)
    status = "ok" if all(checks.values()) else "degraded" if is_up else "down"
    return JsonResponse({"status": status, "checks": checks}, status=200 if is_up else 503)
