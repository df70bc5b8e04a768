"""Threads see only what is committed, so they work in a copy of the database. The test itself must not query."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from threading import Barrier, Event

import pytest
from django.db import connection, transaction

from billing.models import Charge, Contract, InstalmentPlan, Payment, Reminder
from billing.receivables.dunning.plans import agree_plan
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.ledger.money import Receipt
from billing.receivables.ledger.proving import find_flaws
from billing.receivables.matching import record_receipts
from core.db.locks import lock_rows
from core.refusals import Refusal
from tests import factories as make
from tests.billing.receivables.accounts import key_of, make_account
from tests.billing.receivables.dunning.debts import owe, remind, run
from tests.needs import need

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def template(django_db_setup, django_db_blocker):
    need(connection.vendor == "postgresql", "DATABASE_URL names no PostgreSQL server")
    name = connection.settings_dict["NAME"]
    with django_db_blocker.unblock(), connection.cursor() as cursor:
        cursor.execute(f'CREATE DATABASE "{name}_template" TEMPLATE "{name}"')
    yield f"{name}_template"
    with django_db_blocker.unblock(), connection.cursor() as cursor:
        cursor.execute(f'DROP DATABASE "{name}_template"')


@pytest.fixture
def at_once(template, db):
    def run_all(*works):
        start = Barrier(len(works))

        def run_one(work):
            try:
                start.wait()
                return work()
            finally:
                connection.close()

        with ThreadPoolExecutor(len(works)) as pool:
            return list(pool.map(run_one, works))

    def execute(sql):
        run_all(lambda: connection.cursor().execute(sql))

    name = connection.settings_dict["NAME"]
    execute(f'CREATE DATABASE "{name}_copy" TEMPLATE "{template}"')
    connection.settings_dict["NAME"] = f"{name}_copy"
    yield run_all
    connection.settings_dict["NAME"] = name
    execute(f'DROP DATABASE "{name}_copy" WITH (FORCE)')


@pytest.fixture
def contracts(at_once):
    """Of two operators, and each due its second reminder, which has a fee."""

    def prepare():
        operators = [make.make_operator(invoice_prefix=prefix) for prefix in ("A", "B")]
        made = [make_account(operator=operators[n % 2]) for n in range(6)]
        for contract in made:
            make.add_charge(contract, "gas-admission", "2020-01-05", price=100)
            owe(contract, 100)
        remind("2020-02-02")
        return made

    return at_once(prepare)[0]


def test_two_clerks_write_each_reminder_and_fee_once(at_once, contracts):
    results = at_once(*[lambda: run("2020-02-17")] * 2)
    assert sorted(results, key=str) == [{"waiting": 6}, {"written": 6}]
    assert at_once(Reminder.objects.filter(stage=2).count, Charge.objects.filter(price=None).count) == [6, 6]


def test_a_run_needs_no_contract_that_issuing_holds_while_it_waits_for_the_ledger(at_once, contracts):
    has_ledger, has_contracts = Event(), Event()
    operator_ids = [key_of(each)[0] for each in contracts]

    @transaction.atomic
    def reminding():
        lock_ledgers(operator_ids)
        has_ledger.set()
        has_contracts.wait()
        return run("2020-02-17")

    @transaction.atomic
    def issuing():
        lock_rows(Contract, [each.pk for each in contracts])
        has_contracts.set()
        has_ledger.wait()
        lock_ledgers(operator_ids)

    assert at_once(reminding, issuing)[0] == {"written": 6}


def test_a_run_goes_on_beside_a_batch_of_payments_and_an_issuing_run(at_once, contracts):
    def pay():
        paid = {"day": date(2020, 2, 16), "amount": Decimal(10)}
        keys = [key_of(each) for each in reversed(contracts)]
        payments = [Payment(operator_id=key[0], payer_id=key[1], reference=str(key), **paid) for key in keys]
        record_receipts(list(map(Receipt, payments)), today=date(2020, 2, 17))

    (drafted,) = at_once(lambda: make.draft_month("2020-01"))
    result, *_ = at_once(lambda: run("2020-02-17"), pay, lambda: make.issue_run(drafted, today="2020-02-17"))
    assert result == {"written": 6}
    issued = drafted.invoices.filter(status="issued")
    assert at_once(Payment.objects.count, issued.count, lambda: list(find_flaws())) == [6, 6, []]


def test_two_clerks_put_an_item_on_one_plan(at_once, contracts):
    (item,) = at_once(lambda: owe(contracts[0], 90))

    def agree():
        try:
            return bool(agree_plan(item.account, [item.pk], count=3, first_day=item.day, today=item.day))
        except Refusal:
            return False

    assert sorted(at_once(agree, agree)) == [False, True]
    assert at_once(InstalmentPlan.objects.count) == [1]
