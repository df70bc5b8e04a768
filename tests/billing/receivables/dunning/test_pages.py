from billing.models import Account, Reminder
from config import roles
from core.admin.display import admin_url, record_url
from core.models import Job
from tests import factories as make
from tests.billing.receivables.accounts import make_account
from tests.billing.receivables.dunning.debts import block, owe, plan_for, remind
from tests.browsing import submit, text_of


def write(clerk):
    """The result's page, while the job waits and once it is done."""
    url = submit(clerk, admin_url(Reminder, "add"), {"without_unknown_fees": "on"}).url
    waiting = text_of(clerk.get(url))
    make.work(Job.objects.first())
    return waiting, text_of(clerk.get(url))


def test_the_preview_names_each_item_that_is_left_out_with_its_reason(contract, clerk):
    small, blocked = owe(contract, "0.07"), owe(other := make_account(), 100)
    block(other)
    page = text_of(clerk.get(admin_url(Reminder, "add")))
    assert f"{small} Below the operator's minimum 0.07 €" in page
    assert f"{blocked} Blocked 100.00 €" in page


def test_the_result_counts_what_was_written_and_left_out_once_it_is_done(contract, clerk):
    owe(contract, 60), owe(contract, 40), owe(make_account(), "0.07")
    waiting, done = write(clerk)
    assert "Running" in waiting
    assert "written" not in waiting
    assert "Reminders written: 1. Overdue items left out: 1." in done
    assert "In a reminder 1 2 100.00 € Below the operator's minimum 1 0.07 €" in done


def test_the_progress_is_only_for_those_who_may_view_reminders(clerk, login):
    url = submit(clerk, admin_url(Reminder, "add")).url.replace("result", "progress")
    assert clerk.get(url).json() == {"state": "done", "percent": 100}
    assert login(roles.TARIFF_EDITOR).get(url).status_code == 403


def test_the_result_claims_no_success_for_none(clerk):
    assert "No reminder was written." in write(clerk)[1]


def test_a_registered_letter_is_listed_until_it_is_noted_as_posted(contract, clerk, login):
    owe(contract, 100)
    remind("2020-02-02", "2020-02-17", "2020-03-03")
    url, last = admin_url(Reminder, post="registered"), Reminder.objects.get(stage=3)
    for client, listed in ((login(roles.AUDITOR), [last]), (clerk, [])):
        client.post(url, {"action": "mark_posted", "_selected_action": last.pk})
        assert list(client.get(url).context["cl"].result_list) == listed


def test_the_account_shows_its_reminders_blocks_and_plans(contract, clerk):
    owe(contract, 100), remind("2020-02-02")
    records = [Reminder.objects.get(), block(contract), plan_for(contract)]
    page = clerk.get(record_url(Account(pk=contract.customer_id))).text
    assert [record_url(each) in page for each in records] == [True] * 3
