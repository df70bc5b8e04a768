"""Loads the data that comes with the product, through the resources that staff use."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from core.models import ShippedRow
from core.refusals import Refusal
from core.resources.base import Resource
from core.tables import InvalidFile
from core.text import Text


def load_shipped_file(resource_class: type[Resource], path: Path, *, give_way: bool) -> list[Any]:
    """Adds the rows that were never offered before and are not stored yet, and returns their records.

    With `give_way`, a row that clashes with what staff have entered is left out. Without it, it is an error.
    """
    resource = resource_class(keep_stored=True)
    try:
        table = resource.read(path.read_bytes())
        offered = set(ShippedRow.objects.values_list("digest", flat=True))
        fresh = {digest: row for row in table.rows if (digest := _digest(path, row[1])) not in offered}
        table = replace(table, rows=list(fresh.values()))
        result = resource.import_table(table, dry_run=False, decimal_mark=".", skip_invalid=give_way)
        if result.invalid_rows and not give_way:
            raise InvalidFile(resource.problems(result))
    except InvalidFile as error:
        raise Refusal(Text("{file}: {why}", file=str(path), why=error.reason)) from error
    ShippedRow.objects.bulk_create(ShippedRow(digest) for digest in fresh)
    return [row.instance for row in result.rows if row.is_new()]


def _digest(path: Path, cells: Sequence[object]) -> str:
    """Of the filled cells alone, so that a column added later does not make the row new."""
    return hashlib.sha256(repr([path.name, *filter(None, cells)]).encode()).hexdigest()
