"""On PostgreSQL, in wall-clock time. The month end has two workers, and the import one process."""

from contextlib import ExitStack

import pytest

from tests.benchmarks import banking, measuring
from tests.benchmarks.conftest import SCALE
from tests.processes import clerk

pytestmark = [pytest.mark.benchmark, pytest.mark.django_db]
MANY = int(10_000 * SCALE)


def test_a_statement_against_a_tenth_of_it_and_against_a_month_end(install, report, tmp_path):
    seconds = {}
    with ExitStack() as stack:
        billed = stack.enter_context(install("redis"))
        billed.call(clerk.add_operator, MANY)
        billed.call(measuring.settle)
        billed.start_worker()
        month_end, invoices = billed.call(measuring.month_end)
        assert invoices == MANY
        code = billed.call(banking.only_issuer)
        billed.kill_workers()
        billed.hang_up()
        for count in (MANY // 10, MANY):
            site = stack.enter_context(install("redis", like=billed))
            site.call(banking.write_statement, tmp_path / "statement.xml", count)
            site.call(measuring.settle)
            seconds[count], booked = site.call(banking.import_statement, tmp_path / "statement.xml", code)
            assert 0.9 * count < booked < count
    many, few = seconds[MANY], seconds[MANY // 10]
    report("Time at 10 × the transactions", many / few, "≤ 11", many / few <= 11, f"{many:.1f} s, {few:.1f} s")
    ratio = many / month_end
    report("Bank statement against a month end", ratio, "≤ 2", ratio <= 2, f"{many:.1f} s, {month_end:.1f} s")
