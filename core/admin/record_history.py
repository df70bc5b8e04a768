"""One record's history: its snapshots, and what is certain about the time before the first of them."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from datetime import datetime
from typing import Any

from django.contrib.admin.models import LogEntry
from django.contrib.admin.options import get_content_type_for_model
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.admin.changes import Row, beginning_of, history_panel, newest, record_cell, rows_of
from core.admin.display import Panel
from core.history import ADDED, TRACKED, own_snapshots, snapshots_of
from core.i18n import in_both_languages, say
from core.models import User
from core.text import Text

#: For each kind of record on a history page.
CHANGES_SHOWN = 500


@dataclass(frozen=True)
class Event:
    """Something that a record's own fields prove. Without a time it has not happened."""

    time: datetime | None
    #: None for the record's creation.
    text: Text | None = None
    user: User | None = None


def may_see_history(request: HttpRequest, model: Any) -> bool:
    """A part that has no permissions of its own goes by those of its whole."""
    if not model._meta.default_permissions:
        model = model._meta.get_field(TRACKED[model].part_of).related_model
    return request.user.has_perm(f"{model._meta.app_label}.view_{model._meta.model_name}")


def record_history(request: HttpRequest, record: Any, known: Sequence[Event]) -> Panel:
    entries = {
        model: newest(model, found, CHANGES_SHOWN)
        for model, found in snapshots_of(record).items()
        if isinstance(record, model) or may_see_history(request, model)
    }
    rows = [row for model, found in entries.items() for row in rows_of(model, found)]
    notes = []
    if any(len(found) == CHANGES_SHOWN for found in entries.values()):
        notes.append(_("Older changes are under “Change history”."))
    if TRACKED[record._meta.concrete_model].is_added_later:
        first = own_snapshots(record).order_by("history_id").first()
        is_complete = first is not None and first.history_type == ADDED
        logged = [] if is_complete else _logged(record, before=first and first.history_date)
        rows += _unrecorded_rows(record, logged, known, has_beginning=is_complete)
        if not is_complete:
            notes.append(_("Earlier releases kept no full history of such records, so older changes may be missing."))
    nothing = Row(None, "", "", record_cell(record), say(Text("No change is on record.")))
    return history_panel(rows or [nothing], note=" ".join(map(str, notes)))


def _logged(record: Any, before: datetime | None) -> list[LogEntry]:
    """What Django's own log has. From the first snapshot on, it would only repeat the history."""
    found = LogEntry.objects.filter(content_type=get_content_type_for_model(record), object_id=str(record.pk))
    return list((found.filter(action_time__lt=before) if before else found).select_related("user")[:CHANGES_SHOWN])


def _unrecorded_rows(
    record: Any, logged: Sequence[LogEntry], known: Sequence[Event], *, has_beginning: bool
) -> Iterator[Row]:
    name = record_cell(record)
    for entry in logged:
        yield Row(entry.action_time, str(entry.user), "", name, entry.get_change_message())
    has_beginning = has_beginning or any(entry.is_addition() for entry in logged)
    told = {entry.change_message for entry in logged}
    told |= set(own_snapshots(record).values_list("history_change_reason", flat=True))
    for event in known:
        is_told = not told.isdisjoint(astuple(in_both_languages(event.text))) if event.text else has_beginning
        if event.time and not is_told:
            what = say(event.text) if event.text else beginning_of(record._meta.concrete_model)
            yield Row(event.time, event.user.get_username() if event.user else "", "", name, what)
