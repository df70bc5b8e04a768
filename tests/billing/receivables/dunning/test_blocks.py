import pytest
from django.utils import timezone

from billing.models import Account, Block, Posting
from billing.receivables.dunning.blocks import to_be_reviewed
from config import roles
from core.admin.display import admin_url, record_url
from tests import factories as make
from tests.billing.receivables.accounts import bill, make_account, open_items
from tests.billing.receivables.dunning.debts import block, owe, rebill, run
from tests.browsing import delete_selected, filled_in, history_of, submit, text_of

TERMS = {"kind": "reminders", "reason": "In hospital", "last_day": "2099-01-01"}


def test_a_block_on_an_account_holds_until_its_last_day(contract):
    owe(contract, 100), block(contract, "2020-02-10")
    assert [run("2020-02-10"), run("2020-02-11")] == [{"blocked": 1}, {"written": 1}]


def test_a_block_on_an_item_leaves_the_others_to_be_reminded_of(contract):
    block(contract, posting=owe(contract, 100)), owe(contract, 40)
    assert run("2020-02-02") == {"blocked": 1, "written": 1}


@pytest.mark.parametrize(
    "lift",
    [
        lambda client, dispute: submit(client, record_url(dispute, "end")),
        lambda client, dispute: submit(client, record_url(dispute), {"kind": "reminders"}),
        lambda client, dispute: submit(client, record_url(dispute, "delete")),
        lambda client, dispute: client.post(admin_url(Block), {"action": "end", "_selected_action": dispute.pk}),
        delete_selected,
    ],
)
def test_lifting_a_dispute_sets_off_the_credit_that_it_held(contract, clerk, lift):
    dispute = block(contract, kind="dispute")
    owe(contract, 100), owe(contract, -30)
    assert len(open_items()) == 2
    lift(clerk, dispute)
    assert open_items() == [("opening-balance", 70)]


def test_a_clerk_blocks_an_item_from_its_page_and_the_history_shows_its_end(contract, clerk):
    item = owe(contract, 100)
    url = admin_url(Block, "add", posting=item.pk)
    assert url in clerk.get(record_url(item)).text
    submit(clerk, url, TERMS)
    submit(clerk, record_url(made := Block.objects.get(posting=item), "end"))
    assert "2099-01-01 →" in history_of(clerk, made)
    assert "ended already" in text_of(submit(clerk, record_url(made, "end")))


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"last_day": "2020-01-01"}, "would block nothing"),
        ({"reason": " "}, "required"),
        ({"last_day": ""}, "required"),
    ],
)
def test_a_block_needs_a_reason_and_an_end_to_come(contract, clerk, changes, error):
    assert error in text_of(submit(clerk, admin_url(Block, "add", posting=owe(contract, 9).pk), TERMS | changes))
    assert not Block.objects.exists()


def test_an_item_of_another_account_is_refused(contract, clerk):
    url = admin_url(Block, "add", posting=owe(contract, 9).pk)
    assert "on another account" in text_of(submit(clerk, url, TERMS | {"payer": make.make_customer().pk}))


def test_a_selection_of_accounts_is_blocked_once(contract, clerk):
    payers = [owe(each, 100).payer_id for each in (contract, make_account(), make_account())]
    question = clerk.post(admin_url(Account), {"action": "block", "_selected_action": payers[:2]})
    answers = [text_of(clerk.post(admin_url(Account), filled_in(question) | TERMS, follow=True)) for _ in range(2)]
    assert sorted(Block.objects.values_list("payer", flat=True)) == payers[:2]
    assert "Blocks that were set: 2." in answers[0]
    assert "blocked in that way already" in answers[1]


def test_an_auditor_sets_and_ends_no_block(contract, login):
    auditor, made = login(roles.AUDITOR), block(contract)
    auditor.post(admin_url(Account), {"action": "block", "_selected_action": owe(contract, 9).payer_id} | TERMS)
    assert auditor.post(record_url(made, "end")).status_code == 403
    assert list(Block.objects.values_list("reason", "last_day")) == [("Muster", made.last_day)]


def test_a_replacement_takes_over_a_dispute_until_a_clerk_has_looked_at_it(contract, clerk):
    bill(contract, 120)
    block(contract, kind="dispute", posting=Posting.objects.get())
    owe(contract, -30)
    new = rebill(contract, 180)
    assert (new.open_amount, run("2020-04-01")) == (180, {"blocked": 1})
    assert "1 Blocks to review" in text_of(clerk.get("/admin/"))
    submit(clerk, record_url(new.blocks.get()))
    assert "Blocks to review" not in text_of(clerk.get("/admin/"))


def test_a_block_whose_invoice_is_only_cancelled_is_to_be_reviewed(contract):
    bill(contract, 120)
    made = block(contract, posting=Posting.objects.get())
    make.correct(made.posting.invoice, manner="cancel-only", today="2020-03-10")
    assert list(Block.objects.filter(to_be_reviewed(timezone.localdate()))) == [made]
