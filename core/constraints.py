"""Invariants that the database holds itself, on PostgreSQL and on SQLite alike.

They sit in a model's `Meta.constraints`. What needs a trigger is installed by `core.db.triggers`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from core.i18n import say
from core.text import Text


@dataclass(frozen=True)
class Trigger:
    """Refuses `event` on a row for which the SQL `condition` holds."""

    event: str
    condition: str


class TriggerConstraint(models.BaseConstraint):
    def __init__(self, *, name: str, **options: Any) -> None:
        super().__init__(name=name)
        self.options = options

    def triggers(self, model: type[models.Model], vendor: str) -> Iterator[Trigger]:
        raise NotImplementedError

    def constraint_sql(self, model: Any, schema_editor: Any) -> Any:
        return None

    create_sql = remove_sql = constraint_sql

    def validate(self, model: Any, instance: Any, exclude: Any = None, using: str = DEFAULT_DB_ALIAS) -> None:
        pass

    def deconstruct(self) -> tuple[str, Any, dict[str, Any]]:
        return f"{__name__}.{type(self).__name__}", (), {"name": self.name, **self.options}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TriggerConstraint) and self.deconstruct() == other.deconstruct()

    def __hash__(self) -> int:
        return hash(self.name)


class Frozen(TriggerConstraint):
    """A row cannot change or go while the SQL `when` holds; `{row}` in it stands for the row.

    `may_change` names fields that stay open. With `closed`, no such row can be added either.
    """

    def __init__(self, *, name: str, when: str = "1 = 1", may_change: Sequence[str] = (), closed: bool = False) -> None:
        super().__init__(name=name, when=when, may_change=list(may_change), closed=closed)

    def triggers(self, model: type[models.Model], vendor: str) -> Iterator[Trigger]:
        old, new = (self.options["when"].format(row=row) for row in ("OLD", "NEW"))
        differs = "IS DISTINCT FROM" if vendor == "postgresql" else "IS NOT"
        changed = " OR ".join(
            f'OLD."{field.column}" {differs} NEW."{field.column}"'
            for field in model._meta.concrete_fields
            if field.name not in self.options["may_change"]
        )
        yield Trigger("DELETE", old)
        if self.options["closed"]:
            yield Trigger("INSERT", new)
        yield Trigger("UPDATE", f"(({old}) OR ({new if self.options['closed'] else '1 = 0'})) AND ({changed})")


class NoOverlap(TriggerConstraint):
    """Rows that agree in the fields `per` cannot share a day from `first_day` to `last_day` (empty: open)."""

    def __init__(self, *, name: str, per: Sequence[str]) -> None:
        super().__init__(name=name, per=list(per))
        self.per = list(per)

    def fields_of(self, model: Any) -> list[Any]:
        return [model._meta.get_field(name) for name in self.per]

    def triggers(self, model: type[models.Model], vendor: str) -> Iterator[Trigger]:
        if vendor != "sqlite":
            return
        same = " AND ".join(f"other.{field.column} IS NEW.{field.column}" for field in self.fields_of(model))
        clash = (
            f"EXISTS (SELECT 1 FROM {model._meta.db_table} other WHERE other.id IS NOT NEW.id AND {same}"
            " AND (other.last_day IS NULL OR other.last_day >= NEW.first_day)"
            " AND (NEW.last_day IS NULL OR other.first_day <= NEW.last_day))"
        )
        yield Trigger("INSERT", clash)
        yield Trigger("UPDATE", clash)

    def constraint_sql(self, model: Any, schema_editor: Any) -> Any:
        if schema_editor.connection.vendor != "postgresql":
            return None
        # A one-number range compares keys without the btree_gist extension, which needs extra rights.
        keys = (
            field.column if field.is_relation else f"hashtext(coalesce({field.column}::text, ''))"
            for field in self.fields_of(model)
        )
        same = ", ".join(f"int8range({key}, {key}, '[]') WITH &&" for key in keys)
        return f"CONSTRAINT {self.name} EXCLUDE USING gist ({same}, daterange(first_day, last_day, '[]') WITH &&)"

    def create_sql(self, model: Any, schema_editor: Any) -> Any:
        definition = self.constraint_sql(model, schema_editor)
        return definition and f"ALTER TABLE {model._meta.db_table} ADD {definition}"

    def remove_sql(self, model: Any, schema_editor: Any) -> Any:
        exists = self.constraint_sql(model, schema_editor)
        return exists and f"ALTER TABLE {model._meta.db_table} DROP CONSTRAINT {self.name}"

    def validate(self, model: Any, instance: Any, exclude: Any = None, using: str = DEFAULT_DB_ALIAS) -> None:
        fields = self.fields_of(model)
        keys = {field.attname: getattr(instance, field.attname) for field in fields}
        if instance.first_day is None or any(keys[field.attname] is None and not field.null for field in fields):
            return
        others = model._default_manager.using(using).filter(**keys).exclude(pk=instance.pk)
        if clash := others.filter(overlapping(instance.first_day, instance.last_day)).first():
            raise ValidationError(say(Text("These days overlap with {other}. End that entry first.", other=str(clash))))


def overlapping(first_day: Any, last_day: Any) -> Q:
    """Rows that share a day with the given ones. An empty last day is open."""
    started = Q(first_day__lte=last_day) if last_day else Q()
    return started & (Q(last_day=None) | Q(last_day__gte=first_day))


def days_in_order() -> models.CheckConstraint:
    return models.CheckConstraint(
        name="%(app_label)s_%(class)s_days_in_order",
        condition=Q(last_day__gte=F("first_day")),
        violation_error_message=_("The last day cannot be before the first day."),
    )


def step_aside(rows: Iterable[Any]) -> None:
    """Moves stored rows to days that nothing uses, since the database checks `NoOverlap` row by row.

    Save them all in the same transaction.
    """
    for offset, row in enumerate(each for each in rows if each.pk):
        aside = date.min + timedelta(days=offset)
        type(row)._default_manager.filter(pk=row.pk).update(first_day=aside, last_day=aside)


def ignore_overlaps(record: Any) -> None:
    """Keeps validation from comparing the record with neighbours that are about to change too."""
    others = [rule for rule in record._meta.constraints if not isinstance(rule, NoOverlap)]
    record.get_constraints = lambda: [(type(record), others)]
