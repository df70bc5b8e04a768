"""Runs the check for change forms, and for hand-made pages that write back what they showed."""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from typing import Any

from django.contrib import messages
from django.contrib.admin.utils import flatten_fieldsets, unquote
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, QueryDict
from django.utils.translation import gettext_lazy as _

from core.admin.display import admin_url
from core.admin.stale.merging import FieldChange, Merge
from core.admin.stale.notice import changes_panel, mark_conflicts
from core.admin.stale.opened import TOKEN, Inline, comparable, opened_on, posted_opening
from core.db.locks import lock_together
from core.history import TRACKED

GONE = _("Nothing was saved: the record has been deleted since you opened the page.")
STALE = _(
    "Nothing was saved: the record has changed since you opened the page."
    " The form now holds those changes together with yours. Check it, and save again."
)
FILE_AGAIN = _("Choose the file again.")
DELETES_CHANGED_ROW = _("A row that you want to delete has changed.")


class CheckedForm:
    """A hand-made page's form. `build` takes the posted data or None, and gives the form its stored values as initial.

    On a POST, lock and read the record first. Save nothing if `is_stale`, and pass `context` to the template, which
    includes `admin/includes/stale.html` in its form.
    """

    def __init__(self, request: HttpRequest, record: Any, build: Callable[[QueryDict | None], Any]) -> None:
        fresh = build(None)
        merge = Merge(request.POST, posted_opening(request, record), fresh) if TOKEN in request.POST else None
        self.form = build(merge.data if merge else request.POST) if request.method == "POST" else fresh
        self.context: dict[str, Any] = {"opened_on": opened_on(fresh).token(record)}
        self.is_stale = bool(merge and merge.changes)
        if merge and merge.changes:
            self.context |= _notice(request, record, merge, [self.form])


class GuardsAgainstStaleSaves:
    """A mixin for `core.admin.base.ModelAdmin`, which runs `changeform_view` in a transaction."""

    model: Any
    change_form_before_template = "admin/includes/stale.html"
    #: Stored fields that the form replaces without having a field for them.
    also_watched: Sequence[str] = ()

    def get_locks(self, request: HttpRequest, record: Any) -> list[QuerySet[Any]]:
        """The rows to hold from the check to the commit. Add those that saving goes on to lock, or it may deadlock."""
        locks = [self.model._base_manager.filter(pk=record.pk), *_wholes(record, request)]
        admin: Any = self
        for formset, _inline in admin.get_formsets_with_inlines(_as_get(request), record):
            locks.append(formset.model._base_manager.filter(**{formset.fk.name: record}))
        return locks

    def changeform_view(self: Any, request: Any, object_id: Any = None, *args: Any, **options: Any) -> HttpResponse:
        if request.method == "POST" and object_id is not None and self.has_change_permission(request):
            if record := self.get_object(request, unquote(object_id)):
                lock_together(self.get_locks(request, record))
            # From here on the record is read anew, so the fields that the form leaves out are current as well.
            if TOKEN in request.POST:
                if (record := self.get_object(request, unquote(object_id))) is None:
                    messages.error(request, GONE)
                    return HttpResponseRedirect(admin_url(self.model))
                self.require_editable(request, record)
                merge = self._merge(request, record)
                request.POST, request.stale_save = merge.data, merge if merge.changes else None
        return super().changeform_view(request, object_id, *args, **options)  # type: ignore[misc]

    def require_editable(self, request: HttpRequest, record: Any) -> None:
        """Raises a `Refusal` for a record that can no longer be saved."""

    def get_form(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        form = super().get_form(request, *args, **options)  # type: ignore[misc]
        return type(form.__name__, (_NeverValid, form), {}) if getattr(request, "stale_save", None) else form

    def render_change_form(self: Any, request: Any, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        record = options.get("obj")
        if record and not options.get("add") and self.has_change_permission(request):
            form, shown = context["adminform"].form, context["inline_admin_formsets"]
            inlines = [Inline(each.formset, each.has_change_permission) for each in shown]
            stored = self.get_object(request, str(record.pk)) if request.method == "POST" else record
            context["opened_on"] = opened_on(form, inlines, self._watched(stored)).token(stored)
            if merge := getattr(request, "stale_save", None):
                context |= _notice(request, stored, merge, [form, *(row for each in shown for row in each.formset)])
        return super().render_change_form(request, context, *args, **options)  # type: ignore[misc]

    def _merge(self: Any, request: HttpRequest, record: Any) -> Merge:
        opened, opening = posted_opening(request, record), _as_get(request)
        fields = flatten_fieldsets(self.get_fieldsets(opening, record))
        form = self.get_form(opening, record, change=True, fields=fields)(instance=record)
        formsets = zip(*self._create_formsets(opening, record, change=True), strict=True)
        inlines = [Inline(formset, inline.has_change_permission(opening, record)) for formset, inline in formsets]
        merge = Merge(request.POST, opened, form, inlines)
        for name, value in self._watched(record).items():
            if value != opened.values.get(name):
                merge.changes.append(FieldChange(form, name, opened.values.get(name), value))
        return merge

    def _watched(self, record: Any) -> dict[str, Any]:
        return {name: comparable(getattr(record, name)) for name in self.also_watched}


def _wholes(record: Any, request: HttpRequest) -> Iterator[QuerySet[Any]]:
    """What the record is a part of, now and as posted. Other code locks a whole in order to work on its parts."""
    tracking = TRACKED.get(record._meta.concrete_model)
    if tracking and (name := tracking.part_of):
        posted = [int(each) for each in request.POST.getlist(name) if each.isdecimal() and len(each) < 19]
        model = record._meta.get_field(name).related_model
        yield (wholes := model._base_manager.filter(pk__in=[getattr(record, f"{name}_id"), *posted]))
        for whole in wholes:
            yield from _wholes(whole, request)


class _NeverValid:
    def is_valid(self) -> bool:
        super().is_valid()  # type: ignore[misc]
        return False


def _as_get(request: HttpRequest) -> HttpRequest:
    """Admins fit their forms to what is posted. With this they build the page that a user would open now."""
    opening = copy(request)
    opening.method, opening.POST = "GET", QueryDict()
    return opening


def _notice(request: HttpRequest, record: Any, merge: Merge, shown: Sequence[Any]) -> dict[str, Any]:
    mark_conflicts(shown, merge.changes)
    return {
        "stale_advice": " ".join(map(str, _advice(request, merge))),
        "stale": [changes_panel(record, merge.changes)],
    }


def _advice(request: HttpRequest, merge: Merge) -> Iterator[object]:
    yield STALE
    if merge.deletes_changed_row:
        yield DELETES_CHANGED_ROW
    if request.FILES:
        yield FILE_AGAIN
