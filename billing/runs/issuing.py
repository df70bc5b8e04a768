"""Numbers reviewed drafts. A draft that today's data would no longer produce is held instead."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Max

from billing.models import Hold, Invoice, NumberCounter, Run
from billing.runs.drafting import outdated, remark, stored_drafts
from billing.runs.sources import SOURCES, Chunk
from core import jobs
from core.models import Job, User
from core.text import Text
from tariffs.models import Operator

OUTDATED = "outdated"


def latest_draft_id(run: Run) -> int:
    return run.invoices.filter(status=Invoice.Status.DRAFT).aggregate(latest=Max("pk"))["latest"] or 0


@transaction.atomic
def start_issuing(run: Run, *, today: date, reviewed_up_to: int, user: User | None = None) -> Job:
    """Issues the drafts up to the id `reviewed_up_to`. One that was made after the review has a higher id."""
    drafts = run.invoices.filter(status=Invoice.Status.DRAFT, pk__lte=reviewed_up_to).order_by("subject_id")
    steps = (
        {"source": source, **ids}
        for source in SOURCES
        for ids in jobs.id_ranges(drafts.filter(source=source).values_list("subject_id", flat=True).distinct())
    )
    return jobs.create_job(ISSUING, run.pk, steps, user=user, today=today.isoformat(), reviewed_up_to=reviewed_up_to)


def issue_chunk(run_id: int, *, source: str, first_id: int, last_id: int, today: str, reviewed_up_to: int) -> None:
    chunk = Chunk(Run.objects.get(pk=run_id), source, first_id, last_id, date.fromisoformat(today))
    prepared = chunk.prepare()
    stored = stored_drafts(chunk)
    stale = {invoice.subject_id: invoice for invoice in outdated(stored, prepared)}
    # A subject's invoices build on each other, so they are issued together or not at all.
    waiting = {*stale, *(invoice.subject_id for invoice in stored if invoice.pk > reviewed_up_to)}
    _hold_outdated(chunk, stale.values())
    _number([invoice for invoice in stored if invoice.subject_id not in waiting], chunk.today)


def _hold_outdated(chunk: Chunk, drafts: Iterable[Invoice]) -> None:
    chunk.run.holds.filter(chunk.subjects, code=OUTDATED).delete()
    Hold.objects.bulk_create(
        Hold(
            run=chunk.run,
            source=chunk.source,
            subject_id=draft.subject_id,
            contract_id=draft.contract_id,
            party_id=draft.recipient_id,
            code=OUTDATED,
            **remark(
                Text("The data behind the draft for {period} has changed. Draft the run again.", period=draft.period)
            ),
        )
        for draft in drafts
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
            invoice.number_year, invoice.sequence = today.year, counter.last_sequence
            invoice.number = "-".join(filter(None, [issuer.invoice_prefix, f"{today.year}-{invoice.sequence:06}"]))
            invoice.due_date = invoice.due_date or today + timedelta(days=issuer.payment_days)
    NumberCounter.objects.bulk_update(counters, ["last_sequence"])
    Invoice.objects.bulk_update(drafts, ["status", "issue_date", "number_year", "sequence", "number", "due_date"])


ISSUING = jobs.register(jobs.JobKind("billing.issue", Text("Issuing invoices"), issue_chunk))
