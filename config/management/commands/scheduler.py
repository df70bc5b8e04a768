from typing import Any

from django.conf import settings

from config.celery import run_celery
from core import commands
from core.refusals import Refusal
from core.text import Text


class Command(commands.Command):
    help = "Starts the month end and other recurring work on time, until it is stopped. Run exactly one."

    def handle(self, *args: Any, **options: Any) -> None:
        if settings.EMBEDDED_BROKER:
            raise Refusal(Text("Without CELERY_BROKER_URL, `serve` runs the scheduler itself."))
        run_celery("beat")
