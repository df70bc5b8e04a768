import pytest

from tests.processes import cashiers, reminding, sepa_clerks

pytestmark = [pytest.mark.services, pytest.mark.xdist_group("redis")]


@pytest.fixture(scope="module")
def site(install):
    with install("redis") as installation:
        yield installation


def test_batches_in_opposite_order_and_issuing_do_not_deadlock(site):
    assert site.call(cashiers.pay_in_opposite_order) == ([75], [])


def test_one_file_from_two_clerks_at_once_is_booked_once(site):
    assert site.call(cashiers.import_one_file_twice) == (20, ([90], []))


def test_two_clerks_write_each_reminder_and_fee_once(site):
    assert site.call(reminding.remind_twice) == (6, 6)


def test_reminders_need_no_contract_that_issuing_holds_while_it_waits_for_the_ledger(site):
    assert site.call(reminding.remind_while_issuing_holds_the_contracts) == (6, 6)


def test_reminders_are_written_beside_an_import_and_an_issuing_run(site):
    assert site.call(reminding.remind_beside_an_import_and_issuing) == ((6, 6), 6, 6, [])


def test_two_clerks_put_an_item_on_one_plan(site):
    assert site.call(reminding.agree_twice) == ([False, True], 1)


def test_only_one_of_two_collections_is_stored(site):
    assert site.call(sepa_clerks.collect_twice) == 2


def test_a_statement_beside_a_clerks_mark_books_once(site):
    assert site.call(sepa_clerks.settle_by_statement_and_by_hand) == 2


def test_one_credit_is_refunded_once(site):
    assert site.call(sepa_clerks.refund_twice) == 1
