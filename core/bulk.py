"""Writes many rows at once, without the work that the ORM does for each."""

from collections.abc import Sequence
from typing import Any

from django.db import connection
from django.db.models import Model


def update_rows(rows: Sequence[Model], names: Sequence[str]) -> None:
    """`bulk_update` builds a CASE for every row and column, which takes longer than the update itself."""
    if not rows:
        return
    options, quote = rows[0]._meta, connection.ops.quote_name
    fields: list[Any] = [options.get_field(name) for name in names]
    assignments = ", ".join(f"{quote(field.column)} = %s" for field in fields)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {quote(options.db_table)} SET {assignments} WHERE id = %s",
            [
                [*(field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields), row.pk]
                for row in rows
            ],
        )
