"""Loads the data that comes with the product, through the resources that staff use."""

from pathlib import Path
from typing import Any

from core.refusals import Refusal
from core.resources.base import Resource
from core.tables import InvalidFile
from core.text import Text


def load_shipped_file(resource_class: type[Resource], path: Path, *, give_way: bool) -> list[Any]:
    """Adds the rows that are not stored yet, and returns their records.

    With `give_way`, a row that clashes with what staff have entered is left out. Without it, it is an error.
    """
    resource = resource_class(keep_stored=True)
    try:
        table = resource.read(path.read_bytes())
        result = resource.import_table(table, dry_run=False, decimal_mark=".", skip_invalid=give_way)
        if result.invalid_rows and not give_way:
            raise InvalidFile(resource.problems(result))
    except InvalidFile as error:
        raise Refusal(Text("{file}: {why}", file=str(path), why=error.reason)) from error
    return [row.instance for row in result.rows if row.is_new()]
