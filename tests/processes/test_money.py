import pytest

from tests.processes import cashiers

pytestmark = [pytest.mark.services, pytest.mark.xdist_group("redis")]


@pytest.fixture(scope="module")
def site(install):
    with install("redis") as installation:
        yield installation


def test_batches_in_opposite_order_and_issuing_do_not_deadlock(site):
    assert site.call(cashiers.pay_in_opposite_order) == ([75], [])


def test_one_file_from_two_clerks_at_once_is_booked_once(site):
    assert site.call(cashiers.import_one_file_twice) == (20, ([90], []))
