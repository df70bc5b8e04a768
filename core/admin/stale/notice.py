"""Tells the user what has changed since the page was opened, and who changed it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.admin.changes import KINDS, named_cell, origin_of, record_cell
from core.admin.display import EMPTY, Panel, badge, gained_and_lost, old_and_new
from core.admin.stale.merging import FieldChange, RowChange
from core.admin.stale.opened import comparable
from core.history import DELETED, TRACKED, own_snapshots, snapshots
from core.i18n import say
from core.money import trimmed
from core.text import Text

Change = FieldChange | RowChange
#: How far back the history is searched for who made a change.
SNAPSHOTS_SEARCHED = 50
UNKNOWN = (None, "", "")


def changes_panel(record: Any, changes: Sequence[Change]) -> Panel:
    rows = [_field_row(record, each) if isinstance(each, FieldChange) else _inline_row(each) for each in changes]
    headers = (_("time"), _("user"), _("through"), _("record"), _("change"))
    return Panel(
        _("Changed since you opened the page"), headers, [[say(cell) or EMPTY for cell in row] for row in rows]
    )


def mark_conflicts(shown: Iterable[forms.BaseForm], changes: Sequence[Change]) -> None:
    """Puts an error on each field of these bound forms that both have changed."""
    conflicts = {each.conflict_at: each for each in changes if isinstance(each, FieldChange) and each.conflict_at}
    for form in shown:
        for bound in form:
            if change := conflicts.get(bound.html_name):
                value = _shown(change.form.fields[change.name], change.new) or EMPTY
                reason = Text("Someone has changed this to “{value}” meanwhile. Save again to replace it.", value=value)
                form.add_error(bound.name, say(reason))


def _field_row(page_record: Any, change: FieldChange) -> tuple[object, ...]:
    record = getattr(change.form, "instance", None)
    if record is None or record.pk is None:  # the form only starts from the values of the page's record
        record = page_record
    if (field := change.form.fields.get(change.name)) is None:  # it is only watched, and its value tells nothing
        label, difference = record._meta.get_field(change.name).verbose_name, say(Text("changed"))
    elif isinstance(change.new, list):
        old, new = set(change.old or ()), set(change.new)
        label, difference = field.label, gained_and_lost(_shown(field, [*new - old]), _shown(field, [*old - new]))
    else:
        label, difference = field.label, old_and_new(_shown(field, change.old), _shown(field, change.new))
    mark = badge(_("You changed this too"), "danger") if change.conflict_at else ""
    cell = format_html("{}: {} {}", capfirst(label), difference, mark)
    return *_origin_of_value(record, change), record_cell(record), cell


def _inline_row(change: RowChange) -> tuple[object, ...]:
    entry, cell = None, str(badge(*KINDS[change.kind]))
    if change.model in TRACKED:
        entry = snapshots(change.model).filter(id=change.pk, history_type=change.kind).first()
    if change.kind == DELETED and change.model._base_manager.filter(pk=change.pk).exists():
        cell = say(Text("It can no longer be edited on this page."))
    if change.lost:
        entries = [f"{capfirst(field.label)}: {_as_typed(field, value) or EMPTY}" for field, value in change.lost]
        lost = Text("Your entries in this row cannot be saved: {entries}", entries=entries)
        cell = format_html("{}<div>{}</div>", cell, say(lost))
    return *(origin_of(entry) if entry else UNKNOWN), named_cell(change.model._meta.verbose_name, change.name), cell


def _origin_of_value(record: Any, change: FieldChange) -> tuple[object, ...]:
    """From the snapshot that brought the value in. A bulk update leaves none, and then nobody is named."""
    columns = {field.name: field.attname for field in (*record._meta.fields, *record._meta.many_to_many)}
    if record._meta.concrete_model not in TRACKED or change.name not in columns:
        return UNKNOWN
    latest = own_snapshots(record).order_by("-history_id")[:SNAPSHOTS_SEARCHED]
    values = [(entry, comparable(getattr(entry, columns[change.name], None))) for entry in latest]
    for (entry, value), (_earlier, before) in pairwise(values):
        if value != before:
            return origin_of(entry) if value == change.new else UNKNOWN
    return UNKNOWN


def _as_typed(field: forms.Field, entry: Any) -> str:
    with suppress(ValidationError):
        return _shown(field, comparable(field.clean(entry)))
    return say(entry)


def _shown(field: Any, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, list):
        return "; ".join(sorted(_shown(field, each) for each in value))
    if hasattr(field, "queryset"):
        other = field.queryset.model._base_manager.filter(pk=value).first()
        return str(field.label_from_instance(other)) if other else f"#{value}"
    if isinstance(value, bool):
        return say(Text("yes") if value else Text("no"))
    if isinstance(value, Decimal):
        return say(trimmed(value, 2 if field.decimal_places == 2 else 0))
    labels = {str(code): label for code, label in getattr(field, "choices", ())}
    return say(labels.get(str(value), value))
