import pytest

from tests.admin.records import make_records


@pytest.fixture
def made(db):
    return make_records(1)
