"""Reads and writes many rows at once, without the work that the ORM does for each."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

import orjson
from django.db import connection
from django.db.models import JSONField, Model, QuerySet
from django.db.models.base import ModelState
from django.db.models.expressions import RawSQL

M = TypeVar("M", bound=Model)
VALUES_A_QUERY = 5000


def new_row(model: type[M], **values: Any) -> M:
    """`model(**values)` at a fifth of the cost. It takes column names only (`invoice_id`), and sends no signal."""
    row, (constant, computed) = model.__new__(model), _defaults(model)
    row.__dict__ = {"_state": ModelState(), **constant, **values}
    for name, make in computed.items():
        if name not in values:
            setattr(row, name, make())
    return row


@cache
def _defaults(model: type[Model]) -> tuple[dict[str, Any], dict[str, Callable[[], Any]]]:
    fields = model._meta.concrete_fields
    computed = {field.attname: field.default for field in fields if field.has_default() and callable(field.default)}
    return {field.attname: field.get_default() for field in fields if field.attname not in computed}, computed


def id_list(ids: Iterable[int]) -> RawSQL:
    """For `__in`. As parameters, ids take the ORM and the driver longer than the database takes to find them."""
    return RawSQL(",".join([str(int(each)) for each in ids]) or "NULL", ())


def with_one_of(rows: QuerySet[M], field: str, values: Sequence[object]) -> Iterator[QuerySet[M]]:
    """The rows that have one of the values, as several queries, since SQLite limits the parameters of one."""
    for start in range(0, len(values), VALUES_A_QUERY):
        yield rows.filter(**{f"{field}__in": values[start : start + VALUES_A_QUERY]})


def fetch(rows: QuerySet[M], *, defer: str | Sequence[str] = ()) -> list[M]:
    """`list(rows)` at a third of the cost. It takes annotations but no `select_related`, and sends no signal."""
    model, found, left_out = rows.model, [], [defer] if isinstance(defer, str) else defer
    columns = [field.attname for field in model._meta.concrete_fields if field.name not in left_out]
    names = [*columns, *rows.query.annotation_select]
    for values in rows.values_list(*names):
        row, state = model.__new__(model), ModelState()
        state.adding, state.db, state.fields_cache = False, "default", {}
        row.__dict__ = dict(zip(names, values, strict=False), _state=state)
        found.append(row)
    return found


def attach(rows: list[M], *names: str) -> list[M]:
    """Fetches what these foreign keys point to, each record once. `select_related` would build it for each row."""
    for name in names if rows else ():
        field: Any = rows[0]._meta.get_field(name)
        keys = [getattr(row, field.attname) for row in rows]
        related = field.related_model._base_manager.filter(pk__in=id_list(set(keys) - {None})).order_by()
        found = {getattr(each, field.target_field.attname): each for each in fetch(related)}
        for row, key in zip(rows, keys, strict=True):
            row._state.fields_cache[name] = found.get(key)
    return rows


def insert_rows(rows: Sequence[Model], *, with_ids: bool = False) -> None:
    """For rows of one model whose fields all hold their final values. On PostgreSQL it is a COPY.

    Only `with_ids` is sure to set their ids.
    """
    if not rows:
        return
    model, options = type(rows[0]), rows[0]._meta
    if connection.vendor != "postgresql":
        model._default_manager.bulk_create(rows)
        return
    fields = [field for field in options.concrete_fields if with_ids or not field.primary_key]
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if with_ids:
            query = "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass)) FROM generate_series(1, %s)"
            cursor.execute(query, [options.db_table, len(rows)])
            for row, (key,) in zip(rows, cursor.fetchall(), strict=True):
                row.pk, row._state.adding, row._state.db = key, False, connection.alias
        with cursor.copy(f"COPY {_quoted(options.db_table)} ({_columns(fields)}) FROM STDIN") as copy:
            for values in _values(rows, fields):
                copy.write_row(values)


def update_rows(rows: Sequence[Model], names: Sequence[str]) -> None:
    """`bulk_update` builds a CASE for every row and column, which takes longer than the update itself."""
    if not rows:
        return
    options = rows[0]._meta
    fields: list[Any] = [options.get_field(name) for name in (*names, "id")]
    table, changed = _quoted(options.db_table), [_quoted(field.column) for field in fields[:-1]]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            arrays = ", ".join(f"%s::{field.cast_db_type(connection)}[]" for field in fields)
            cursor.execute(
                f"UPDATE {table} SET {', '.join(f'{column} = new.{column}' for column in changed)}"
                f" FROM unnest({arrays}) AS new({_columns(fields)}) WHERE {table}.id = new.id",
                [list(column) for column in zip(*_values(rows, fields), strict=True)],
            )
        else:
            cursor.executemany(
                f"UPDATE {table} SET {', '.join(f'{column} = %s' for column in changed)} WHERE id = %s",
                [[field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields] for row in rows],
            )


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)


def _columns(fields: Sequence[Any]) -> str:
    return ", ".join(_quoted(field.column) for field in fields)


def _values(rows: Sequence[Model], fields: Sequence[Any]) -> Iterator[Sequence[Any]]:
    read = attrgetter(*(field.attname for field in fields))
    structured = [index for index, field in enumerate(fields) if isinstance(field, JSONField)]
    for row in rows:
        values = list(read(row))
        for index in structured:
            if values[index] is not None:
                values[index] = orjson.dumps(values[index]).decode()
        yield values
