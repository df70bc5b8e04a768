"""Numbers reviewed drafts. A draft that today's data would no longer produce is held instead."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.db import transaction
from django.db.models import Max, QuerySet

from billing.models import Hold, Invoice, InvoiceLine, Run
from billing.models.bilingual import text_fields
from billing.receivables.ledger.invoices import issue_invoices
from billing.runs.drafting import outdated, stored_drafts
from billing.runs.sources import SOURCES, Chunk, Prepared, Source
from core import jobs
from core.db.bulk import id_list, new_row, update_rows
from core.models import Job, User
from core.refusals import Refusal
from core.text import Month, Text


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
    drafts = chunk.run.invoices.filter(chunk.subjects, status=Invoice.Status.DRAFT)
    prepared = replace(chunk, drafted_from=dict(drafts.values_list("subject_id", "inputs"))).prepare()
    stored = stored_drafts(chunk)
    reasons = {**dict(_behind_earlier_drafts(chunk, stored)), **dict(_outdated(stored, prepared))}
    # A subject's invoices build on each other, so they are issued together or not at all.
    waiting = {
        *reasons,
        *(invoice.subject_id for invoice in stored if invoice.pk > reviewed_up_to or _awaits_release(invoice)),
    }
    _hold(chunk, {invoice.subject_id: invoice for invoice in stored}, reasons)
    ready = [invoice for invoice in stored if invoice.subject_id not in waiting]
    _update_unprinted(ready, prepared)
    issue_invoices(ready, chunk.today)


def _update_unprinted(drafts: list[Invoice], prepared: dict[int, Prepared]) -> None:
    """A draft that was rated again prints the same, but its codes and billing facts may be older than today's."""
    fresh = {(key, each.invoice.fingerprint): each for key, found in prepared.items() for each in found.drafts}
    twins = {draft.pk: fresh[key] for draft in drafts if (key := (draft.subject_id, draft.fingerprint)) in fresh}
    if not twins:
        return
    facts = [new_row(Invoice, id=pk, billing_facts=twin.invoice.billing_facts) for pk, twin in twins.items()]
    update_rows(facts, ["billing_facts"])
    stored = InvoiceLine.objects.filter(invoice__in=id_list(twins)).values_list("pk", "invoice", "position", "code")
    codes = ((pk, old, twins[invoice_id].lines[position - 1].code) for pk, invoice_id, position, old in stored)
    update_rows([new_row(InvoiceLine, id=pk, code=new) for pk, old, new in codes if new != old], ["code"])


def _awaits_release(draft: Invoice) -> bool:
    return draft.is_doubtful and not draft.release_reason


@transaction.atomic
def release_draft(draft: Invoice, *, reason: str, user: User | None) -> None:
    """The release holds for this draft only. One that is drafted anew is checked anew."""
    held = Invoice.objects.filter(pk=draft.pk, status=Invoice.Status.DRAFT, is_doubtful=True)
    if not held.update(release_reason=reason, released_by=user):
        raise Refusal(Text("This draft is no longer held. Open the run again."))
    draft.holds.all().delete()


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
            **text_fields(refusal.reason),
        )
        for subject, refusal in reasons.items()
    )


ISSUING = jobs.register(jobs.JobKind("billing.issue", Text("Issuing invoices"), issue_chunk, "run"))
