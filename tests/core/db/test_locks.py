"""Each thread has a connection of its own, so these tests use the rows that `setup` has committed."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from django.db import DatabaseError, connection, transaction

from core.db.locks import lock_rows, lock_together
from core.models import Party
from tariffs.models import Operator
from tests.needs import need

pytestmark = pytest.mark.services


@pytest.fixture
def ids(db):
    need(connection.vendor == "postgresql", "DATABASE_URL names no PostgreSQL server")
    return list(Operator.objects.values_list("pk", flat=True)[:2])


@contextmanager
def in_another_transaction(work):
    def run():
        try:
            with transaction.atomic():
                return work()
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        yield pool.submit(run)


def someone_waits():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
        return cursor.fetchone()[0]


def try_to_lock(pk):
    return Party.objects.select_for_update(no_key=True, nowait=True).get(pk=pk).pk


def test_it_holds_no_row_while_it_waits_for_another(ids):
    first, second = ids
    savepoint = transaction.savepoint()
    lock_rows(Party, [second])
    with in_another_transaction(lambda: lock_together([Party.objects.filter(pk=pk) for pk in ids])) as other:
        try:
            while not (someone_waits() or other.done()):
                pass
            assert not other.done()
            assert try_to_lock(first) == first
        finally:
            transaction.savepoint_rollback(savepoint)
    assert other.exception() is None


def test_it_locks_an_inherited_table_too(ids):
    lock_together([Operator.objects.filter(pk=ids[0])])
    with in_another_transaction(lambda: try_to_lock(ids[0])) as other:
        assert isinstance(other.exception(), DatabaseError)
