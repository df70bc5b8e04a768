"""Debts that are quick to make, and a reminder run."""

from datetime import date
from decimal import Decimal
from itertools import count

from billing.models import AccountSettings, Block, Invoice, Mandate, Posting, Reminder
from billing.receivables.dunning.plans import agree_plan
from billing.receivables.ledger.adjusting import book_opening_balance
from billing.receivables.reminders import result_of, start_reminding
from tests import factories as make
from tests.billing.receivables.accounts import key_of
from tests.billing.receivables.ledger.books import Books

numbers = count(1)


def owe(contract, euros, due="2020-02-01"):
    days = dict.fromkeys(("day", "due_date", "today"), make.day(due))
    return book_opening_balance(key_of(contract), Decimal(euros), number=f"ALT-{next(numbers)}", **days)


def configure(contract, **settings):
    AccountSettings.objects.update_or_create(operator=contract.metering_point.operator, defaults=settings)


def run(today, **options):
    """The number of items by outcome."""
    make.work(job := start_reminding(today=make.day(today), **options))
    return {str(each.outcome): each.items for each in result_of(job)}


def remind(*days):
    """The last day's letters, each as its stage, its amount and its items' stages."""
    for today in days:
        run(today)
    return [
        (each.stage, each.amount, [item.stage for item in each.items.exclude(stage=None)])
        for each in Reminder.objects.filter(day=days[-1]).order_by("pk")
    ]


def told():
    return " ".join(Reminder.objects.latest("pk").printed_data["paragraphs"]).replace("\xa0", " ")


def block(contract, last_day="2099-01-01", **fields):
    operator_id, payer_id = key_of(contract)
    fields = {"operator_id": operator_id, "payer_id": payer_id, "reason": "Muster", **fields}
    return Block.objects.create(last_day=make.day(last_day), **fields)


def plan_for(contract, count=3, first_day="2020-04-01", today="2020-03-01", **terms):
    """For all that is open."""
    items = Posting.objects.filter(payer=contract.customer, open_amount__gt=0, plans=None).values_list("pk", flat=True)
    days = {"first_day": make.day(first_day), "today": make.day(today)}
    return agree_plan(key_of(contract), list(items), count=count, **days, **terms)


def rebill(contract, euros, today="2020-03-10"):
    """Replaces the latest invoice with one of this gross amount. Returns its posting."""
    old = Invoice.objects.filter(contract=contract).latest("pk")
    books = Books(operator=old.issuer, payer=old.recipient)
    books.today = make.day(today)
    return books.correct(old, euros).posting


def give_mandate(own, **fields):
    configure(own, creditor_id="AT61ZZZ01234567890")
    parties = {"operator": own.metering_point.operator, "payer": own.customer}
    Mandate.objects.create(
        reference="M-1", iban="AT180000000000000000", signed_on=date(2020, 1, 1), **parties, **fields
    )
