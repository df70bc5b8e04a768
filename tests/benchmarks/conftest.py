import os

import pytest

from tests.processes.conftest import install as install

#: Below 1, it shrinks the sizes for a quick trial. The published figures are at 1.
SCALE = float(os.environ.get("BENCH_SCALE", "1"))


@pytest.fixture
def report(capsys):
    """Prints a figure beside its target. A miss is reported, and fails nothing."""

    def line(work, figure, target, is_met, detail=""):
        with capsys.disabled():
            print(f"\n{work}: {figure:.2f} (target {target}: {'met' if is_met else 'MISSED'}) {detail}")

    return line
