"""The admin page that takes a file, shows what it would change, and imports it once that is confirmed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.core import signing
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminFileFieldWidget, UnfoldAdminSelectWidget

from core.admin.display import Panel, admin_url
from core.history import changes_through
from core.i18n import say
from core.tables import InvalidFile, Limits, Problem
from core.text import Text
from core.web.downloads import download

#: A previewed file waits in the shared storage, since another machine may get the confirmation.
WAITING_FOLDER = "uploads"
WAITING_TIME = timedelta(hours=12)
PREVIEW_ROWS = 200


class UploadForm(forms.Form):
    import_file = forms.FileField(label=_("File"), widget=UnfoldAdminFileFieldWidget)
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[("", _("Tell from the file")), (",", _("Comma: 1.234,5")), (".", _("Point: 1,234.5"))],
        widget=UnfoldAdminSelectWidget,
    )


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes
    decimal_mark: str
    #: What was chosen in a page's own fields.
    choices: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """What an import did, or would do."""

    summary: Text
    changes_anything: bool
    headers: Sequence[str]
    rows: Sequence[Sequence[object]]
    warnings: Sequence[object] = ()


class UploadPage:
    limits: Limits
    form_class = UploadForm
    has_template = True
    preview_rows = PREVIEW_ROWS
    #: Replaces the sentence that says which files are taken.
    introduction: object = ""
    columns_hint = _("Their order does not matter. A column that you leave out changes nothing that is stored.")

    def __init__(self, model_admin: Any, request: HttpRequest) -> None:
        self.model_admin, self.request = model_admin, request
        self.user: Any = request.user

    def run(self, upload: Upload, *, dry_run: bool) -> Outcome:
        """Imports all of the file, or raises `InvalidFile`."""
        raise NotImplementedError

    def columns(self) -> list[list[str]]:
        """A header, and a row that explains each column."""
        raise NotImplementedError

    def template(self) -> bytes:
        """An empty workbook to fill in."""
        raise NotImplementedError

    @property
    def title(self) -> str:
        return say(Text("Import {records}", records=str(self.model_admin.opts.verbose_name_plural)))

    @property
    def back(self) -> str:
        """Where the user came from."""
        return admin_url(self.model_admin.model)

    def respond(self) -> HttpResponse:
        if self.request.method != "POST":
            wants_template = self.has_template and "template" in self.request.GET
            return self._download_template() if wants_template else self._page(self.form_class())
        if "ticket" in self.request.POST:
            return self._confirm(self.request.POST["ticket"])
        form = self.form_class(self.request.POST, self.request.FILES)
        if not form.is_valid():
            return self._page(form)
        file = form.cleaned_data["import_file"]
        choices = {name: value for name, value in form.cleaned_data.items() if name not in UploadForm.base_fields}
        upload = Upload(file.name, file.read(self.limits.bytes + 1), form.cleaned_data["decimal_mark"], choices)
        try:
            outcome = self.run(upload, dry_run=True)
        except InvalidFile as error:
            return self._refusal(upload, error.problems)
        return self._page(
            self.form_class(),
            file_name=upload.name,
            summary=say(outcome.summary),
            warnings=[say(warning) for warning in outcome.warnings[:PREVIEW_ROWS]],
            headers=outcome.headers,
            rows=outcome.rows[: self.preview_rows],
            is_shortened=len(outcome.rows) > self.preview_rows,
            ticket=self._keep(upload) if outcome.changes_anything else "",
        )

    @property
    def _signer(self) -> signing.TimestampSigner:
        """A ticket holds only for this user on this page."""
        return signing.TimestampSigner(salt=f"upload {self.user.pk} {self.request.path}")

    def _keep(self, upload: Upload) -> str:
        _delete_abandoned_files()
        path = default_storage.save(f"{WAITING_FOLDER}/{timezone.now():%Y%m%d}-{uuid4()}", ContentFile(upload.content))
        return self._signer.sign_object([path, upload.name, upload.decimal_mark, upload.choices])

    def _confirm(self, ticket: str) -> HttpResponse:
        try:
            path, name, *stated = self._signer.unsign_object(ticket, max_age=WAITING_TIME)
            with default_storage.open(path) as file:
                upload = Upload(name, file.read(), *stated)
        except (signing.BadSignature, FileNotFoundError):
            messages.warning(
                self.request, _("This preview has expired or was already imported. Choose the file again.")
            )
            return HttpResponseRedirect(self.request.path)
        default_storage.delete(path)
        try:
            with changes_through(Text("Imported from {file}.", file=name)):
                outcome = self.run(upload, dry_run=False)
        except InvalidFile as error:  # the stored data changed after the preview
            return self._refusal(upload, error.problems)
        messages.success(self.request, say(Text("Imported {file}. {summary}", file=name, summary=outcome.summary)))
        return HttpResponseRedirect(self.back)

    def _refusal(self, upload: Upload, problems: Sequence[Problem]) -> HttpResponse:
        rows = [(problem.row or "", problem.column, say(problem.message)) for problem in problems]
        return self._page(
            self.form_class(initial={"decimal_mark": upload.decimal_mark, **upload.choices}),
            file_name=upload.name,
            problems=Panel("", [_("Row"), _("Column"), _("Error")], rows),
        )

    def _download_template(self) -> HttpResponse:
        name = say(Text("Template {records}.xlsx", records=str(self.model_admin.opts.verbose_name_plural)))
        return download(name, self.template())

    def _page(self, form: UploadForm, **shown: Any) -> HttpResponse:
        site, options = self.model_admin.admin_site, self.model_admin.opts
        self.request.current_app = site.name
        headers, *rows = self.columns()
        context = {
            **site.each_context(self.request),
            "opts": options,
            "title": self.title,
            "form": form,
            "introduction": self.introduction,
            "megabytes": self.limits.megabytes,
            "most_rows": say(Decimal(self.limits.rows)),
            "columns": Panel("", headers, rows),
            "has_template": self.has_template,
            "columns_hint": self.columns_hint,
            "back": self.back,
            "here": self.request.path,
            **shown,
        }
        return TemplateResponse(self.request, "admin/imports/upload.html", context)


def _delete_abandoned_files() -> None:
    try:
        names = default_storage.listdir(WAITING_FOLDER)[1]
    except FileNotFoundError:
        return
    for name in names:
        if name < f"{timezone.now() - WAITING_TIME:%Y%m%d}":
            default_storage.delete(f"{WAITING_FOLDER}/{name}")
