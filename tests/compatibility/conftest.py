import subprocess
import tarfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.compatibility import answers
from tests.compatibility.releases import RELEASES
from tests.processes.installation import Installation

MARKS = {"sqlite": pytest.mark.embedded, "postgresql": pytest.mark.services}
CASES = [
    pytest.param(
        (release, vendor), id=f"{release}-{vendor}", marks=[mark, pytest.mark.xdist_group(f"{release}-{vendor}")]
    )
    for release in RELEASES
    for vendor, mark in MARKS.items()
]


@dataclass(frozen=True)
class Released:
    """A release's backup of one kind of database, and what the release answered from it."""

    vendor: str
    backup: Path
    recorded: dict


@pytest.fixture(scope="module", params=CASES)
def released(request, tmp_path_factory):
    release, vendor = request.param
    backup = tmp_path_factory.mktemp("release") / "backup.tar"
    backup.write_bytes(release.read(f"{vendor}-backup.tar.xz"))
    return Released(vendor, backup, release.read_json(f"{vendor}-answers.json.xz"))


@pytest.fixture(scope="module")
def install_empty(released, tmp_path_factory):
    """Without a broker, commands do their work themselves."""
    kind = "embedded" if released.vendor == "sqlite" else "redis"
    variables = {"CELERY_BROKER_URL": "", "API_RATE_LIMIT": "0", "LC_ALL": "C.UTF-8"}
    return lambda: Installation(tmp_path_factory.mktemp("installation"), kind, like=False, **variables)


@pytest.fixture(scope="module")
def upgraded(released, install_empty):
    """The release's data, put in place without today's code and then set up. Tests only read it."""
    with install_empty() as site:
        with tarfile.open(released.backup) as archive:
            for member in archive:
                (file := site.folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(archive.extractfile(member).read())
        dump = site.folder / "database"
        if released.vendor == "sqlite":
            dump.rename(site.folder / "netzentgelt.sqlite3")
        else:
            target = f"--dbname={site.environment['DATABASE_URL']}"
            subprocess.run(["pg_restore", "--single-transaction", "--no-owner", target, dump], check=True)
        site.manage("setup")
        yield site


@pytest.fixture(scope="module")
def restored_with_row_counts(released, install_empty):
    with install_empty() as site:
        site.manage("restore", released.backup)
        site.manage("setup")
        yield site, site.call(answers.row_counts)


@pytest.fixture
def restored(restored_with_row_counts):
    """The release's backup, restored and set up. Tests work in it, each on records of its own."""
    return restored_with_row_counts[0]
