from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.contrib.sessions.models import Session
from django.db import OperationalError
from django.utils import timezone
from kombu.exceptions import OperationalError as BrokerError

from config import celery_app
from core import jobs, tasks
from core.models import Job, User
from core.text import Text


@pytest.fixture
def failures():
    return {}


@pytest.fixture
def job(db, monkeypatch, failures):
    """Each of its two steps stores a user, then raises what `failures` holds for it."""

    def work(subject_id, *, prefix, name):
        User.objects.create(username=f"{prefix}{subject_id}{name}")
        if name in failures:
            raise failures[name]

    kind = jobs.JobKind("test", Text("Test"), work)
    monkeypatch.setitem(jobs.KINDS, kind.code, kind)
    return jobs.create_job(kind, 7, [{"name": "a"}, {"name": "b"}], prefix="u")


@pytest.fixture
def sent(monkeypatch):
    ids = []
    monkeypatch.setattr(jobs, "current_app", SimpleNamespace(send_task=lambda name, args, **_: ids.extend(args)))
    return ids


def stored():
    return sorted(User.objects.values_list("username", flat=True))


def test_ids_are_cut_into_ranges(settings):
    settings.JOB_CHUNK_SIZE = 2
    assert list(jobs.id_ranges([1, 5, 9])) == [{"first_id": 1, "last_id": 5}, {"first_id": 9, "last_id": 9}]
    assert list(jobs.id_ranges([])) == []


def test_a_step_delivered_twice_takes_effect_once(job):
    step = job.steps.first()
    jobs.work_step(step.pk, "first")
    jobs.work_step(step.pk, "second")
    step.refresh_from_db()
    assert (stored(), step.worker, step.error, job.progress().percent) == (["u7a"], "first", "", 50)


def test_a_failed_step_stores_nothing_and_can_be_sent_again(job, failures, sent, django_capture_on_commit_callbacks):
    failures["a"] = ValueError("no")
    jobs.work_here(job)
    assert (stored(), job.progress().state, job.steps.first().error) == (["u7b"], "failed", "ValueError: no")
    failures.clear()
    with django_capture_on_commit_callbacks(execute=True):
        jobs.enqueue(job)
        assert sent == []
    assert sent == [job.steps.first().pk]
    tasks.work_step(*sent)
    assert (stored(), job.progress().state) == (["u7a", "u7b"], "done")


def test_a_lost_connection_leaves_the_step_waiting(job, failures):
    failures["a"] = OperationalError()
    with pytest.raises(OperationalError):
        jobs.work_here(job)
    assert (stored(), job.progress().failed) == ([], 0)


def test_a_job_outlives_a_broker_that_is_down(job, monkeypatch, caplog, django_capture_on_commit_callbacks):
    def refuse(*args, **options):
        raise BrokerError

    monkeypatch.setattr(jobs, "current_app", SimpleNamespace(send_task=refuse))
    with django_capture_on_commit_callbacks(execute=True):
        jobs.enqueue(job)
    assert "did not take job" in caplog.text
    assert job.steps.filter(finished_at=None, error="").count() == 2


@pytest.mark.parametrize(("minutes", "resent"), [(1, 0), (6, 2)])
def test_only_a_stalled_job_is_resumed(job, sent, minutes, resent, django_capture_on_commit_callbacks):
    Job.objects.update(enqueued_at=timezone.now() - timedelta(minutes=minutes))
    with django_capture_on_commit_callbacks(execute=True):
        tasks.resume_stalled_jobs()
    assert len(sent) == resent


def test_progress_shows_while_the_cache_is_down(job, settings, tmp_path):
    backend = "django.core.cache.backends.redis.RedisCache"
    settings.CACHES = {"default": {"BACKEND": backend, "LOCATION": f"unix://{tmp_path}/none"}}
    job.steps.last().delete()
    assert job.progress().within_step == 0


def test_expired_logins_are_removed_each_night(db, settings):
    for key, hours in (("expired", -1), ("valid", 1)):
        Session.objects.create(session_key=key, expire_date=timezone.now() + timedelta(hours=hours))
    celery_app.tasks[settings.CELERY_BEAT_SCHEDULE["remove-expired-logins"]["task"]]()
    assert list(Session.objects.values_list("session_key", flat=True)) == ["valid"]
