import gc
import os

from celery import Celery
from celery.signals import after_task_publish, beat_init, worker_process_init
from django.conf import settings
from django.db import connections
from django.utils import translation

from core.caching import recall, remember

#: The scheduler alone sends this task, every five minutes.
TICK, SECONDS_FOR_TWO_TICKS = "core.resume_stalled_jobs", 660

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("netzentgelt")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


def run_celery(program: str, *options: str) -> None:
    """Turns this command into a worker or beat, which must keep neither its language nor its connection."""
    translation.deactivate()
    connections.close_all()
    # Celery sets the root logger's level even where it leaves the handlers alone.
    app.start(["--quiet", program, *options, "--loglevel", settings.LOG_LEVEL])


@beat_init.connect
@after_task_publish.connect(sender=TICK)
def note_the_scheduler(**_: object) -> None:
    remember("scheduler", True, SECONDS_FOR_TWO_TICKS)


def is_scheduler_running() -> bool:
    return bool(recall("scheduler"))


@worker_process_init.connect
def spare_the_collector(**_: object) -> None:
    """A chunk makes many objects and few cycles, and what was loaded at the start stays for good."""
    gc.freeze()
    gc.set_threshold(50_000)
