"""Numbers reviewed drafts. A draft that today's data would no longer produce is held instead."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone

from billing.models import Hold, Invoice, NumberCounter, Run
from billing.runs.drafting import outdated, remark, stored_drafts
from billing.runs.sources import SOURCES, Chunk, Prepared, Source
from core import jobs
from core.models import Job, User
from core.refusals import Refusal
from core.text import Month, Text
from tariffs.models import Operator


class Outdated(Refusal):
    code = "outdated"


class EarlierDraft(Refusal):
    code = "earlier-draft"


def latest_draft_id(run: Run) -> int:
    return run.invoices.filter(status=Invoice.Status.DRAFT).aggregate(latest=Max("pk"))["latest"] or 0


@transaction.atomic
def start_issuing(run: Run, *, today: date, reviewed_up_to: int, user: User | None = None) -> Job:
    """Issues the drafts up to the id `reviewed_up_to`. One that was made after the review has a higher id."""
    drafts = run.invoices.filter(status=Invoice.Status.DRAFT, pk__lte=reviewed_up_to)
    steps = [step for source in SOURCES.values() if source.run_kind == run.kind for step in _steps(source, drafts)]
    return jobs.create_job(ISSUING, run.pk, steps, user=user, today=today.isoformat(), reviewed_up_to=reviewed_up_to)


def _steps(source: Source, drafts: QuerySet[Invoice]) -> Iterator[dict[str, object]]:
    """A step works out every subject in its range again, so few drafts far apart must not make one wide range."""
    drafted = sorted(drafts.filter(source=source.code).values_list("subject_id", flat=True))
    for ids in jobs.id_ranges(source.subject_ids()):
        if inside := drafted[bisect_left(drafted, ids["first_id"]) : bisect_right(drafted, ids["last_id"])]:
            yield {"source": source.code, "first_id": inside[0], "last_id": inside[-1]}


def issue_chunk(run_id: int, *, source: str, first_id: int, last_id: int, today: str, reviewed_up_to: int) -> None:
    chunk = Chunk(Run.objects.get(pk=run_id), source, first_id, last_id, date.fromisoformat(today))
    prepared = chunk.prepare()
    stored = stored_drafts(chunk)
    reasons = {**dict(_behind_earlier_drafts(chunk, stored)), **dict(_outdated(stored, prepared))}
    # A subject's invoices build on each other, so they are issued together or not at all.
    waiting = {*reasons, *(invoice.subject_id for invoice in stored if invoice.pk > reviewed_up_to)}
    _hold(chunk, {invoice.subject_id: invoice for invoice in stored}, reasons)
    _number([invoice for invoice in stored if invoice.subject_id not in waiting], chunk.today)


def _outdated(stored: list[Invoice], prepared: dict[int, Prepared]) -> Iterator[tuple[int, Refusal]]:
    for draft in outdated(stored, prepared):
        reason = Text("The data behind the draft for {period} has changed. Draft the run again.", period=draft.period)
        yield draft.subject_id, Outdated(reason)


def _behind_earlier_drafts(chunk: Chunk, stored: list[Invoice]) -> Iterator[tuple[int, Refusal]]:
    """A draft counts on what earlier runs have drafted, and that can change until it is issued."""
    if not SOURCES[chunk.source].bills_earlier_months:
        return
    subjects = {invoice.subject_id for invoice in stored}
    earlier = Invoice.objects.filter(chunk.subjects, status=Invoice.Status.DRAFT, run__month__lt=chunk.run.month)
    for subject, month in earlier.order_by("-run__month").values_list("subject_id", "run__month"):
        if subject in subjects:
            reason = Text("The run for {month} still has a draft for this. Issue that run first.", month=Month(month))
            yield subject, EarlierDraft(reason)


def _hold(chunk: Chunk, drafts: dict[int, Invoice], reasons: dict[int, Refusal]) -> None:
    chunk.run.holds.filter(chunk.subjects, code__in=[Outdated.code, EarlierDraft.code]).delete()
    Hold.objects.bulk_create(
        Hold(
            run=chunk.run,
            source=chunk.source,
            subject_id=subject,
            contract_id=drafts[subject].contract_id,
            party_id=drafts[subject].recipient_id,
            code=refusal.code,
            **remark(refusal.reason),
        )
        for subject, refusal in reasons.items()
    )


def _number(drafts: list[Invoice], today: date) -> None:
    by_issuer = defaultdict(list)
    for draft in drafts:
        by_issuer[draft.issuer_id].append(draft)
    issuer_ids = sorted(by_issuer)  # one locking order for all workers, so that they cannot deadlock
    NumberCounter.objects.bulk_create(
        [NumberCounter(issuer_id=issuer_id, year=today.year) for issuer_id in issuer_ids], ignore_conflicts=True
    )
    locked = NumberCounter.objects.filter(issuer__in=issuer_ids, year=today.year).select_for_update()
    counters, issuers = list(locked.order_by("issuer_id")), Operator.objects.in_bulk(issuer_ids)
    for counter in counters:
        issuer = issuers[counter.issuer_id]
        for invoice in by_issuer[counter.issuer_id]:
            counter.last_sequence += 1
            invoice.status, invoice.issue_date = Invoice.Status.ISSUED, today
            invoice.issued_at, invoice.open_amount = timezone.now(), invoice.gross
            invoice.number_year, invoice.sequence = today.year, counter.last_sequence
            invoice.number = "-".join(filter(None, [issuer.invoice_prefix, f"{today.year}-{invoice.sequence:06}"]))
            invoice.due_date = invoice.due_date or today + timedelta(days=issuer.payment_days)
    NumberCounter.objects.bulk_update(counters, ["last_sequence"])
    Invoice.objects.bulk_update(
        drafts, ["status", "issue_date", "number_year", "sequence", "number", "due_date", "issued_at", "open_amount"]
    )


ISSUING = jobs.register(jobs.JobKind("billing.issue", Text("Issuing invoices"), issue_chunk))
