"""Matching and undoing, at once where that is quick, and otherwise as a job."""

from collections.abc import Iterable
from datetime import date
from math import ceil

from django.db import transaction
from django.db.models import Count, Q, QuerySet

from billing.models import BankPayment, BankTransaction
from billing.receivables.bank.matching import STEP_DAYS, STEP_ROWS, match_next, unmatched
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.matching import remove_payment
from billing.receivables.sepa.booking import forget_evidence
from core import jobs
from core.history import acting_user
from core.models import Job
from core.text import Text

State, Cause = BankTransaction.State, BankTransaction.Cause
#: Matching these again would book what a clerk has to look at, or has taken back.
LEFT_TO_A_CLERK = (Cause.REPEAT, Cause.UNDONE)
UNDONE_AT_ONCE = 50


def _match_step(operator_id: int, today: str) -> None:
    """Every step takes the earliest that are left, so the days keep their order on any number of workers."""
    match_next(operator_id, today=date.fromisoformat(today))


def _undo_step(operator_id: int, today: str, links: list[int]) -> None:
    lock_ledgers([operator_id])
    kept = []
    for link in BankPayment.objects.filter(pk__in=links).select_related("payment").order_by("-pk"):
        if link.was_entered:
            kept.append(link.payment_id)
            link.delete()
        else:
            remove_payment(link.payment, today=date.fromisoformat(today))
    forget_evidence(kept)


MATCH = jobs.register(jobs.JobKind("match-bank", Text("Match bank transactions"), _match_step, "operator"))
UNDO = jobs.register(jobs.JobKind("undo-bank", Text("Undo bank transactions"), _undo_step, "operator"))


def operators_of(rows: QuerySet[BankTransaction]) -> list[int]:
    return sorted(rows.order_by().values_list("operator", flat=True).distinct())


def requeue_due(operator_ids: Iterable[int], *, today: date) -> None:
    """Those whose day has come, and returns whose payment may have. The caller holds the ledgers."""
    waiting = BankTransaction.objects.filter(operator__in=operator_ids, state=State.WAITING)
    waiting.filter(Q(cause=Cause.FUTURE, day__lte=today) | Q(cause=Cause.NO_PAYMENT)).update(state=State.NEW, cause="")


def start_matching(operator_ids: Iterable[int], *, today: date) -> list[Job]:
    """Returns the jobs that it has handed to the workers, if one step was not enough."""
    started = []
    for operator_id in operator_ids:
        size = unmatched(operator_id).aggregate(rows=Count("pk"), days=Count("day", distinct=True))
        if size["rows"] <= STEP_ROWS and size["days"] <= STEP_DAYS:
            match_next(operator_id, today=today)
            continue
        # A step ends at either limit, so these are enough. One that finds nothing does nothing.
        count = ceil(size["rows"] / STEP_ROWS) + size["days"] // STEP_DAYS + 1
        started.append(jobs.create_job(MATCH, operator_id, [{}] * count, user=acting_user(), today=today.isoformat()))
        jobs.enqueue(started[-1])
    return started


@transaction.atomic
def match_again(rows: QuerySet[BankTransaction], *, today: date) -> list[Job]:
    """Takes those of the rows that wait, such as after their invoices have been issued."""
    lock_ledgers(operator_ids := operators_of(rows))
    chosen = BankTransaction.objects.filter(pk__in=rows.values("pk"), state=State.WAITING)
    chosen.exclude(cause__in=LEFT_TO_A_CLERK).update(state=State.NEW, cause="")
    return start_matching(operator_ids, today=today)


def match_due(*, today: date) -> None:
    """Also finishes what an interrupted command has left."""
    due = Q(state=State.NEW) | Q(state=State.WAITING, cause=Cause.FUTURE, day__lte=today)
    for operator_id in operators_of(BankTransaction.objects.filter(due)):
        with transaction.atomic():
            lock_ledgers([operator_id])
            requeue_due([operator_id], today=today)
            start_matching([operator_id], today=today)


@transaction.atomic
def undo(rows: QuerySet[BankTransaction], *, today: date) -> list[Job]:
    """Puts booked and ignored rows back on the worklist. Their payments are reversed, unless entered by hand."""
    lock_ledgers(operator_ids := operators_of(rows))
    chosen, started = BankTransaction.objects.filter(pk__in=rows.values("pk")), []
    links = list(BankPayment.objects.filter(transaction__in=chosen).values_list("transaction__operator", "pk"))
    chosen.filter(state=State.IGNORED, twin__isnull=False).update(
        state=State.WAITING, cause=Cause.REPEAT, decided_by=None
    )
    chosen.filter(state=State.IGNORED).update(state=State.WAITING, cause=Cause.UNDONE, decided_by=None)
    for operator_id in operator_ids:
        ids = [pk for key, pk in reversed(links) if key == operator_id]
        if len(ids) <= UNDONE_AT_ONCE:
            _undo_step(operator_id, today.isoformat(), ids)
            continue
        steps = ({"links": ids[start : start + UNDONE_AT_ONCE]} for start in range(0, len(ids), UNDONE_AT_ONCE))
        started.append(jobs.create_job(UNDO, operator_id, steps, user=acting_user(), today=today.isoformat()))
        jobs.enqueue(started[-1])
    return started
