"""Compares what a page was opened on with what is stored now, and carries the user's entries over to the latter."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from core.admin.stale.opened import Inline, Opened, Values, values_of
from core.history import ADDED, DELETED


@dataclass(frozen=True)
class FieldChange:
    #: An unbound form of the record as it is stored now.
    form: Any
    name: str
    old: Any
    new: Any
    #: The field's name on the merged page, if the user has entered a third value.
    conflict_at: str = ""


@dataclass(frozen=True)
class RowChange:
    model: Any
    pk: str
    name: str
    kind: str
    #: What the user entered in a row that is gone.
    lost: tuple[tuple[forms.Field, Any], ...] = ()


class Merge:
    """`data` is what the user would have posted from a fresh page. The forms that it takes are unbound."""

    def __init__(self, posted: QueryDict, opened: Opened, form: Any, inlines: Iterable[Inline] = ()) -> None:
        self.posted, self.data = posted, posted.copy()
        self.changes: list[FieldChange | RowChange] = []
        #: Whether a row that the user wants deleted has changed.
        self.deletes_changed_row = False
        self._merge_form(form, opened.values, posted)
        for inline in inlines:
            self._merge_rows(inline, opened.rows.get(inline.formset.prefix, {}))

    def _merge_form(self, form: Any, opened: Values, typed: Any) -> None:
        for name, new in values_of(form).items():
            bound, old = form[name], opened.get(name)
            if name in opened and old == new:
                continue
            entry = _entry(bound.field, typed, name)
            is_touched = name in opened and _differs(bound.field, old, entry)
            if bound.field.show_hidden_initial:  # Django tells from this whether the user has changed a row
                _put(self.data, bound.html_initial_name, bound.field.hidden_widget(), bound.value())
            if is_touched and not _differs(bound.field, new, entry):
                continue  # both have made the same change
            is_list = isinstance(new, list)
            if is_list and is_touched:
                self.data.setlist(bound.html_name, _merged_choices(old or [], new, entry or []))
            elif not is_touched:
                _put(self.data, bound.html_name, bound.field.widget, bound.value())
            if name in opened or new:
                conflict_at = bound.html_name if is_touched and not is_list else ""
                self.changes.append(FieldChange(form, name, old, new, conflict_at))

    def _merge_rows(self, inline: Inline, opened: Mapping[str, tuple[str, Values]]) -> None:
        formset = inline.formset
        typed, extra = self._take_rows(formset)
        for row in formset.initial_forms:
            pk = str(row.instance.pk)
            if pk in opened and pk in typed:
                self._put_row(row.prefix, entries := typed[pk])
                count = len(self.changes)
                if inline.is_editable:
                    self._merge_form(row, opened[pk][1], entries)
                self.deletes_changed_row |= "DELETE" in entries and len(self.changes) > count
                continue
            self._put_stored(row)
            if pk not in opened:
                self.changes.append(RowChange(formset.model, pk, str(row.instance), ADDED))
                # After a double click, the user's new row is this very one, and must not be offered again.
                if twin := next((each for each in extra if not _entered(row, values_of(row), each)), None):
                    extra.remove(twin)
        stored = {str(row.instance.pk) for row in formset.initial_forms}
        for pk, (name, values) in opened.items():
            if pk not in stored and "DELETE" not in typed.get(pk, ()):
                lost = _entered(formset.empty_form, values, typed[pk]) if pk in typed else ()
                self.changes.append(RowChange(formset.model, pk, name, DELETED, lost))
        # A row that the page never had is left for the formset to refuse.
        foreign = [entries for pk, entries in typed.items() if pk not in opened and pk not in stored]
        for index, entries in enumerate([*foreign, *extra], len(stored)):
            self._put_row(formset.add_prefix(index), entries)
        self.data[formset.add_prefix("INITIAL_FORMS")] = str(len(stored) + len(foreign))
        self.data[formset.add_prefix("TOTAL_FORMS")] = str(len(stored) + len(foreign) + len(extra))

    def _take_rows(self, formset: Any) -> tuple[dict[str, Any], list[Any]]:
        """Takes the posted rows out of `data`, since their positions may shift: the stored ones by id, and the new."""
        rows: dict[int, Any] = {}
        for key in self.posted:
            own = key.removeprefix("initial-")
            index, _, name = own.removeprefix(f"{formset.prefix}-").partition("-")
            if own.startswith(f"{formset.prefix}-") and index.isdecimal() and len(index) < 6 and name:
                entries = rows.setdefault(int(index), MultiValueDict())
                entries.setlist(name if own == key else f"initial-{name}", self.data.pop(key))
        pk_name, in_order = formset.model._meta.pk.name, [rows[index] for index in sorted(rows)]
        by_id = {each[pk_name]: each for each in in_order if each.get(pk_name)}
        return by_id, [each for each in in_order if not each.get(pk_name)]

    def _put_stored(self, row: Any) -> None:
        for bound in row:
            _put(self.data, bound.html_name, bound.field.widget, bound.value())
            if bound.field.show_hidden_initial:
                _put(self.data, bound.html_initial_name, bound.field.hidden_widget(), bound.value())

    def _put_row(self, prefix: str, entries: Any) -> None:
        for key, values in entries.lists():
            name = key.removeprefix("initial-")
            self.data.setlist(f"{prefix}-{name}" if name == key else f"initial-{prefix}-{name}", values)


def _entry(field: forms.Field, typed: Any, name: str) -> Any:
    return field.widget.value_from_datadict(typed, MultiValueDict(), name)


def _entered(form: Any, values: Values, typed: Any) -> tuple[tuple[forms.Field, Any], ...]:
    """The entries that differ from these values."""
    fields = {name: form.fields[name] for name in values if name in form.fields}
    entries = ((field, values[name], _entry(field, typed, name)) for name, field in fields.items())
    return tuple((field, entry) for field, value, entry in entries if _differs(field, value, entry))


def _differs(field: forms.Field, value: Any, entry: Any) -> bool:
    if isinstance(value, str) and isinstance(entry, str):  # browsers rewrite line ends
        return value.strip().splitlines() != entry.strip().splitlines()
    return field.has_changed(value, entry)


def _merged_choices(old: list[Any], new: list[Any], entry: list[str]) -> list[str]:
    before, now, wanted = ({str(each) for each in chosen} for chosen in (old, new, entry))
    return sorted((now | (wanted - before)) - (before - wanted))


def _put(data: QueryDict, name: str, widget: Any, value: Any) -> None:
    """Enters a value as a browser would send it."""
    widget = getattr(widget, "widget", widget)  # the admin wraps those of relations
    if isinstance(widget, forms.MultiWidget):
        for index, each in enumerate(widget.decompress(value) or ()):
            _put(data, f"{name}_{index}", widget.widgets[index], each)
    elif isinstance(widget, forms.CheckboxInput):
        data.pop(name, None)
        if value:
            data[name] = "on"
    else:
        shown = widget.format_value(value)
        data.setlist(name, shown if isinstance(shown, list) else [shown or ""])
