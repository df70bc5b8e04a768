"""Books the new transactions whose payer is certain, and leaves the others waiting."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import Max, Q, QuerySet

from billing.models import BankTransaction, Payment
from billing.receivables.bank.amounts import OpenAmounts
from billing.receivables.bank.booking import book_parts, link_payments
from billing.receivables.bank.clues import Clues, Sign, gather_clues
from billing.receivables.bank.deciding import Part, find_payer, items_meant
from billing.receivables.bank.entered import EnteredPayments
from billing.receivables.bank.likeness import Verdict
from billing.receivables.bank.ours import Doubts
from billing.receivables.bank.returns import Returnable
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.references import find_named
from billing.receivables.sepa.settling import settle_sepa
from core.db.bulk import fetch, update_rows
from core.grouping import grouped

State = BankTransaction.State
Cause = BankTransaction.Cause
#: A step's queries do not grow with its transactions, but with its days.
STEP_ROWS, STEP_DAYS = 1000, 15


def unmatched(operator_id: int) -> QuerySet[BankTransaction]:
    """Day by day, and money in before money out, so that a return finds its payment."""
    rows = BankTransaction.objects.filter(operator=operator_id, state=State.NEW)
    return rows.alias(is_out=Q(amount__lt=0)).order_by("day", "is_out", "pk")


@transaction.atomic
def match_next(operator_id: int, *, today: date) -> int:
    """Takes a step's worth of the earliest, whichever statement they came with. Returns how many."""
    lock_ledgers([operator_id])
    days = list(grouped(fetch(unmatched(operator_id)[:STEP_ROWS]), lambda row: row.day).values())[:STEP_DAYS]
    for rows in days:
        match_day(operator_id, rows, today=today)
    return sum(map(len, days))


def match_day(operator_id: int, rows: Sequence[BankTransaction], *, today: date, are_new: bool = False) -> None:
    """For unmatched transactions of one day. The caller holds the operator's ledger.

    With `are_new`, a clerk has ruled out that they were entered by hand.
    """
    if rows[0].day > today:
        for row in rows:
            _wait(row, Cause.FUTURE)
    _settle_sepa(operator_id, _left(rows), today, are_new)
    if not are_new:
        _link_entered(operator_id, _left(rows))
    for is_out in (False, True):
        _book_certain(operator_id, [row for row in _left(rows) if (row.amount < 0) == is_out], today)
    update_rows(rows, ["state", "cause"])


def _left(rows: Sequence[BankTransaction]) -> list[BankTransaction]:
    return [row for row in rows if row.state == State.NEW]


def _settle_sepa(operator_id: int, rows: Sequence[BankTransaction], today: date, are_new: bool) -> None:
    if not rows:
        return
    latest = Payment.objects.aggregate(pk=Max("pk", default=0))["pk"]
    doubts = Doubts(operator_id, rows, are_new=are_new)
    settled = settle_sepa(operator_id, rows, today=today, admit=doubts.admit)
    for pk, cause in doubts.causes.items():
        _wait(doubts.rows[pk], cause)
    pairs = [(row, payment) for row in rows for payment in settled.get(row.pk, ())]
    link_payments(pair for pair in pairs if pair[1].pk > latest)
    link_payments((pair for pair in pairs if pair[1].pk <= latest), were_entered=True)
    for row, _ in pairs:
        _done(row)


def _link_entered(operator_id: int, rows: Sequence[BankTransaction]) -> None:
    """All certain ones are linked first, so that their payments hold up no other transaction."""
    if not (entered := EnteredPayments(operator_id, rows)):
        return
    found, linked = gather_clues(operator_id, rows), []
    for clues in found:
        if payment := next((each for each, verdict in entered.like(clues) if verdict is Verdict.SAME), None):
            entered.take(payment)
            linked.append((clues.row, payment))
            _done(clues.row)
    link_payments(linked, were_entered=True)
    for clues in found:
        if clues.row.state == State.NEW and entered.like(clues):
            _wait(clues.row, Cause.ENTERED)


def _book_certain(operator_id: int, rows: Sequence[BankTransaction], today: date) -> None:
    if not rows:
        return
    found = gather_clues(operator_id, rows)
    amounts = OpenAmounts.needed_for(operator_id, found)
    returnable = Returnable(operator_id, [each for each in found if _has_come_back(each.row)])
    for_others, parts = _for_other_operators(found), []
    # Those that name their items go first, so that no other takes them for its amount.
    for clues in sorted(found, key=lambda each: not each.of(Sign.DOCUMENT)):
        outcome = Cause.CONFLICT if clues.row.pk in for_others else _decide(clues, amounts, returnable)
        if isinstance(outcome, Part):
            amounts.take(outcome.payer_id, outcome.amount, outcome.items)
            parts.append((clues.row, outcome))
            _done(clues.row)
        else:
            _wait(clues.row, outcome)
    book_parts(operator_id, parts, today=today)


def _for_other_operators(found: Sequence[Clues]) -> set[int]:
    """The ids of those that point to a payer here, but name only another operator's documents."""
    unnamed = [each for each in found if each.found and not each.of(Sign.DOCUMENT) and not each.wording.partner]
    named = find_named([each.wording.rest for each in unnamed], None) if unnamed else []
    return {each.row.pk for each, names in zip(unnamed, named, strict=True) if names}


def _decide(clues: Clues, amounts: OpenAmounts, returnable: Returnable) -> Part | Cause:
    row, payer = clues.row, find_payer(clues, amounts)
    if (row.batch_count or 0) > 1:
        return Cause.BATCH
    if _has_come_back(row):
        return returnable.take(clues, payer)
    if isinstance(payer, Cause):
        return Cause.MONEY_OUT if row.amount < 0 else payer
    items = items_meant(clues, payer, amounts)
    if row.amount > 0:
        return Part(payer, row.amount, items)
    is_refund = amounts.balance(payer) <= row.amount or amounts.sum_of(items) == row.amount
    return Part(payer, row.amount, items, is_return=False) if is_refund else Cause.MONEY_OUT


def _has_come_back(row: BankTransaction) -> bool:
    return row.is_return and row.amount < 0


def _wait(row: BankTransaction, cause: Cause) -> None:
    row.state, row.cause = State.WAITING, cause


def _done(row: BankTransaction) -> None:
    row.state, row.cause = State.BOOKED, ""
