"""Turns snapshots into the rows of a history table."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.admin.display import EMPTY, Panel, badge, old_and_new, say_figure
from core.history import ADDED, CHANGED, DELETED, snapshots
from core.i18n import say
from core.text import Name, Text

KINDS = {ADDED: (Text("new"), "success"), CHANGED: (Text("changed"), "warning"), DELETED: (Text("deleted"), "danger")}
#: More new records than this at one stroke, as from a copy, are only counted.
LISTED_TOGETHER = 3

Related = Mapping[Any, Mapping[int, Any]]


def newest(model: Any, chosen: QuerySet[Any], count: int) -> list[Any]:
    earlier = snapshots(model).filter(id=OuterRef("id"), history_id__lt=OuterRef("history_id")).order_by("-history_id")
    return list(chosen.annotate(previous_id=Subquery(earlier.values("history_id")[:1])).order_by("-history_id")[:count])


def history_panel(entries: Mapping[Any, Sequence[Any]], **options: Any) -> Panel:
    """Takes what `newest` gives, by model."""
    rows = [row for model, found in entries.items() for row in _rows(model, found)]
    rows.sort(key=lambda row: row[0].history_date, reverse=True)
    return Panel(
        _("History"),
        (_("time"), _("user"), _("through"), _("record"), _("change")),
        [
            (
                say(entry.history_date),
                entry.history_user_name or EMPTY,
                say(Name(entry.history_reason_de, entry.history_reason_en)) or EMPTY,
                *cells,
            )
            for entry, *cells in rows
        ],
        **options,
    )


def _rows(model: Any, entries: Sequence[Any]) -> Iterator[tuple[Any, str, str]]:
    previous = snapshots(model).in_bulk([entry.previous_id for entry in entries if entry.previous_id])
    related = _related(model, [*entries, *previous.values()])
    for (kind, _time), run in groupby(entries, lambda entry: (entry.history_type, entry.history_date)):
        together = list(run)
        if kind == ADDED and len(together) > LISTED_TOGETHER:
            yield together[0], f"{capfirst(model._meta.verbose_name_plural)}: {len(together)}", badge(*KINDS[kind])
            continue
        for entry in together:
            before = previous.get(entry.previous_id) if kind == CHANGED else None
            if changes := list(_changes(model, before, entry, related)):
                lines = format_html_join("", "<div>{}: {}</div>", changes)
                if before is None:
                    lines = format_html("<details><summary>{}</summary>{}</details>", badge(*KINDS[kind]), lines)
                yield entry, _name(model, entry, related), lines


def _related(model: Any, entries: Sequence[Any]) -> Related:
    ids: dict[Any, set[int]] = defaultdict(set)
    for field in model._meta.fields:
        if field.many_to_one:
            ids[field.related_model] |= {getattr(entry, field.attname) for entry in entries} - {None}
    return {other: other._base_manager.select_related().in_bulk(keys) for other, keys in ids.items()}


def _changes(model: Any, before: Any, after: Any, related: Related) -> Iterator[tuple[str, str]]:
    for field in model._meta.fields:
        if field.auto_created:
            continue
        new = _shown(field, after, related)
        if before is None:
            if new:
                yield capfirst(field.verbose_name), new
        elif getattr(before, field.attname) != getattr(after, field.attname):
            yield capfirst(field.verbose_name), old_and_new(_shown(field, before, related), new)


def _shown(field: Any, entry: Any, related: Related) -> str:
    value = getattr(entry, field.attname)
    if value is not None and field.many_to_one:
        return str(related[field.related_model].get(value, f"#{value}"))
    if isinstance(value, bool):
        return say(Text("yes") if value else Text("no"))
    return say_figure(value, field) if isinstance(value, Decimal) else say(dict(field.flatchoices).get(value, value))


def _name(model: Any, entry: Any, related: Related) -> str:
    record = model(**{field.attname: getattr(entry, field.attname) for field in model._meta.fields})
    for field in model._meta.fields:
        if field.many_to_one and (other := related[field.related_model].get(getattr(entry, field.attname))):
            setattr(record, field.name, other)
    try:
        name = str(record)
    except ObjectDoesNotExist:  # what it belonged to is deleted too
        name = f"#{entry.id}"
    return format_html('<span class="block text-subtle text-xs">{}</span>{}', capfirst(model._meta.verbose_name), name)
