"""Runs the shell examples of the partner guide against a server, with the month end where the guide waits for it."""

import os
import re
import shutil
import subprocess

from core.models import Right
from tests import factories as make
from tests.browser.conftest import site  # noqa: F401 - a fixture
from tests.clients import secret_for
from tests.needs import need


def blocks(language, text):
    return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_guide_leads_from_a_key_to_an_invoice(site, settings, tmp_path):  # noqa: F811
    need(all(map(shutil.which, ("bash", "curl", "jq"))), "bash, curl and jq must be on the PATH")
    guide = (settings.BASE_DIR / "docs" / "partner" / "partner-guide.md").read_text()
    supplier = make.make_supplier()
    make.make_household(supplier=supplier, payer="supplier")
    rights = [right for right in Right if f"`{right}`" in guide]
    variables = {"HOST": site, "KEY": secret_for(supplier, rights), "PATH": os.environ["PATH"]}

    def run(scripts):
        command = ["bash", "-euo", "pipefail", "-c", "".join(scripts)]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True, timeout=60)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    before, after = (blocks("sh", part) for part in guide.split("## 4."))
    printed = run(before)
    (invoice,) = make.issue_month("2020-12")
    printed += run([before[0], *after])

    assert f"{invoice.number}: {invoice.gross} EUR" in printed
    assert all(answer.strip() in printed for answer in blocks("json", guide))
    assert (tmp_path / "invoice.pdf").read_bytes().startswith(b"%PDF")
    assert invoice.number in (tmp_path / "invoice.xml").read_text()
