"""Fingerprints of records, to tell cheaply that nothing about them has changed."""

from collections.abc import Mapping, Set
from hashlib import blake2b

from django.db.models import Model


class Digests:
    """Remembers the rows that it has seen, since many records point to the same ones."""

    def __init__(self) -> None:
        self.rows: dict[int, tuple[Model, bytes]] = {}

    def of(self, *values: object) -> str:
        return blake2b(repr(self._plain(values)).encode(), digest_size=16).hexdigest()

    def _plain(self, value: object) -> object:
        if isinstance(value, list | tuple):
            return [self._plain(each) for each in value]
        if isinstance(value, Model):
            return self._row(value)
        if isinstance(value, Set):
            return sorted(value)
        if isinstance(value, Mapping):
            return [(key, self._plain(value[key])) for key in sorted(value, key=repr)]
        if hasattr(value, "__dict__") and not isinstance(value, str):
            return [self._plain(each) for each in vars(value).values()]
        return value

    def _row(self, row: Model) -> bytes:
        """Its columns, and the rows that were fetched with it."""
        if id(row) not in self.rows:
            columns = [value for name, value in vars(row).items() if name != "_state"]
            related = [each and self._row(each) for each in row._state.fields_cache.values()]
            self.rows[id(row)] = row, blake2b(repr((columns, related)).encode(), digest_size=16).digest()
        return self.rows[id(row)][1]
