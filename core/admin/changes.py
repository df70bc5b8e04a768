"""Turns snapshots into the rows of a history table."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Max, OuterRef, QuerySet, Subquery
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.admin.display import EMPTY, Panel, badge, gained_and_lost, old_and_new, say_figure
from core.history import ADDED, CHANGED, DELETED, FOUND, TRACKED, kept_fields, snapshots
from core.i18n import say
from core.text import Name, Text

KINDS = {ADDED: (Text("new"), "success"), CHANGED: (Text("changed"), "warning"), DELETED: (Text("deleted"), "danger")}
#: More new records than this at one stroke, as from a copy, are only counted.
LISTED_TOGETHER = 3

Related = Mapping[Any, Mapping[int, Any]]


class Row(NamedTuple):
    time: datetime | None
    user: str
    through: str
    record: str
    change: str


def newest(model: Any, chosen: QuerySet[Any], count: int) -> list[Any]:
    earlier = snapshots(model).filter(id=OuterRef("id"), history_id__lt=OuterRef("history_id")).order_by("-history_id")
    changes = chosen.exclude(history_type=FOUND).annotate(previous_id=Subquery(earlier.values("history_id")[:1]))
    return list(changes.order_by("-history_id")[:count])


def history_panel(rows: Iterable[Row], **options: Any) -> Panel:
    in_order = sorted(rows, key=lambda row: row.time.timestamp() if row.time else 0, reverse=True)
    return Panel(
        _("History"),
        (_("time"), _("user"), _("through"), _("record"), _("change")),
        [[say(cell) or EMPTY for cell in row] for row in in_order],
        **options,
    )


def rows_of(model: Any, entries: Sequence[Any]) -> Iterator[Row]:
    """Takes what `newest` gives."""
    previous = snapshots(model).in_bulk([entry.previous_id for entry in entries if entry.previous_id])
    related = _related(model, [*entries, *previous.values()])
    for (kind, _time), run in groupby(entries, lambda entry: (entry.history_type, entry.history_date)):
        together = list(run)
        if kind == ADDED and len(together) > LISTED_TOGETHER:
            counted = f"{capfirst(model._meta.verbose_name_plural)}: {len(together)}"
            yield Row(*origin_of(together[0]), counted, badge(*KINDS[kind]))
            continue
        for entry in together:
            before = previous.get(entry.previous_id) if kind == CHANGED else None
            if change := _change(model, before, entry, related):
                yield Row(*origin_of(entry), record_cell(_rebuilt(model, entry, related)), change)


def origin_of(entry: Any) -> tuple[datetime, str, str]:
    """When, by whom and through what."""
    return entry.history_date, entry.history_user_name, say(Name(entry.history_reason_de, entry.history_reason_en))


def beginning_of(model: Any) -> str:
    text, colour = KINDS[ADDED]
    return badge(TRACKED[model].beginning or text, colour)


def record_cell(record: Any) -> str:
    return named_cell(record._meta.verbose_name, _name(record))


def named_cell(kind: object, name: str) -> str:
    return format_html('<span class="block text-subtle text-xs">{}</span>{}', capfirst(str(kind)), name)


def _change(model: Any, before: Any, entry: Any, related: Related) -> str:
    event = entry.history_change_reason
    changes = [] if event and before is None else _changes(model, before, entry, related)
    lines = format_html_join("", "<div>{}: {}</div>", changes)
    if event:
        return format_html("<div>{}</div>{}", say(Text(event)), lines)
    if before is None and lines:
        summary = beginning_of(model) if entry.history_type == ADDED else badge(*KINDS[entry.history_type])
        return format_html("<details><summary>{}</summary>{}</details>", summary, lines)
    return lines


def _related(model: Any, entries: Sequence[Any]) -> Related:
    ids: dict[Any, set[int]] = defaultdict(set)
    for field in kept_fields(model):
        if field.is_relation and not field.auto_created:
            for value in (getattr(entry, field.attname) for entry in entries):
                ids[field.related_model] |= set(value) if field.many_to_many else {value} - {None}
    return {other: _records(other, keys) for other, keys in ids.items()}


def _records(model: Any, ids: set[int]) -> dict[int, Any]:
    """Those that are deleted are named as they last stood."""
    found = model._base_manager.select_related().in_bulk(ids)
    if model in TRACKED and (deleted := ids - found.keys()):
        last = snapshots(model).filter(id__in=deleted).order_by().values("id").annotate(last=Max("pk")).values("last")
        found |= {entry.id: _rebuilt(model, entry, {}) for entry in snapshots(model).filter(pk__in=last)}
    return found


def _changes(model: Any, before: Any, after: Any, related: Related) -> Iterator[tuple[str, str]]:
    wording = TRACKED[model].wording
    for field in kept_fields(model):
        if field.auto_created or field.primary_key:
            continue
        label, new = capfirst(say(wording.get(field.name, field.verbose_name))), getattr(after, field.attname)
        old = before and getattr(before, field.attname)
        if before is None:
            if shown := _shown(field, new, related, wording):
                yield label, shown
        elif isinstance(new, list) and isinstance(old, list):
            gained, lost = [each for each in new if each not in old], [each for each in old if each not in new]
            if gained or lost:
                yield label, gained_and_lost(*(_shown(field, each, related, wording) for each in (gained, lost)))
        elif old != new:
            yield label, old_and_new(*(_shown(field, each, related, wording) for each in (old, new)))


def _shown(field: Any, value: Any, related: Related, wording: Mapping[str, object]) -> str:
    if isinstance(value, list):
        return "; ".join(say(wording.get(each)) or _shown(field, each, related, wording) for each in value)
    if value is not None and field.is_relation:
        other = related[field.related_model].get(value)
        return _name(other) if other else f"#{value}"
    if isinstance(value, bool):
        return say(Text("yes") if value else Text("no"))
    return say_figure(value, field) if isinstance(value, Decimal) else say(dict(field.flatchoices).get(value, value))


def _rebuilt(model: Any, entry: Any, related: Related) -> Any:
    fields = [field for field in kept_fields(model) if not field.many_to_many]
    record = model(**{field.attname: getattr(entry, field.attname) for field in fields})
    for field in fields:
        if field.many_to_one and (other := related.get(field.related_model, {}).get(getattr(entry, field.attname))):
            setattr(record, field.name, other)
    return record


def _name(record: Any) -> str:
    with suppress(ObjectDoesNotExist):  # what it belonged to is deleted too
        return str(record)
    return f"#{record.pk}"
