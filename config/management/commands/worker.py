import os
from argparse import ArgumentTypeError
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from config.celery import run_celery
from core import commands

#: Workers have nothing to tell each other, since the database holds the state of every job.
ALONE = ("--without-gossip", "--without-mingle", "--without-heartbeat")


def count_argument(text: str) -> int:
    if text.isdecimal() and int(text):
        return int(text)
    raise ArgumentTypeError(f"{text!r} is not a number of processes; write it as 4")


class Command(commands.Command):
    help = "Works on jobs until it is stopped. Without CELERY_BROKER_URL it is one process, and the scheduler too."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--processes", type=count_argument, default=settings.WORKER_PROCESSES, metavar="N", help="steps at once"
        )

    def handle(self, *args: Any, processes: int, **options: Any) -> None:
        pool = ("--beat", "--pool", "solo") if settings.EMBEDDED_BROKER else ("--concurrency", str(processes))
        # RabbitMQ refuses a second worker of the same name, whose control queue is exclusive.
        run_celery("worker", *pool, *ALONE, "--hostname", f"{os.getpid()}@%h")
