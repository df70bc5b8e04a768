import pytest

from tests.processes import bank_clerks

pytestmark = [pytest.mark.services, pytest.mark.xdist_group("redis")]


@pytest.fixture(scope="module")
def site(install):
    with install("redis") as installation:
        yield installation


def test_overlapping_files_at_once_add_nothing_twice(site):
    assert site.call(bank_clerks.import_overlapping_files) == 70


def test_two_clerks_on_one_transaction_book_it_once(site):
    assert site.call(bank_clerks.assign_one_transaction_twice) == [-7, 0]
