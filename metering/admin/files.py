"""Meter files: upload, preview, statements about what is unclear, and the import's progress."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.files.storage import default_storage
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminFileFieldWidget, UnfoldAdminSelectWidget, UnfoldAdminTextInputWidget

from core import jobs
from core.admin.base import ReadOnlyAdmin, guarded, refusals_as_messages
from core.admin.display import EMPTY, Panel, admin_url, badge, link, record_url
from core.admin.forms import FigureField
from core.admin.pages import RecordPages
from core.admin.progress import job_view, progress_response
from core.admin.stale.guard import CheckedForm
from core.admin.stale.opened import TOKEN, opened_on, posted_opening
from core.admin_uploads import UploadForm
from core.charts import Chart, Layer
from core.clock import VIENNA
from core.db.locks import lock_together
from core.i18n import choices, say
from core.refusals import Refusal
from core.text import Labelled, Name, Text
from core.web.downloads import xlsx_download
from metering.formats import LIMITS, Statements
from metering.formats.statements import FileClock, FileUnit, TimeLabel
from metering.imports import files
from metering.imports.reports import Report, worded
from metering.models import MeterFile
from metering.series_sheets import template_sheets
from metering.vocabulary import Register

State = MeterFile.State
COLOURS = {State.UNCLEAR: "warning", State.REFUSED: "danger", State.IMPORTED: "success"}


def _choice(label: Any, options: type[Labelled]) -> forms.ChoiceField:
    offered = [("", _("Tell from the file")), *choices(options)]
    return forms.ChoiceField(label=label, required=False, choices=offered, widget=UnfoldAdminSelectWidget)


def _text(label: Any) -> forms.CharField:
    return forms.CharField(label=label, required=False, max_length=200, widget=UnfoldAdminTextInputWidget)


class StatementsForm(forms.Form):
    metering_point = _text(_("Metering point"))
    direction = _choice(_("Direction"), Register)
    time_label = _choice(_("A time labels the"), TimeLabel)
    clock = _choice(_("Times without an offset"), FileClock)
    unit = _choice(_("Unit"), FileUnit)
    kwh_per_m3 = FigureField(label=_("kWh for each m³"), required=False, min_value=Decimal("0.1"), max_value=1000)
    column = _text(_("Column to read"))
    decimal_mark = UploadForm.base_fields["decimal_mark"]


class FileForm(forms.Form):
    file = forms.FileField(label=_("File"), widget=UnfoldAdminFileFieldWidget)


@admin.register(MeterFile)
class MeterFileAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("name", "state_badge", "uploaded_at", "sender")
    list_filter = ("state",)
    search_fields = ("name", "sha256")
    date_hierarchy = "uploaded_at"

    def get_queryset(self, request: HttpRequest) -> QuerySet[MeterFile]:
        return MeterFile.objects.select_related("uploaded_by", "party").defer("report")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("metering.add_meterfile")

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("confirm", "discard", "original", "progress"), *super().get_urls()]

    @admin.display(description=_("state"), ordering="state")
    def state_badge(self, file: MeterFile) -> str:
        return badge(State(file.state), COLOURS.get(State(file.state), "info"))

    @admin.display(description=_("uploaded by"))
    def sender(self, file: MeterFile) -> str:
        return str(file.uploaded_by or file.party or EMPTY)

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        self.require(request, "metering.add_meterfile")
        if "template" in request.GET:
            return xlsx_download(say(Text("Template for interval data")), template_sheets())
        form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()

        def perform() -> HttpResponse:
            upload = form.cleaned_data["file"]
            LIMITS.require_size(upload.size)
            content = upload.read()
            file = files.new_file(upload.name, content, Statements(), uploaded_by=request.user)
            files.keep(file, content)
            files.preview(file)
            return HttpResponseRedirect(record_url(file))

        text = Text(
            "Choose a file as the operator's system wrote it: CSV, Excel, ebUtilities XML or MSCONS, of up to"
            " {megabytes} MB and {rows} rows. Nothing is imported before you have seen the preview.",
            megabytes=LIMITS.megabytes,
            rows=Decimal(LIMITS.rows),
        )
        by_hand = Panel(_("To type values yourself"), links=[link("?template", _("Download template"))])
        title = _("Show preview")
        return self.confirm(request, None, form=form, perform=perform, title=title, text=say(text), panels=[by_hand])

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return guarded(self._page, request, self.record_or_404(request, object_id))

    def _page(self, request: HttpRequest, file: MeterFile) -> HttpResponse:
        if request.method == "POST":
            file = self._locked(request, file)
        is_open = file.state in files.UNUSED and self.has_add_permission(request)
        if request.method == "POST" and not is_open:
            raise Refusal(Text("This file is not waiting to be imported."))
        checked = CheckedForm(request, file, lambda data: _statements_form(file, data))
        form = checked.form
        if not checked.is_stale and form.is_valid():
            file.statements = Statements.from_strings(form.cleaned_data).as_strings()
            files.preview(file)
            return HttpResponseRedirect(record_url(file))
        report = files.report_of(file)
        if report.unclear:
            form.order_fields([report.unclear])
        return self.record_page(
            request,
            file,
            "admin/metering/meterfile/page.html",
            job=job_view(files.jobs_of(file).first(), record_url(file, "progress")),
            state=self.state_badge(file),
            summary=say(report.summary) if report.counts else "",
            question=say(Name(*report.problems[0][2])) if report.unclear else "",
            detected=worded(report.detected),
            warnings=worded(report.warnings),
            panels=list(_panels(report)),
            form=form if is_open else None,
            may_confirm=is_open and file.state == State.PREVIEWED and report.changes_anything,
            urls={page: record_url(file, page) for page in ("confirm", "discard", "original")},
            **checked.context,
        )

    def _locked(self, request: HttpRequest, file: MeterFile) -> MeterFile:
        """The lock keeps a page from overwriting the state of an import that has just been started."""
        lock_together(self.get_locks(request, file))
        return self.record_or_404(request, str(file.pk))

    def confirm_view(self, request: HttpRequest, file: MeterFile) -> HttpResponse:
        self.require(request, "metering.add_meterfile")
        if request.method == "POST":
            with refusals_as_messages(request):
                file = self._locked(request, file)
                if TOKEN in request.POST and posted_opening(request, file) != opened_on(_statements_form(file)):
                    raise Refusal(Text("Someone has had the file read differently meanwhile. Check the preview again."))
                jobs.enqueue(files.start_import(file, user=request.user))  # type: ignore[arg-type]
        return HttpResponseRedirect(record_url(file))

    def discard_view(self, request: HttpRequest, file: MeterFile) -> HttpResponse:
        self.require(request, "metering.add_meterfile")
        if request.method == "POST":
            files.remove_unused(MeterFile.objects.filter(pk=file.pk))
        return HttpResponseRedirect(admin_url(MeterFile))

    def original_view(self, request: HttpRequest, file: MeterFile) -> Any:
        try:
            stored = default_storage.open(file.path)
        except FileNotFoundError:
            messages.error(request, _("The original is missing from the storage. Restore it from a backup."))
            return HttpResponseRedirect(record_url(file))
        return FileResponse(stored, as_attachment=True, filename=file.name, content_type="application/octet-stream")

    def progress_view(self, request: HttpRequest, file: MeterFile) -> HttpResponse:
        return progress_response(files.jobs_of(file).first())


def _statements_form(file: MeterFile, data: Any = None) -> StatementsForm:
    stated: dict[str, Any] = {name: file.statements.get(name) for name in StatementsForm.base_fields}
    stated["kwh_per_m3"] = stated["kwh_per_m3"] and Decimal(stated["kwh_per_m3"])
    return StatementsForm(data, initial=stated)


def _panels(report: Report) -> Iterator[Panel]:
    if report.problems and not report.unclear:
        rows = [(row or "", column, say(Name(*message))) for row, column, message in report.problems]
        note = _("Nothing was imported. Correct the file and upload it again.")
        yield Panel(_("Errors"), [_("Row"), _("Column"), _("Error")], rows, note=note)
    if report.series:
        headers = [_("Metering point"), _("Register"), _("From"), _("To"), _("Total (kWh)")]
        headers += [_("New"), _("Replaced"), _("Estimated"), _("Missing")]
        shortened = Text("The first {shown} of {count} series.", shown=len(report.series), count=report.series_count)
        note_on_length = say(shortened) if report.series_count > len(report.series) else ""
        rows_of_series = [_series_row(series) for series in report.series]
        yield Panel(_("Contents"), headers, rows_of_series, note=note_on_length, figures_from=4, chart=_chart(report))


def _register_name(series: dict[str, Any]) -> str:
    return say(Register(series["register"]) if series["register"] in set(Register) else series["register"])


def _series_row(series: dict[str, Any]) -> list[str]:
    times = (datetime.fromisoformat(series[name]) for name in ("start", "end"))
    figures = (Decimal(series[name]) for name in ("total_kwh", "added", "replaced", "estimated", "missing"))
    return [say(cell) for cell in (series["metering_point"], _register_name(series), *times, *figures)]


def _chart(report: Report) -> Chart:
    start, seconds, peaks = (report.chart[name] for name in ("start", "seconds", "peaks"))
    times = [datetime.fromtimestamp(start + seconds * place, VIENNA) for place in range(len(peaks[0]))]
    is_short = seconds * len(times) <= 2 * 86_400
    layers = [
        Layer(f"{series['metering_point']} {_register_name(series)}", [each and Decimal(each) for each in own], True)
        for series, own in zip(report.series, peaks, strict=False)
    ]
    labels = [f"{time:%H:%M}" if is_short else time.date() for time in times]
    return Chart(_("The load in the file"), _("Highest load (kWh/h or kW)"), labels, layers)
