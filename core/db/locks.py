"""Locks that hold until the transaction ends."""

from collections.abc import Iterable
from zlib import crc32

from django.db import connection
from django.db.models import Model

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
