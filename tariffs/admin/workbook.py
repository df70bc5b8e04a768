"""Downloads a version as one workbook, and imports one into a draft."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from core.admin.display import badge, old_and_new, record_url
from core.admin_uploads import Outcome, Upload, UploadPage
from core.i18n import say
from core.refusals import Refusal
from core.resources import LIMITS
from core.tables import InvalidFile
from core.tables.writing import write_xlsx
from core.text import Text
from core.web.downloads import xlsx_download
from tariffs.admin.rows import why_version_is_frozen
from tariffs.desk.checks import check_version
from tariffs.desk.comparison import say_change
from tariffs.desk.findings import Severity
from tariffs.desk.tables import resource_of, tables_of, title_of
from tariffs.desk.workbook import SheetResult, export_sheets, import_workbook
from tariffs.models import TariffVersion


def download_workbook(admin: Any, request: HttpRequest, version: TariffVersion) -> HttpResponse:
    _require(admin, request, version, "view")
    return xlsx_download(version.code, export_sheets(version))


def upload_workbook(admin: Any, request: HttpRequest, version: TariffVersion) -> HttpResponse:
    _require(admin, request, version, "add", "change", "delete")
    if reason := why_version_is_frozen(version):
        messages.error(request, say(reason))
        return HttpResponseRedirect(record_url(version))
    return WorkbookPage(admin, request, version).respond()


def _require(admin: Any, request: HttpRequest, version: TariffVersion, *verbs: str) -> None:
    if not all(admin.may(request, verb, model) for model in tables_of(version) for verb in verbs):
        raise PermissionDenied


class WorkbookPage(UploadPage):
    limits = LIMITS
    #: A new year changes nearly every row, and the clerk should see them all.
    preview_rows = 2000
    introduction = _(
        "Each sheet replaces its table: a row that the sheet lacks is deleted, and a table without a sheet stays as it"
        " is. The template holds the draft's figures. You will see a preview first."
    )

    def __init__(self, model_admin: Any, request: HttpRequest, version: TariffVersion) -> None:
        super().__init__(model_admin, request)
        self.version = version

    @property
    def title(self) -> str:
        return say(Text("Import a workbook into {version}", version=self.version.name))

    @property
    def back(self) -> str:
        return record_url(self.version, "checks" if "ticket" in self.request.POST else "change")

    def template(self) -> bytes:
        return write_xlsx(export_sheets(self.version))

    def columns(self) -> list[list[str]]:
        rows = [
            [title_of(model), say(resource_of(model)().get_export_headers()[1:])] for model in tables_of(self.version)
        ]
        return [[say(Text("Sheet")), say(Text("Columns"))], *rows]

    @transaction.atomic
    def run(self, upload: Upload, *, dry_run: bool) -> Outcome:
        try:
            sheets = import_workbook(self.version, upload.content, decimal_mark=upload.decimal_mark)
        except InvalidFile:
            raise
        except Refusal as refusal:
            raise InvalidFile.because(refusal.reason) from refusal
        warnings = [each.text for each in check_version(self.version) if each.severity is not Severity.GAP]
        rows = [row for sheet in sheets for row in _removals(sheet)]  # first, so that they are not overlooked
        rows += [row for sheet in sheets for row in _changes(sheet)]
        transaction.set_rollback(dry_run)
        changed = [row for sheet in sheets for row in sheet.changed]
        summary = Text(
            "New: {new}. Changed: {changed}. Deleted: {deleted}. Unchanged: {unchanged}.",
            new=sum(row.is_new() for row in changed),
            changed=sum(row.is_update() for row in changed),
            deleted=sum(len(sheet.removed) for sheet in sheets),
            unchanged=sum(sheet.unchanged for sheet in sheets),
        )
        headers = [say(Text("Sheet")), say(Text("Row")), "", "", ""]
        return Outcome(summary, bool(rows), headers, rows, warnings)


def _removals(sheet: SheetResult) -> Iterator[list[object]]:
    return ([title_of(sheet.model), "", badge(Text("deleted"), "danger"), str(row), ""] for row in sheet.removed)


def _changes(sheet: SheetResult) -> Iterator[list[object]]:
    for row in sheet.changed:
        cells = [
            (header, new if row.is_new() else format_html("{} {}", old_and_new(old, new), say_change(old, new)))
            for header, old, new in zip(
                sheet.headers[:-1], row.before or [""] * len(row.after), row.after, strict=False
            )
            if old != new
        ]
        kind = badge(Text("new"), "success") if row.is_new() else badge(Text("changed"), "warning")
        lines = format_html_join(
            "",
            "<div>{}: {}</div>",
            ((header, shown if isinstance(shown, str) else say(shown)) for header, shown in cells),
        )
        yield [title_of(sheet.model), row.number, kind, str(row.instance), lines]
