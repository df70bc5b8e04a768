from datetime import date

import pytest
from django.db import IntegrityError, transaction
from lxml import etree

from billing.models import (
    Block,
    Collection,
    Debit,
    DebitItem,
    InstalmentPlan,
    Mandate,
    Posting,
)
from billing.receivables.ledger.holds import awaits_collection
from billing.receivables.sepa.batches import withdraw, write_file
from core.refusals import Refusal
from tests import factories as make
from tests.billing.receivables.accounts import bill, make_account, open_items
from tests.billing.receivables.sepa import schemas
from tests.billing.receivables.sepa.debits import (
    LATER,
    WRITTEN,
    billed,
    collect,
    collection_of,
    debtors,
    give_mandate,
    line,
    operator,
    owe,
    preview,
    return_of,
    sample_iban,
    settle,
)

MARCH = {"day": date(2020, 3, 19), "today": date(2020, 3, 17)}


def outcome(**options):
    found = preview(**options)
    return [each.amount for each in found.taken], [(each.why.value, each.amount) for each in found.left_out]


def awaited():
    return Posting.objects.filter(awaits_collection(LATER), open_amount__gt=0).count()


def make_plan(payer, *instalments):
    """They fall due on the 19th of each month from February."""
    items = Posting.objects.filter(payer=payer, open_amount__gt=0)
    plan = InstalmentPlan.objects.create(
        issuer=operator(),
        recipient=payer,
        day=WRITTEN,
        amount=sum(instalments),
        printed_data={"debit": {"mandate": "M"}},
    )
    plan.items.set(items)
    for month, amount in enumerate(instalments, 2):
        plan.instalments.create(due_date=date(2020, month, 19), amount=amount)


def test_one_debit_names_all_invoices_of_a_mandate():
    billed(60, 120)
    debit = collect(**MARCH).entries.get()
    assert debit.amount == 180
    assert debit.text.endswith(" MN-2020-000001, MN-2020-000002")


def test_a_long_list_of_items_is_cut_between_two():
    (payer,) = debtors(1)
    items = [owe(payer, 1) for _ in range(30)]
    text = collect(told=None).entries.get().text
    assert len(text) <= 140
    assert f"{items[0].number}," in text
    assert str(31 - text.count("ALT-")) in text.split()


@pytest.mark.parametrize("is_older", [False, True])
def test_its_file_is_valid(is_older):
    billed(60, holder="Jürgen <Weiß> & Søn")
    operator(uses_older_sepa=is_older)
    schemas.validate(write_file(collect()))


def test_its_file_stays_the_same_when_master_data_change():
    billed(60)
    before = write_file(collect())
    Mandate.objects.update(iban=sample_iban(77))
    make.complete_operator("mn", name="Anders", iban=sample_iban(78))
    assert write_file(Collection.objects.get()) == before


def test_a_withdrawn_debit_leaves_the_file_and_can_be_collected_again():
    collection, (first, _) = collection_of(50, 30)
    withdraw(Debit.objects.filter(pk=first.pk), today=WRITTEN)
    assert etree.fromstring(write_file(collection)).findtext(".//{*}CtrlSum") == "30.00"
    assert outcome(told=None) == ([50], [("under-way", 30)])


def test_a_withdrawal_sets_off_the_credit_that_came_meanwhile():
    _, (debit,) = collection_of(50)
    make.pay(20, on=WRITTEN, operator=operator(), payer=debit.payer)
    assert open_items() == [("opening-balance", 50), ("payment", -20)]
    withdraw(Debit.objects.all(), today=WRITTEN)
    assert open_items() == [("opening-balance", 30)]


def test_nothing_is_taken_before_the_announced_day():
    operator(notice_days=20)
    billed(60)
    assert outcome(told=None) == ([], [("not-due", 60)])


def test_an_invoice_from_before_the_mandate_needs_the_clerks_word():
    contract = make_account()
    bill(contract, 60)
    give_mandate(contract.customer)
    assert outcome() == ([], [("not-told", 60)])
    assert outcome(told=[contract.customer_id]) == ([60], [])


def test_a_debit_announced_under_another_mandate_needs_the_clerks_word():
    contract = billed(60)
    Mandate.objects.update(state="revoked")
    give_mandate(contract.customer)
    assert outcome() == ([], [("not-told", 60)])


def test_what_came_back_needs_the_clerks_word():
    contract = make_account()
    give_mandate(contract.customer, contract=contract)
    bill(contract, 60)
    settle(return_of(collect().entries.get(), fee=3))
    assert outcome(**MARCH) == ([], [("came-back", 60), ("not-told", 3)])
    assert outcome(told=None, **MARCH) == ([60, 3], [])


def test_a_disputed_item_is_left_out():
    contract = billed(60)
    Block.objects.create(operator=operator(), payer=contract.customer, kind="dispute", reason="Zähler", last_day=LATER)
    assert outcome(told=None) == ([], [("disputed", 60)])


@pytest.mark.parametrize("change", [{"state": "suspended"}, {"signed_on": date(2017, 2, 18)}])
def test_a_suspended_or_lapsed_mandate_is_not_used(change):
    debtors(50)
    Mandate.objects.update(**change)
    assert outcome(told=None) == ([], [("no-mandate", 50)])


def test_use_here_or_elsewhere_keeps_a_mandate_alive():
    debtors(50)
    Mandate.objects.update(signed_on=date(2010, 1, 1), last_used_elsewhere=date(2018, 1, 1))
    collect(told=None)
    assert [Mandate.objects.usable(date(2023, 2, day)).count() for day in (19, 20)] == [1, 0]


def test_each_scheme_has_its_own_collection():
    billed(60, scheme="B2B")
    assert outcome() == ([], [("other-scheme", 60)])
    assert b"<Cd>B2B</Cd>" in write_file(collect(scheme="B2B"))


def test_free_credit_lessens_the_debit_and_is_set_off():
    operator(sets_off_credit=False)
    owe(billed(60).customer, -25)
    assert outcome() == ([35], [("credit", 25)])
    settle(line(35, batch_id=collect().message_id))
    assert open_items() == []


def test_it_stores_nothing_but_what_was_previewed():
    billed(60)
    digest = preview().digest
    make.pay(10, "MN-2020-000001", on=WRITTEN)
    with pytest.raises(Refusal, match="changed since the preview"):
        collect(digest=digest)
    assert not Collection.objects.exists()


def test_an_item_is_not_taken_twice():
    billed(60)
    collect()
    with pytest.raises(Refusal, match="nothing to collect"):
        collect(told=None)


def test_the_database_refuses_an_item_in_two_debits():
    _, (first, second) = collection_of(50, 30)
    with pytest.raises(IntegrityError), transaction.atomic():
        DebitItem.objects.create(debit=second, posting=first.items.get().posting, amount=50)


@pytest.mark.parametrize(
    ("day", "words"),
    [(WRITTEN, "cannot do it by"), (date(2020, 2, 22), "Banks do not work"), (date(2021, 2, 19), "too far ahead")],
)
def test_the_day_must_be_a_coming_bank_day(day, words):
    with pytest.raises(Refusal, match=words):
        preview(day)


def test_a_missing_creditor_id_is_refused_by_name():
    operator(creditor_id="")
    with pytest.raises(Refusal, match="has no creditor ID"):
        preview()


def test_a_missing_iban_is_refused_by_name():
    operator()
    make.complete_operator("mn", iban="")
    with pytest.raises(Refusal, match="has no IBAN"):
        preview()


def test_a_plan_is_collected_by_instalment():
    (payer,) = debtors(90)
    make_plan(payer, 30, 30, 30)
    assert outcome() == ([30], [("on-plan", 60)])
    collect()
    assert outcome() == ([], [("under-way", 30), ("on-plan", 60)])
    assert collect(**MARCH).entries.get().amount == 30


def test_an_instalment_that_came_back_needs_the_clerks_word():
    (payer,) = debtors(90)
    make_plan(payer, 30, 30, 30)
    settle(return_of(collect().entries.get()))
    assert outcome(**MARCH) == ([30], [("came-back", 30), ("on-plan", 30)])
    assert outcome(told=None, **MARCH) == ([60], [("on-plan", 30)])


def test_an_announced_debit_is_awaited_until_it_has_been_tried():
    billed(60)
    counts = [awaited()]
    debit = collect().entries.get()
    counts.append(awaited())
    settle(return_of(debit))
    assert [*counts, awaited()] == [1, 1, 0]


def test_no_debit_is_awaited_under_a_suspended_mandate():
    billed(60)
    Mandate.objects.update(state="suspended")
    assert awaited() == 0


def test_instalments_whose_letter_announced_no_debit_need_a_notice():
    (payer,) = debtors(90)
    make_plan(payer, 30, 30, 30)
    InstalmentPlan.objects.update(printed_data={})
    assert [bool(preview(told=told).taken) for told in ((), None)] == [False, True]
