"""Fingerprints of records, to tell cheaply that nothing about them has changed."""

from collections.abc import Set
from decimal import Decimal
from hashlib import blake2b

import orjson
from django.db.models import Model


class Digests:
    """Remembers the rows that it has seen, since many records point to the same ones."""

    def __init__(self) -> None:
        self.rows: dict[int, tuple[Model, orjson.Fragment]] = {}

    def of(self, *values: object) -> str:
        return blake2b(self._written(values), digest_size=16).hexdigest()

    def _written(self, value: object) -> bytes:
        return orjson.dumps(value, self._plain, orjson.OPT_NON_STR_KEYS | orjson.OPT_SORT_KEYS)

    def _plain(self, value: object) -> object:
        """For what JSON has no form of."""
        if isinstance(value, Decimal):
            return str(value)
        if isinstance(value, Model):
            return self._row(value)
        if isinstance(value, tuple):
            return list(value)
        return sorted(value) if isinstance(value, Set) else vars(value)

    def _row(self, row: Model) -> orjson.Fragment:
        """Its columns, and the rows that were fetched with it."""
        if id(row) not in self.rows:
            columns = vars(row) | {"_state": [*row._state.fields_cache.values()]}
            self.rows[id(row)] = row, orjson.Fragment(self._written([*columns.values()]))
        return self.rows[id(row)][1]
