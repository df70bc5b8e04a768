"""Installs the triggers behind `core.constraints`.

They are removed before migrations and put back after them, because SQLite loses a table's triggers
when it alters the table, and because a data migration must be able to touch frozen rows.
"""

from collections.abc import Iterator
from typing import Any

from django.db import connections, transaction
from django.db.migrations.state import StateApps

from core.constraints import Trigger, TriggerConstraint

PREFIX = "guard_"


def remove_triggers(*, using: str, plan: Any = None, **_: Any) -> None:
    if plan:
        _execute(using, _removals(using))


def install_triggers(*, using: str, apps: StateApps | None = None, **_: Any) -> None:
    if apps is None:  # `flush` sends the signal too, and leaves the triggers in place
        return
    vendor = connections[using].vendor
    creations = [
        statement
        for model in apps.get_models()
        for constraint in model._meta.constraints
        if isinstance(constraint, TriggerConstraint)
        for trigger in constraint.triggers(model, vendor)
        for statement in _creation(vendor, model._meta.db_table, constraint.name, trigger)
    ]
    _execute(using, [*_removals(using), *creations])


def _creation(vendor: str, table: str, constraint: str, trigger: Trigger) -> Iterator[str]:
    name = f"{PREFIX}{constraint}_{trigger.event.lower()}"
    head = f"CREATE TRIGGER {name} BEFORE {trigger.event} ON {table} FOR EACH ROW"
    if vendor == "sqlite":
        yield f"{head} WHEN {trigger.condition} BEGIN SELECT RAISE(ABORT, '{constraint}'); END"
        return
    yield (
        f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF {trigger.condition} THEN"
        f" RAISE EXCEPTION '{constraint}' USING ERRCODE = 'integrity_constraint_violation'; END IF;"
        f" RETURN {'OLD' if trigger.event == 'DELETE' else 'NEW'}; END $$"
    )
    yield f"{head} EXECUTE FUNCTION {name}()"


def _removals(using: str) -> list[str]:
    if connections[using].vendor == "sqlite":
        query, removal = "SELECT name FROM sqlite_master WHERE type = 'trigger'", "DROP TRIGGER {}"
    else:
        query = "SELECT proname FROM pg_proc WHERE pronamespace = current_schema()::regnamespace"
        removal = "DROP FUNCTION {} CASCADE"
    with connections[using].cursor() as cursor:
        cursor.execute(query)
        return [removal.format(name) for (name,) in cursor.fetchall() if name.startswith(PREFIX)]


def _execute(using: str, statements: list[str]) -> None:
    with transaction.atomic(using), connections[using].cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
