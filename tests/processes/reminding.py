"""Reminders are written while others work, each in a thread. It runs inside an installation."""

from threading import Event

from billing.models import Charge, Contract, InstalmentPlan, Payment, Reminder
from billing.receivables.dunning.plans import agree_plan
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.ledger.proving import find_flaws
from billing.resources import PaymentResource
from core.db.locks import lock_rows
from core.refusals import Refusal
from tests import factories as make
from tests.billing.receivables.accounts import key_of, make_account
from tests.billing.receivables.dunning.debts import owe, run
from tests.files import load
from tests.processes.cashiers import HEADER, at_once

TODAY = "2020-02-17"


def _debtors():
    """Six contracts of two operators with their debts, each due its second reminder, which has a fee."""
    operators = [make.make_operator(invoice_prefix=f"R{next(make.serials)}") for _ in range(2)]
    contracts = [make_account(operator=operators[n % 2]) for n in range(6)]
    debts = [owe(contract, 100) for contract in contracts]
    run("2020-02-02")
    return contracts, debts


def _letters_and_fees(contracts):
    fees = Charge.objects.filter(contract__in=contracts, item__category="reminder")
    return Reminder.objects.filter(contract__in=contracts, day=TODAY).count(), fees.count()


def remind_twice():
    contracts, _ = _debtors()
    at_once(*[lambda: run(TODAY)] * 2)
    return _letters_and_fees(contracts)


def remind_while_issuing_holds_the_contracts():
    """The worst order: issuing has its contracts and waits for the ledger, which the reminders have."""
    contracts, _ = _debtors()
    has_ledger, has_contracts = Event(), Event()
    operator_ids = [key_of(each)[0] for each in contracts]

    def remind():
        lock_ledgers(operator_ids)
        has_ledger.set()
        has_contracts.wait()
        run(TODAY)

    def issue():
        lock_rows(Contract, [each.pk for each in contracts])
        has_contracts.set()
        has_ledger.wait()
        lock_ledgers(operator_ids)

    at_once(remind, issue)
    return _letters_and_fees(contracts)


def remind_beside_an_import_and_issuing():
    contracts, debts = _debtors()
    for contract in contracts:
        make.add_charge(contract, "gas-admission", "2020-01-05", price=100)
    drafted, numbers = make.draft_month("2020-01"), [debt.number for debt in reversed(debts)]
    at_once(
        lambda: run(TODAY),
        lambda: load(PaymentResource, HEADER, *(f"16.02.2020;10;{number}" for number in numbers)),
        lambda: make.issue_run(drafted, today=TODAY),
    )
    paid = Payment.objects.filter(reference__in=numbers, unassigned=0).count()
    issued = drafted.invoices.filter(status="issued", contract__in=contracts).count()
    return _letters_and_fees(contracts), paid, issued, [str(flaw) for flaw in find_flaws()]


def agree_twice():
    debt = owe(make_account(), 90)

    def agree():
        try:
            return bool(agree_plan(debt.account, [debt.pk], count=3, first_day=debt.day, today=debt.day))
        except Refusal:
            return False

    return sorted(at_once(agree, agree)), InstalmentPlan.objects.filter(items=debt).count()
