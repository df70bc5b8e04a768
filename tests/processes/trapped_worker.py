"""The product's worker, which waits just before the commit of a step that a test has named."""

import time

from celery.signals import worker_init

from config.celery import app as app


@worker_init.connect
def lay_traps(**_):
    from django.conf import settings

    from core import jobs

    work = jobs._work

    def work_and_wait(step):
        work(step)
        trap, caught = settings.DATA_DIR / f"trap-{step.pk}", settings.DATA_DIR / "caught"
        if trap.exists():
            trap.rename(caught)
            while caught.exists():
                time.sleep(0.02)

    jobs._work = work_and_wait
