"""Imports bank statements, and tells what came of each transaction."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

from django.db import transaction

from billing.models import BankTransaction
from billing.receivables.bank.gaps import warnings_of
from billing.receivables.bank.jobs import requeue_due
from billing.receivables.bank.matching import match_next
from billing.receivables.bank.storing import Stored
from billing.receivables.ledger.locks import lock_ledgers
from core.db.bulk import id_list
from core.text import Name, Text

State = BankTransaction.State
KNOWN = "known"


@dataclass(frozen=True)
class Result:
    stored: Stored
    #: For each transaction that was read: its state, or that it was known.
    states: list[str]
    warnings: list[Name | Text]


@contextmanager
def rolled_back() -> Iterator[None]:
    """A preview does the real work, so that it cannot differ from the import."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def queue_matching(stored: Sequence[Stored], *, today: date) -> list[int]:
    """Adds what waited for these statements to their new transactions. Returns the ids of their operators."""
    operator_ids = sorted({each.statement.operator_id for each in stored})
    with transaction.atomic():
        lock_ledgers(operator_ids)
        requeue_due(operator_ids, today=today)
    return operator_ids


def match_here(stored: Sequence[Stored], *, today: date) -> None:
    """Each step is a transaction of its own."""
    for operator_id in queue_matching(stored, today=today):
        while match_next(operator_id, today=today):
            pass


def results_of(stored: Sequence[Stored]) -> list[Result]:
    """It also brings the rows' state and cause up to date."""
    rows = {row.pk: row for each in stored for row in each.rows if row.pk}
    own = BankTransaction.objects.filter(statement__in=id_list(each.statement.pk for each in stored if each.is_new))
    for pk, state, cause in own.order_by().values_list("pk", "state", "cause"):
        rows[pk].state, rows[pk].cause = state, cause
    return [
        Result(each, [row.state if row.pk else KNOWN for row in each.rows], warnings)
        for each, warnings in zip(stored, warnings_of([each.statement for each in stored]), strict=True)
    ]


def summarise(results: Sequence[Result], *, is_preview: bool) -> Text:
    counts = Counter(state for each in results for state in each.states)
    figures = {
        "all": counts.total(),
        "known": counts[KNOWN] + counts[State.BROKEN_DOWN],
        "booked": counts[State.BOOKED],
        "waiting": counts[State.WAITING],
    }
    summary = (
        Text("Transactions: {all}. Known already: {known}. To be booked: {booked}. To wait: {waiting}.", **figures)
        if is_preview
        else Text("Transactions: {all}. Known already: {known}. Booked: {booked}. Waiting: {waiting}.", **figures)
    )
    if counts[State.NEW]:
        return Text("{summary} Matched in the background: {count}.", summary=summary, count=counts[State.NEW])
    return summary
