from celery import shared_task

from metering.imports import files


@shared_task(name="metering.remove_abandoned_files")
def remove_abandoned_files() -> None:
    files.remove_abandoned()
