"""Runs every kind of event in a seeded random order, beside a model that only adds."""

import random
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db.models import Sum

from billing.models import Invoice, Payment
from billing.receivables.ledger.adjusting import write_off
from billing.receivables.ledger.balances import open_items
from billing.receivables.matching import offset_credit, record_payment, remove_payment
from tests.billing.receivables.ledger.books import Books, open_on, posting_of

STEPS = 45


@dataclass
class Debt:
    """An invoice, and those that it has replaced."""

    versions: list[Invoice]
    written_off: Decimal = Decimal(0)


class Machine:
    def __init__(self, seed, sets_off):
        self.random, self.books, self.sets_off = random.Random(seed), Books(sets_off=sets_off), sets_off
        self.debts, self.returnable, self.others = [], [], []
        self.balance, self.balance_by_day = Decimal(0), {}

    def amount(self):
        return Decimal(self.random.choice([5400, 12000, self.random.randrange(1, 50000)])) / 100

    def gross(self):
        return self.amount() * self.random.choice([1, 1, 1, -1])

    def take(self, found):
        return found.pop(self.random.randrange(len(found)))

    def invoice(self):
        self.debts.append(Debt([self.books.bill(gross := self.gross())]))
        self.balance += gross

    def correction(self):
        if self.debts:
            debt = self.take(self.debts)
            self.balance += debt.written_off - debt.versions[-1].gross
            if new := self.books.correct(debt.versions[-1], self.random.choice([None, self.gross(), self.gross()])):
                self.debts.append(Debt([*debt.versions, new]))
                self.balance += new.gross

    def payment_for_an_invoice(self):
        if self.debts:
            debt, amount = self.random.choice(self.debts), self.amount()
            (before,) = open_on(debt.versions[-1])
            self.returnable.append(self.books.pay(amount, self.random.choice(debt.versions).number))
            if debt.versions[-1].gross > 0:
                assert open_on(debt.versions[-1]) == [max(before - amount, 0)]
            recovered = min(debt.written_off, max(amount - before, 0))
            debt.written_off -= recovered
            self.balance += recovered - amount

    def payment_without_reference(self):
        self.returnable.append(self.books.pay(amount := self.amount()))
        self.balance -= amount

    def returned_payment(self):
        if self.returnable:
            payment = self.take(self.returnable)
            self.others.append(self.books.pay(-payment.amount, f"Rücklastschrift {payment.reference}"))
            self.balance += payment.amount

    def refund(self):
        if self.balance < 0:
            debts = [each for each in self.books.open_items() if each[0] == "invoice" and each[1] > 0]
            self.others.append(self.books.pay(amount := max(self.balance, -self.amount())))
            assert [each for each in self.books.open_items() if each[0] == "invoice" and each[1] > 0] == debts
            self.balance -= amount

    def write_off(self):
        if owed := [debt for debt in self.debts if open_on(debt.versions[-1]) > [0]]:
            item = posting_of((debt := self.random.choice(owed)).versions[-1])
            amount = min(item.open_amount, self.amount())
            write_off([item], reason="Muster", today=self.books.today, amount=amount)
            debt.written_off += amount
            self.balance -= amount

    def deleted_payment(self):
        if found := self.random.choice([self.returnable, self.others]):
            remove_payment(payment := self.take(found), today=self.books.today)
            self.balance += payment.amount

    def edited_payment(self):
        if self.returnable:
            payment = self.random.choice(self.returnable)
            self.balance += payment.amount - (amount := self.amount())
            payment.amount, payment.reference = amount, ""
            record_payment(payment, today=self.books.today)

    def set_off(self):
        offset_credit(self.books.payer, today=self.books.today)
        assert len({amount > 0 for _, amount in self.books.open_items()}) < 2

    def step(self):
        self.books.today += timedelta(days=1)
        events = [self.invoice, self.payment_for_an_invoice] * 2
        events += [self.correction, self.payment_without_reference, self.returned_payment, self.refund]
        self.random.choice([*events, self.write_off, self.deleted_payment, self.edited_payment, self.set_off])()
        self.balance_by_day[self.books.today] = self.balance
        still_open = [amount for _, amount in self.books.open_items()]
        assert sum(still_open) == self.books.balance() == self.balance
        assert not self.sets_off or len({amount > 0 for amount in still_open}) < 2


@pytest.mark.parametrize("sets_off", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_the_ledger_agrees_with_the_model_on_every_day(seed, sets_off):
    machine = Machine(seed, sets_off)
    for _ in range(STEPS):
        machine.step()
    postings = machine.books.postings
    by_items = {day: sum(item.left for item in open_items(postings, day)) for day in machine.balance_by_day}
    assert by_items == {day: machine.books.balance(day) for day in by_items} == machine.balance_by_day
    columns = [Invoice.objects.aggregate(sum=Sum("open_amount")), Payment.objects.aggregate(sum=-Sum("unassigned"))]
    assert round(sum(each["sum"] or 0 for each in columns), 2) == machine.balance
