"""Locks that hold until the transaction ends."""

from collections.abc import Iterable, Sequence
from typing import Any
from zlib import crc32

from django.db import connection, transaction
from django.db.models import Model, QuerySet

from core.db.bulk import id_list


def lock_named(name: str, *, shared: bool = False) -> None:
    """It stands for many rows at once. SQLite needs none, since it lets one transaction write at a time."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT pg_advisory_xact_lock{'_shared' * shared}(%s)", [crc32(name.encode())])


def lock_rows(model: type[Model], ids: Iterable[int]) -> None:
    """It locks in the order of the ids, so that two callers cannot deadlock. Others may still refer to the rows."""
    list(
        model._base_manager.filter(pk__in=id_list(ids)).order_by("pk").select_for_update(no_key=True).values_list("pk")
    )


def lock_together(wanted: Sequence[QuerySet[Any]]) -> None:
    """Locks all the rows until the transaction ends.

    It never waits for one while it holds another, so it cannot deadlock. Call it before taking any other lock.
    """
    busy = None
    while True:
        with transaction.atomic():
            if busy is not None:
                list(busy.select_for_update(no_key=True))
            busy = _lock_until_busy(wanted)
            if busy is None:
                return
            transaction.set_rollback(True)  # going back to the savepoint releases the locks


def _lock_until_busy(wanted: Sequence[QuerySet[Any]]) -> QuerySet[Any] | None:
    for rows in wanted:
        if ids := set(rows.order_by().values_list("pk", flat=True)):
            # Whole records are read, so that an inherited table is locked as well.
            plain = rows.model._base_manager.order_by()
            free = plain.filter(pk__in=ids).select_for_update(no_key=True, skip_locked=True)
            if taken := ids - {row.pk for row in free}:
                return plain.filter(pk=min(taken))
    return None
