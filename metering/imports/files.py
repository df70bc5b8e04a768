"""The life of a meter file: kept as it came, checked, and imported once."""

import hashlib
from datetime import timedelta

from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core import jobs
from core.i18n import in_both_languages
from core.models import Job, User
from core.refusals import Refusal
from core.storage import NotStored, read_stored, store_whole
from core.tables import InvalidFile
from core.text import Text
from metering.formats import LIMITS, FileContent, Statements, read_file
from metering.imports.importing import SeriesReport, import_series
from metering.imports.reports import Report, make_report, refusal_report
from metering.models import MeterFile

State = MeterFile.State
#: Files that were never imported are removed after this time.
KEPT_UNUSED = timedelta(days=30)
UNUSED = (State.PREVIEWED, State.UNCLEAR, State.REFUSED)


class StorageRefusal(Refusal):
    code = "not-stored"


def new_file(name: str, content: bytes, stated: Statements, **sender: object) -> MeterFile:
    """Not yet stored. `sender` is `uploaded_by` or `party`."""
    LIMITS.require_size(len(content))
    printable = "".join(char for char in name if char.isprintable())[-255:]
    digest = hashlib.sha256(content).hexdigest()
    return MeterFile(name=printable, sha256=digest, statements=stated.as_strings(), state=State.PREVIEWED, **sender)


def keep(file: MeterFile, content: bytes) -> None:
    try:
        store_whole(file.path, content)
    except NotStored as error:
        raise StorageRefusal(
            Text("The storage did not take the file. Tell your administrator, and try again.")
        ) from error
    file.save()


def original(file: MeterFile) -> bytes:
    return read_stored(file.path)


def earlier_import(file: MeterFile) -> MeterFile | None:
    """Importing it again would undo whatever has been redelivered since."""
    same = MeterFile.objects.filter(sha256=file.sha256, state=State.IMPORTED, party=file.party).exclude(pk=file.pk)
    return next((other for other in same.defer("report") if other.statements == file.statements), None)


def preview(file: MeterFile) -> None:
    _attempt(file, dry_run=True)


@transaction.atomic
def start_import(file: MeterFile, *, user: User | None = None) -> Job:
    if not MeterFile.objects.filter(pk=file.pk, state=State.PREVIEWED).update(state=State.IMPORTING):
        raise Refusal(Text("This file is not waiting to be imported."))
    file.state = State.IMPORTING
    return jobs.create_job(IMPORTING, file.pk, [{}], user=user)


def jobs_of(file: MeterFile) -> QuerySet[Job]:
    return Job.objects.filter(kind=IMPORTING.code, subject_id=file.pk)


def take_in(file: MeterFile, content: FileContent, *, dry_run: bool = False) -> list[SeriesReport]:
    """Sets the file's state and report, and stores its values. Raises `InvalidFile`."""
    earlier = earlier_import(file)
    reports = import_series(content.series, preview=dry_run or bool(earlier), party_id=file.party_id)
    if earlier:
        for each in reports:
            each.counts.update(unchanged=each.counts.pop("added", 0) + each.counts.pop("replaced", 0))
    report = make_report(content, reports)
    if earlier:
        remark = in_both_languages(
            Text("This file was imported on {time}, and changes nothing.", time=earlier.uploaded_at)
        )
        report.warnings.insert(0, [remark.de, remark.en])
    file.state, file.report = State.PREVIEWED if dry_run else State.IMPORTED, report.to_json()
    return reports


def report_of(file: MeterFile) -> Report:
    return Report(**file.report)


def remove_unused(files: QuerySet[MeterFile]) -> None:
    for file in files.filter(state__in=UNUSED).defer("report"):
        file.delete()
        if not MeterFile.objects.filter(sha256=file.sha256).exists():
            default_storage.delete(file.path)


def remove_abandoned() -> None:
    remove_unused(MeterFile.objects.filter(uploaded_at__lt=timezone.now() - KEPT_UNUSED))


def _attempt(file: MeterFile, *, dry_run: bool) -> None:
    try:
        content = read_file(original(file), Statements.from_strings(file.statements))
        jobs.report_progress(0.5)
        take_in(file, content, dry_run=dry_run)
    except InvalidFile as error:
        report = refusal_report(error)
        file.state, file.report = State.UNCLEAR if report.unclear else State.REFUSED, report.to_json()
    file.save()


def _import(file_id: int) -> None:
    _attempt(MeterFile.objects.get(pk=file_id), dry_run=False)


IMPORTING = jobs.register(jobs.JobKind("metering.import", Text("Importing a meter file"), _import, "file"))
