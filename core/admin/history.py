"""The history of all records of a kind, the deleted ones too."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Max, Value
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextInputWidget

from core.admin.base import ReadOnlyAdmin
from core.admin.changes import history_panel, newest, rows_of
from core.admin.display import Panel, admin_url, link
from core.admin.forms import DayField
from core.admin.pages import RecordPages
from core.admin.record_history import may_see_history
from core.history import FOUND, TRACKED, snapshots
from core.i18n import say
from core.models import ChangeHistory

PAGE_LENGTH = 100


class FilterForm(forms.Form):
    kind = forms.ChoiceField(label=_("kind"), required=False, widget=UnfoldAdminSelectWidget)
    user = forms.CharField(label=_("user"), required=False, widget=UnfoldAdminTextInputWidget)
    until = DayField(label=_("last day"), required=False, widget=UnfoldAdminTextInputWidget)
    before = forms.IntegerField(required=False, min_value=0, max_value=2**31 - 1)

    def lookups(self) -> dict[str, Any]:
        names = {"user": "history_user_name__iexact", "until": "history_date__date__lte", "before": "history_id__lt"}
        return {lookup: self.cleaned_data[name] for name, lookup in names.items() if self.cleaned_data[name]}


@admin.register(ChangeHistory)
class ChangeHistoryAdmin(RecordPages, ReadOnlyAdmin):
    def changelist_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        models = {model._meta.label_lower: model for model in TRACKED if may_see_history(request, model)}
        form: Any = FilterForm(request.GET)
        kinds = sorted(((label, _title(model)) for label, model in models.items()), key=lambda kind: kind[1])
        form.fields["kind"].choices = [("", _("All")), *kinds]
        panels = []
        if form.is_valid() and models:
            kind, lookups = form.cleaned_data["kind"], form.lookups()
            panels = [_changes(request, models[kind], lookups) if kind else _overview(request, models, lookups)]
        shown = [form[name] for name in ("kind", "user", "until")]
        return self.record_page(
            request, None, "admin/filtered.html", title=_title(self.model), filters=shown, panels=panels
        )

    def change_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        return HttpResponseRedirect(admin_url(self.model))


def _title(model: Any) -> str:
    return str(capfirst(model._meta.verbose_name_plural))


def _with(request: HttpRequest, **query: object) -> str:
    return admin_url(ChangeHistory, **request.GET.dict() | query)


def _overview(request: HttpRequest, models: dict[str, Any], lookups: dict[str, Any]) -> Panel:
    first, *others = (
        snapshots(model)
        .filter(**lookups)
        .exclude(history_type=FOUND)
        .order_by()
        .values(history_label=Value(label))
        .annotate(changes=Count("pk"), latest=Max("history_date"))
        for label, model in models.items()
    )
    found = [row for row in first.union(*others, all=True) if row["changes"]]
    rows = [
        (
            link(_with(request, kind=row["history_label"]), _title(models[row["history_label"]])),
            say(row["latest"]),
            row["changes"],
        )
        for row in sorted(found, key=lambda row: row["latest"], reverse=True)
    ]
    return Panel(_("Changes by kind of record"), (_("kind"), _("latest change"), _("changes")), rows, figures_from=2)


def _changes(request: HttpRequest, model: Any, lookups: dict[str, Any]) -> Panel:
    entries = newest(model, snapshots(model).filter(**lookups), PAGE_LENGTH)
    older = [link(_with(request, before=entries[-1].pk), _("Older changes"))] if len(entries) == PAGE_LENGTH else []
    return history_panel(rows_of(model, entries), links=older)
