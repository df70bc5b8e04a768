from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import Email, Invoice, Payment, Posting, Reminder, ReminderItem, StandingText
from billing.receivables.ledger.adjusting import book_bank_fee
from billing.receivables.reminders import start_reminding, to_be_posted
from core.models import Job
from tests import factories as make
from tests.billing.receivables.accounts import bill, make_account, open_items
from tests.billing.receivables.dunning.debts import block, configure, give_mandate, owe, rebill, remind, run, told

THREE_TIMES = ("2020-02-02", "2020-02-17", "2020-03-03")


def test_a_new_item_starts_at_the_first_stage_beside_an_old_one(contract):
    owe(contract, 100), owe(contract, 40, due="2020-03-01")
    assert remind(*THREE_TIMES) == [(3, 140, [3, 1])]
    assert "If the 100.00 € that we remind you of for the last time" in told()
    assert remind("2020-03-18") == [(2, 40, [2])]


def test_a_debt_at_the_last_stage_stops_no_other_and_makes_no_letter_severe(contract):
    owe(contract, 100), owe(contract, 40, due="2020-05-01")
    assert remind(*THREE_TIMES, "2020-05-02") == [(1, 40, [1])]
    assert "you still owe 100.00 €" in told()
    assert "disconnected" not in told()


def test_items_that_fall_due_daily_get_a_letter_a_fortnight_and_all_reach_the_last_stage(contract):
    days = [date(2020, 2, 1) + timedelta(days=n) for n in range(65)]
    items = [owe(contract, 10, due=day) for day in days[:20]]
    remind(*days)
    assert [each.day for each in Reminder.objects.order_by("pk")] == days[1::15]
    assert [[row.stage for row in each.reminded.all()] for each in items] == [[1, 2, 3]] * 20


def test_a_second_run_writes_nothing_and_says_why(contract):
    owe(contract, 100)
    assert [run("2020-02-02"), run("2020-02-02"), run("2020-02-16")] == [{"written": 1}, {"waiting": 1}, {"waiting": 1}]


def test_a_letter_that_is_paid_does_not_hold_up_the_next_item(contract):
    owe(contract, 100), owe(contract, 40, due="2020-02-05")
    remind("2020-02-02")
    make.pay(100, Reminder.objects.get().reference, on="2020-02-03")
    assert remind("2020-02-06") == [(1, 40, [1])]


def test_small_items_are_left_out_until_together_they_reach_the_minimum(contract):
    owe(contract, "0.07"), owe(contract, "4.93", due="2020-03-01")
    assert run("2020-02-02") == {"below-minimum": 1}
    assert remind("2020-03-02") == [(1, 5, [1, 1])]


def test_a_remainder_below_the_minimum_brings_no_last_reminder(contract):
    owe(contract, 100), owe(contract, 40, due="2020-03-01")
    remind(*THREE_TIMES[:2])
    make.pay("99.93", Reminder.objects.first().reference, on="2020-02-20")
    assert remind("2020-03-03") == [(1, Decimal("40.07"), [1, 1])]


def test_a_replacement_starts_at_the_first_stage(contract):
    bill(contract, 120)
    assert remind("2020-02-20", "2020-03-06") == [(2, 120, [2])]
    rebill(contract, 180)
    assert remind("2020-04-10") == [(1, 180, [1])]


def test_an_item_that_a_return_reopens_goes_on_where_it_stood_with_the_banks_fee(contract):
    make.make_household(point=make.make_point(area="tyrol"), customer=contract.customer)
    bill(contract, 120)
    remind("2020-02-20")
    make.pay(120, "MN-2020-000001", on="2020-02-25")
    make.pay(-120, "Returned MN-2020-000001", on="2020-03-01")
    book_bank_fee(Posting.objects.get(kind="return"), Decimal(3), today=date(2020, 3, 1))
    assert remind("2020-03-06") == [(2, 123, [2, 1])]
    assert list(Reminder.objects.first().invoices.all()) == [Invoice.objects.get()]


@pytest.mark.parametrize("credit", ["payment", "opening balance"])
def test_paying_a_reminder_that_deducts_credit_leaves_nothing_open(contract, credit):
    configure(contract, sets_off_credit=False)
    if credit == "payment":
        make.pay(50, on="2020-01-10", payer=contract.customer, operator=contract.metering_point.operator)
    else:
        owe(contract, -50)
    owe(contract, 30), bill(contract, 120)
    assert remind("2020-02-20") == [(1, 100, [1])]
    assert "credit of 50.00 € is already deducted" in told()
    make.pay(100, Reminder.objects.get().reference)
    assert open_items() == []
    assert {each.unassigned for each in Payment.objects.all()} == {0}


def test_credit_that_covers_all_prevents_the_reminder(contract):
    configure(contract, sets_off_credit=False)
    owe(contract, -50), owe(contract, 50)
    assert run("2020-02-02") == {"covered": 1}


def test_paying_the_reminder_of_a_yearly_invoice_passes_over_a_part_payment_that_it_left_out():
    contract, meter = make.make_household(part_payments=True, part_payment=12)
    (part_payment, *_) = make.issue_month("2020-01")
    block(contract, posting=part_payment.posting)
    make.add_reading(meter, "2020-02-29", 9000)
    yearly = next(each for each in make.issue_month("2020-02") if each.kind == "periodic")
    remind("2020-04-01")
    make.pay(Reminder.objects.get().amount, Reminder.objects.get().reference, on="2020-04-02")
    assert Invoice.objects.get(pk=yearly.pk).open_amount == 0


def test_an_invoice_that_has_announced_a_debit_awaits_it(contract):
    give_mandate(contract), bill(contract, 120)
    assert run("2020-03-01") == {"awaits-debit": 1}


def test_an_ended_contract_is_not_threatened_with_disconnection(contract):
    make.end_contract(contract, "2020-01-31")
    owe(contract, 100)
    assert remind(*THREE_TIMES) == [(3, 100, [3])]
    assert "disconnected" not in told()


def test_the_last_reminder_is_to_be_posted_even_if_it_is_mailed(contract):
    type(contract.customer).objects.update(gets_email=True, email="kunde@example.org")
    owe(contract, 100)
    remind(*THREE_TIMES)
    assert Email.objects.exclude(reminder=None).count() == 3
    assert [each.stage for each in Reminder.objects.filter(to_be_posted())] == [3]


def test_a_reminder_whose_email_has_failed_is_to_be_posted(contract):
    type(contract.customer).objects.update(gets_email=True, email="kunde@example.org")
    owe(contract, 100)
    remind("2020-02-02")
    Email.objects.update(state="failed")
    assert Reminder.objects.filter(to_be_posted()).count() == 1


def test_an_operators_wording_for_a_stage_is_printed_as_it_stands(contract):
    text = "Pay {amount} {0} %s #now {"
    StandingText.objects.create(operator=contract.metering_point.operator, topic="second-reminder", text_en=text)
    owe(contract, 100)
    remind(*THREE_TIMES)
    assert [each.printed_data["paragraphs"][0] == text for each in Reminder.objects.all()] == [False, True, False]


def test_a_step_takes_as_many_queries_for_many_accounts_as_for_one(contract):
    def count(today):
        with CaptureQueriesContext(connection) as queries:
            assert remind(today)
        return sum("billing_reminderitem" not in each["sql"] for each in queries)

    owe(contract, 100)
    remind("2020-02-02")
    for_one = count("2020-02-17")
    for _ in range(5):
        owe(make_account(), 100)
    assert count("2020-03-03") == for_one


def test_the_upgrade_gives_each_invoice_of_an_old_reminder_its_own_stage(contract):
    bill(contract, 120, 240)
    older, newer = Invoice.objects.order_by("pk")
    parties = {"issuer": older.issuer, "recipient": older.recipient, "amount": 1, "printed_data": {}}
    for stage, invoices in ((1, [older]), (2, [older]), (3, [older, newer])):
        day = date(2020, 2 + stage, 1)
        Reminder.objects.create(stage=stage, day=day, due_date=day.replace(day=15), **parties).invoices.set(invoices)
    import_module("billing.migrations.0016_blocks_and_instalment_plans").give_items_their_stages(apps, None)
    found = ReminderItem.objects.values_list("posting__invoice", "stage")
    assert list(found) == [(older.pk, 1), (older.pk, 2), (older.pk, 3), (newer.pk, 1)]
    assert remind("2020-06-01") == [(2, 240, [2])]


def test_a_run_that_is_resumed_days_later_still_gives_two_weeks(contract):
    owe(contract, 100)
    job = start_reminding(today=make.day("2020-02-02"))
    Job.objects.filter(pk=job.pk).update(started_at=job.started_at - timedelta(days=3))
    make.work(job)
    assert [(str(each.day), str(each.due_date)) for each in Reminder.objects.all()] == [("2020-02-05", "2020-02-19")]
