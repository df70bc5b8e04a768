"""Records a release for the tests beside this file. It is run once for each release, and never to make a test pass.

Give the release a folder here with a `populate.py` and a `names.json`. Then, from the project's root:

    python -m tests.compatibility.record CHECKOUT release_0_1 interface
    python -m tests.compatibility.record CHECKOUT release_0_1 installation

CHECKOUT is a checkout of the release. Run both again with `DATABASE_URL` naming an empty PostgreSQL database. Use the
oldest PostgreSQL client that the tests must work with, since an older `pg_restore` refuses a newer dump.
"""

import argparse
import os
import sys
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from tests.compatibility.releases import Release

#: The small steps give a job several of them.
VARIABLES = {"DJANGO_SETTINGS_MODULE": "config.settings", "API_RATE_LIMIT": "0", "JOB_CHUNK_SIZE": "10", "LC_ALL": "C"}
RECORDED_AT = datetime(2021, 1, 5, 12, tzinfo=UTC)


def set_the_clock_back():
    """`verify` ignores what was stored after an invoice's issue, so nothing may be stored later than a test runs."""
    ahead = datetime.now(UTC) - RECORDED_AT
    timezone.now = lambda: datetime.now(UTC) - ahead


def record_installation(release, scratch):
    answers = import_module("tests.compatibility.answers")
    call_command("setup")
    secrets = import_module(f"tests.compatibility.{release}.populate").populate()
    call_command("verify")
    keys = secrets["api_keys"]
    recorded = secrets | {
        "api": answers.api_answers(answers.api_requests(keys), keys),
        "tariffs": answers.api_answers(answers.tariff_requests(keys), keys),
        "pdfs": answers.download_digests(answers.with_stored_pdf(), "pdf", keys),
        "ebinterface": answers.download_digests(answers.all_issued(), "xml", keys),
        "public_figures": answers.public_figures(),
        "commands": answers.command_results(),
        "drafted": {kind: answers.invoices_of_run(kind, "2020-12") for kind in ("network-charges", "settlements")},
        "unfinished_jobs": answers.unfinished_jobs(),
        "rows": answers.row_counts(),
    }
    call_command("backup", backup := scratch / "backup.tar")
    # This comes after the backup, which must not hold the PDFs that it renders.
    recorded["factur_x"] = answers.factur_x_digests(answers.each_sort_without_pdf(), keys)
    release.write(f"{connection.vendor}-backup.tar.xz", backup.read_bytes())
    release.write_json(f"{connection.vendor}-answers.json.xz", recorded)


def record_interface(release, _scratch):
    interface = import_module("tests.compatibility.interface")
    # The limits of integer fields come from the database.
    release.write_json(f"{connection.vendor}-openapi.json.xz", interface.openapi_schema())
    release.write_json("commands.json", interface.commands())
    release.write_json("signatures.json", interface.python_names(release.read_json("names.json")))
    release.write_json("models.json", interface.models())
    release.write_json("columns.json", interface.columns())
    release.write_json("migrations.json", interface.migration_digests())
    documented = {"environment variables": interface.documented_variables()}
    release.write_json("identifiers.json", interface.identifiers() | documented)


def main():
    parts = {"installation": record_installation, "interface": record_interface}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("folder")
    parser.add_argument("part", choices=parts)
    given = parser.parse_args()
    if not (given.checkout / "manage.py").exists():
        parser.error(f"{given.checkout} is no checkout")
    # `tests` is imported already and stays ours. All else now comes from the release.
    sys.path[0], sys.dont_write_bytecode = str(given.checkout.resolve()), True
    with TemporaryDirectory() as scratch:
        os.environ.update(VARIABLES, DATA_DIR=scratch, DOCUMENTS_DIR="", CELERY_BROKER_URL="", CACHE_URL="")
        set_the_clock_back()
        django.setup()
        parts[given.part](Release(Path(__file__).parent / given.folder), Path(scratch))


if __name__ == "__main__":
    main()
