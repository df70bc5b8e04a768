"""Doubts about a transaction that looks like our own debits or refunds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from itertools import product

from django.db.models import Exists, OuterRef, Q

from billing.models import BankPayment, BankStatement, BankTransaction, Debit, Payment, Refund
from billing.receivables.bank import likeness
from billing.receivables.bank.clues import Sign, gather_clues
from billing.receivables.bank.entered import days_near
from billing.receivables.sepa.booking import Entry, Evidence, Paid
from billing.receivables.sepa.settling import Match, Transaction, signed
from core.db.bulk import fetch, id_list
from core.grouping import grouped

Cause = BankTransaction.Cause
#: The day and the format in which a statement has shown a debit, a refund or a return.
Report = tuple[date, str]


class Doubts:
    """Its queries grow with the days and files, but not with the debits."""

    def __init__(self, operator_id: int, rows: Sequence[BankTransaction], *, are_new: bool = False) -> None:
        self.operator_id, self.are_new = operator_id, are_new
        self.rows = {row.pk: row for row in rows}
        #: By the id of each row that must wait.
        self.causes: dict[int, Cause] = {}
        self.entered: dict[int, list[Payment]] = {}
        self._entered_near, self._stored_reports = cache(self._read_entered), cache(_read_reports)
        self._admitted: dict[tuple[str, bool], list[Report]] = defaultdict(list)

    def admit(self, transaction: Transaction, match: Match) -> bool:
        row = self.rows[transaction.pk]
        if self._names_another_payer(row, match):
            return False
        events = [(each.entry, isinstance(each, Paid)) for each in match.outcomes]
        report = row.day, self._formats[row.statement_id]
        if any(_is_another(report, old) for event in events for old in self._reports(*event)):
            self.causes[row.pk] = Cause.SEPA_AGAIN
        elif not self.are_new and (entered := list(dict.fromkeys(self._entered_for(row, match)))):
            self.causes[row.pk], self.entered[row.pk] = Cause.ENTERED_SEPA, entered
        else:
            for entry, is_paid in events:
                self._admitted[entry.end_to_end_id, is_paid].append(report)
        return row.pk not in self.causes

    @cached_property
    def _formats(self) -> dict[int, str]:
        ids = id_list({row.statement_id for row in self.rows.values()})
        return dict(BankStatement.objects.filter(pk__in=ids).values_list("pk", "format"))

    def _names_another_payer(self, row: BankTransaction, match: Match) -> bool:
        """Then it is a transfer that happens to be as much as a file's total."""
        if not match.paid or match.paid[0].evidence != Evidence.SUM:
            return False
        (clues,) = gather_clues(self.operator_id, [row])
        named = {key for sign in (Sign.DOCUMENT, Sign.SUPPLIER, Sign.CUSTOMER) for key in clues.of(sign)}
        return not named <= {each.entry.payer_id for each in match.paid}

    def _reports(self, entry: Entry, is_paid: bool) -> list[Report]:
        payment_id = entry.payment_id if is_paid else entry.return_payment_id
        stored = self._stored_reports(type(entry), entry.batch_id)[payment_id] if payment_id else []
        return [*stored, *self._admitted[entry.end_to_end_id, is_paid]]

    def _entered_for(self, row: BankTransaction, match: Match) -> Iterator[Payment]:
        """Linking such a payment would leave its debit unsettled, and booking beside it would count the money twice."""
        to_book = [(each.entry, row.day, signed(each.entry)) for each in match.paid if not each.entry.payment_id]
        for entry in (each.entry for each in match.returned if not each.entry.return_payment_id):
            to_book += [(entry, row.day, -signed(entry)), (entry, row.day, row.amount)]
            if entry.batch and not entry.payment_id:  # a return books what it undoes as well
                to_book.append((entry, entry.batch.day, signed(entry)))
        for entry, day, amount in to_book:
            near = self._entered_near(day)
            yield from _making_up(amount, near.get(entry.payer_id, []))
        if to_book:
            amounts = {(day, amount) for _, day, amount in to_book} | {(row.day, row.amount)}
            yield from (
                each for each in self._entered_near(row.day).get(None, []) if (each.day, each.amount) in amounts
            )

    def _read_entered(self, day: date) -> dict[int | None, list[Payment]]:
        """By payer: those around that day that no transaction, debit or refund stands for."""
        found = Payment.objects.filter(Q(operator=self.operator_id) | Q(operator=None), bank_links=None)
        for model, field in product((Debit, Refund), ("payment", "return_payment")):
            found = found.exclude(Exists(model._default_manager.filter(**{field: OuterRef("pk")})))
        return grouped(fetch(found.filter(day__in=days_near(day)).order_by("pk")), lambda each: each.payer_id)


def _making_up(amount: Decimal, payments: Sequence[Payment]) -> list[Payment]:
    """A clerk may have entered one payment for each of a debit's invoices."""
    days = grouped(payments, lambda each: (each.day, each.amount > 0)).values()
    choices = [*([each] for each in payments), *days]
    return next((own for own in choices if sum(each.amount for each in own) == amount), [])


def _read_reports(model: type[Entry], batch_id: int) -> dict[int, list[Report]]:
    """By the id of each payment of that file's entries."""
    entries = model._default_manager.filter(batch=batch_id)
    own = Q(payment__in=entries.values("payment")) | Q(payment__in=entries.values("return_payment"))
    reports = defaultdict(list)
    names = ("payment", "transaction__day", "transaction__statement__format")
    for payment_id, day, format in BankPayment.objects.filter(own).values_list(*names):
        reports[payment_id].append((day, format))
    return reports


def _is_another(new: Report, old: Report) -> bool:
    """Repeats within one format are not stored, so a second transaction there means that money has moved again."""
    return new[1] == old[1] or abs((new[0] - old[0]).days) > likeness.NEAR_DAYS
