"""Gives a model's admin an import with a preview, a template to fill in, and exports."""

from typing import Any

from django.contrib.admin.models import ADDITION, CHANGE, LogEntry
from django.contrib.auth import get_permission_codename
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.text import slugify
from import_export.admin import ImportExportMixin
from import_export.results import Result, RowResult
from unfold.contrib.import_export.forms import ExportForm

from core.admin.display import badge, old_and_new
from core.admin_uploads import PREVIEW_ROWS, Outcome, Upload, UploadPage
from core.i18n import say
from core.resources import LIMITS, Resource
from core.resources.formats import Csv, Xlsx, describe_columns, template_workbook
from core.tables import InvalidFile
from core.text import Text


class FormatForm(ExportForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["format"] = "0"


class ImportExportAdmin(ImportExportMixin):
    """Put it before the admin's base class, and set `resource_classes` to the model's resource."""

    formats = (Xlsx, Csv)
    #: For an import that makes only some of the model's records.
    import_title: object = ""
    export_form_class = FormatForm
    export_template_name = "admin/imports/export.html"

    def import_action(self, request: HttpRequest, **options: Any) -> HttpResponse:
        if not self.has_import_permission(request):
            raise PermissionDenied
        return ResourceUploadPage(self, request).respond()

    process_import = import_action

    def get_export_filename(self, request: HttpRequest, queryset: Any, file_format: Any) -> str:
        return f"{slugify(self.opts.verbose_name_plural)}-{timezone.localdate()}.{file_format.get_extension()}"


class ResourceUploadPage(UploadPage):
    limits = LIMITS

    def __init__(self, model_admin: ImportExportAdmin, request: HttpRequest) -> None:
        super().__init__(model_admin, request)
        self.resource: Resource = model_admin.get_import_resource_classes(request)[0]()

    @property
    def title(self) -> str:
        return str(self.model_admin.import_title) or super().title

    def columns(self) -> list[list[str]]:
        return describe_columns(self.resource)

    def template(self) -> bytes:
        return template_workbook(self.resource)

    @transaction.atomic
    def run(self, upload: Upload, *, dry_run: bool) -> Outcome:
        result = self.resource.import_file(upload.content, dry_run=dry_run, decimal_mark=upload.decimal_mark)
        changed = [row for row in result.rows if not row.is_skip()]
        self._require_right_to_change(changed)
        if not dry_run:
            self._log(result, upload.name)
        summary = Text(
            "New: {new}. Changed: {changed}. Unchanged: {unchanged}.",
            new=result.totals[RowResult.IMPORT_TYPE_NEW],
            changed=result.totals[RowResult.IMPORT_TYPE_UPDATE],
            unchanged=result.totals[RowResult.IMPORT_TYPE_SKIP],
        )
        headers = [say(Text("Row")), "", *map(self.resource.headers.header_for, self.resource.file_headers)]
        changed.sort(key=lambda row: row.is_new())  # what overwrites something must not be cut off the preview
        rows = [_preview(row) for row in changed[: PREVIEW_ROWS + 1]]
        return Outcome(summary, bool(changed), headers, rows, self.resource.warnings)

    def _require_right_to_change(self, changed: list[RowResult]) -> None:
        options = self.model_admin.opts
        if self.user.has_perm(f"{options.app_label}.{get_permission_codename('change', options)}"):
            return
        if update := next((row for row in changed if row.is_update()), None):
            raise InvalidFile.because(Text("This would change a stored entry, and you may only add."), update.number)

    def _log(self, result: Result, file_name: str) -> None:
        for kind, action in ((RowResult.IMPORT_TYPE_NEW, ADDITION), (RowResult.IMPORT_TYPE_UPDATE, CHANGE)):
            if records := [row.instance for row in result.rows if row.import_type == kind]:
                message = say(Text("Imported from {file}.", file=file_name))
                LogEntry.objects.log_actions(self.user.pk, records, action, message)


def _preview(row: RowResult) -> list[object]:
    if row.is_new():
        return [row.number, badge(Text("new"), "success"), *map(say, row.after)]
    cells = [say(new) if new == old else old_and_new(old, new) for old, new in zip(row.before, row.after, strict=True)]
    return [row.number, badge(Text("changed"), "warning"), *cells]
