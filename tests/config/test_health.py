import logging
from datetime import timedelta

import pytest
from celery.signals import after_task_publish
from django.utils import timezone

from config import health
from core.logs import Formatter
from core.models import Job, JobStep


def ask(client):
    health._checks.cache_clear()
    answer = client.get("/health/")
    return answer.status_code, answer.json()["status"], [name for name, ok in answer.json()["checks"].items() if not ok]


@pytest.mark.django_db
def test_health_tells_a_stalled_job_from_a_storage_that_is_down(client, settings, tmp_path):
    assert ask(client) == (200, "degraded", ["scheduler"])
    after_task_publish.send(sender="core.work_step")
    assert ask(client) == (200, "degraded", ["scheduler"])
    after_task_publish.send(sender=settings.CELERY_BEAT_SCHEDULE["resume-stalled-jobs"]["task"])
    assert ask(client) == (200, "ok", [])
    JobStep.objects.create(job=Job.objects.create(subject_id=1, enqueued_at=timezone.now() - timedelta(hours=1)))
    assert ask(client) == (200, "degraded", ["jobs"])
    settings.MEDIA_ROOT = tmp_path / "a-file"
    settings.MEDIA_ROOT.touch()
    assert ask(client) == (503, "down", ["storage", "jobs"])


def test_a_traceback_in_the_log_names_the_error_but_not_what_it_quotes():
    name = "Erika"
    with pytest.raises(KeyError) as caught:
        {}[name]
    record = logging.makeLogRecord({"msg": "Failed", "exc_info": (caught.type, caught.value, caught.tb)})
    line = Formatter().format(record)
    assert (line.endswith("KeyError"), "test_health.py" in line, name in line) == (True, True, False)
