import pytest

from tests.processes.installation import Installation

KINDS = [
    pytest.param(
        kind,
        marks=[pytest.mark.xdist_group(kind), pytest.mark.embedded if kind == "embedded" else pytest.mark.services],
    )
    for kind in ("embedded", "redis", "rabbitmq")
]


@pytest.fixture(scope="module")
def install(django_db_setup, django_db_blocker, tmp_path_factory):
    def installation(kind, **options):
        with django_db_blocker.unblock():
            return Installation(tmp_path_factory.mktemp("installation"), kind, **options)

    return installation
