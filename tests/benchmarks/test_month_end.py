"""On PostgreSQL, with real workers on Redis, in wall-clock time."""

import re
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.benchmarks import measuring
from tests.benchmarks.conftest import SCALE
from tests.processes import clerk

pytestmark = [pytest.mark.benchmark, pytest.mark.django_db]
OPERATORS = 5


@pytest.fixture(scope="module")
def site_with(install):
    """Each call gives a new installation with so many households, or a copy of another."""

    def site_with(stack, households=0, like=None):
        site = stack.enter_context(install("redis", like=like))
        if households:
            site.operator = site.call(clerk.add_operator, int(households * SCALE), OPERATORS)
        site.call(measuring.settle)
        return site

    return site_with


def month_end(site, workers=2):
    """Returns the seconds, the invoices a second, and the most megabytes that a worker's process has held."""
    parent = site.start_worker(workers).pid
    seconds, count = site.call(measuring.month_end)
    children = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
    peaks = [int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) for pid in children]
    site.kill_workers()
    return seconds, count / seconds, max(peaks) / 1024


def test_a_run_against_copy(site_with, report, tmp_path):
    with ExitStack() as stack:
        site = site_with(stack, 100_000)
        twin = site_with(stack, like=site)
        seconds, rate, _ = month_end(site)
        assert round(seconds * rate) == 100_000 * SCALE
        site.call(measuring.copy_out, tmp_path)
        site.call(measuring.settle)
        copying = twin.call(measuring.copy_in, tmp_path)
    ratio = seconds / copying
    report("Run against COPY", ratio, "≤ 5", ratio <= 5, f"{seconds:.0f} s, {copying:.1f} s")
    report("Invoices a second", rate, "≥ 2000", rate >= 2000)


def test_a_run_grows_with_its_contracts_and_shrinks_with_its_workers(site_with, report):
    with ExitStack() as stack:
        small = site_with(stack, 20_000)
        alone = month_end(site_with(stack, like=small), workers=1)[0]
        seconds, _, memory = month_end(small)
    with ExitStack() as stack:
        longer, _, more = month_end(site_with(stack, 200_000))
    report(
        "Two workers against one", alone / seconds, "≥ 1.5", alone / seconds >= 1.5, f"{seconds:.0f} s, {alone:.0f} s"
    )
    report("Time at 10 × the contracts", longer / seconds, "≤ 11", longer / seconds <= 11, f"{longer:.0f} s")
    is_met = more / memory <= 1.2 and more < 400
    report("Memory at 10 ×", more / memory, "≤ 1.2 and 400 MB", is_met, f"{more:.0f} MB, {memory:.0f} MB")


@pytest.mark.parametrize(
    ("points", "quarters"), [(29, 35_040), (337, 2976), (10_417, 96)], ids=["year", "month", "day"]
)
def test_an_import_against_one_pass_of_the_csv_reader(site_with, report, points, quarters):
    with ExitStack() as stack:
        site = site_with(stack)
        site.start_worker()
        seconds, reading, size = site.call(measuring.import_values, max(int(points * SCALE), 1), quarters)
    ratio, shape = seconds / reading, f"{points} points × {quarters}"
    report(f"Import of {shape}", ratio, "≤ 8", ratio <= 8, f"{seconds:.1f} s, {reading:.2f} s")
    report(f"Stored bytes a value, {shape}", size, "≤ 10", size <= 10)


def test_lists_at_a_million_invoices(site_with, report):
    with ExitStack() as stack:
        site = site_with(stack, 10_000)
        month_end(site)
        site.call(measuring.settle)
        few = site.call(measuring.list_times, site.operator)
        assert site.call(measuring.multiply_invoices, 100) == 1_000_000 * SCALE
        many = site.call(measuring.list_times, site.operator)
    for name, time in many.items():
        report(
            f"List in the {name}", time / few[name], "≤ 2", time / few[name] <= 2, f"{time:.0f} ms, {few[name]:.0f} ms"
        )
