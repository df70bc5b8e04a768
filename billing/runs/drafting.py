"""Brings a run's drafts and holds in line with what is due."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.db import transaction
from django.db.models import Q

from billing.invoices.drafts import Draft
from billing.models import Hold, Invoice, InvoiceLine, Run, RunNotice
from billing.models.bilingual import text_fields
from billing.models.claims import Claim
from billing.models.invoices import CONTENT
from billing.runs.sources import SOURCES, Chunk, Prepared
from core import jobs
from core.db.bulk import fetch, insert_rows
from core.models import Job, User
from core.refusals import Refusal
from core.text import Month, Text

DOUBTFUL = "doubtful"


def require_begun(month: date, today: date) -> None:
    if month.replace(day=1) > today:
        raise Refusal(Text("{month} has not begun yet.", month=Month(month)))


def open_run(kind: Run.Kind, month: date, *, today: date) -> Run:
    require_begun(month, today)
    return Run.objects.get_or_create(kind=kind, month=month.replace(day=1))[0]


@transaction.atomic
def start_drafting(run: Run, *, today: date, user: User | None = None, recompute: bool = True) -> Job:
    """Without `recompute`, a draft whose inputs have changed stays as it was reviewed."""
    sources = [source for source in SOURCES.values() if source.run_kind == run.kind]
    run.notices.all().delete()
    _store_notices(run, (notice for source in sources for notice in source.notices(run)))
    steps = ({"source": source.code, **ids} for source in sources for ids in jobs.id_ranges(source.subject_ids()))
    return jobs.create_job(DRAFTING, run.pk, steps, user=user, today=today.isoformat(), recompute=recompute)


@transaction.atomic
def discard_drafts(run: Run) -> None:
    run.invoices.filter(status=Invoice.Status.DRAFT).only("pk").delete()
    run.holds.all().delete()


def draft_chunk(run_id: int, *, source: str, first_id: int, last_id: int, today: str, recompute: bool) -> None:
    chunk = Chunk(Run.objects.get(pk=run_id), source, first_id, last_id, date.fromisoformat(today))
    prepared = chunk.prepare()
    stored = stored_drafts(chunk)
    stale = set(outdated(stored, prepared))
    if recompute and stale:
        Invoice.objects.filter(pk__in=[invoice.pk for invoice in stale]).delete()
    waiting = set() if recompute else {invoice.subject_id for invoice in stale}
    kept = {(each.subject_id, each.fingerprint): each for each in stored if not recompute or each not in stale}
    new = [
        (subject, draft)
        for subject, found in prepared.items()
        for draft in found.drafts
        if subject not in waiting and (subject, draft.invoice.fingerprint) not in kept
    ]
    for subject, draft in new:
        draft.invoice.run_id, draft.invoice.inputs = chunk.run.pk, prepared[subject].inputs
        draft.invoice.source, draft.invoice.subject_id = chunk.source, subject
        kept[subject, draft.invoice.fingerprint] = draft.invoice
    store_drafts([draft for _, draft in new])
    _store_holds(chunk, prepared, kept)
    _store_notices(chunk.run, (notice for found in prepared.values() for notice in found.notices))


def stored_drafts(chunk: Chunk) -> list[Invoice]:
    drafts = chunk.run.invoices.filter(chunk.subjects, status=Invoice.Status.DRAFT)
    return fetch(drafts.order_by("subject_id", "first_day", "pk"), defer=CONTENT)


def outdated(stored: Iterable[Invoice], prepared: dict[int, Prepared]) -> list[Invoice]:
    """The drafts that today's data would no longer produce."""
    current = {(subject, draft.invoice.fingerprint) for subject, found in prepared.items() for draft in found.drafts}
    unchanged = {(subject, found.inputs) for subject, found in prepared.items() if found.is_unchanged}
    return [
        invoice
        for invoice in stored
        if (invoice.subject_id, invoice.fingerprint) not in current
        and (invoice.subject_id, invoice.inputs) not in unchanged
    ]


def store_drafts(drafts: Sequence[Draft]) -> None:
    insert_rows([draft.invoice for draft in drafts], with_ids=True)
    parts: dict[type[InvoiceLine | Claim], list[InvoiceLine | Claim]] = defaultdict(list)
    for draft in drafts:
        own: list[InvoiceLine | Claim] = [*draft.lines, *draft.claims]
        for part in own:
            part.invoice_id = draft.invoice.id
            parts[type(part)].append(part)
    for rows in parts.values():
        insert_rows(rows)


def _store_holds(chunk: Chunk, prepared: dict[int, Prepared], stored: dict[tuple[int, str], Invoice]) -> None:
    # An earlier run's draft that waits for its release keeps waiting there.
    replaced = Hold.objects.filter(chunk.subjects, Q(draft=None) | Q(run=chunk.run))
    if SOURCES[chunk.source].bills_earlier_months:
        replaced.filter(run__month__lte=chunk.run.month).delete()
    else:
        replaced.filter(run=chunk.run).delete()
    Hold.objects.bulk_create(
        Hold(
            run=chunk.run,
            source=chunk.source,
            subject_id=subject,
            contract=refused.contract,
            party=refused.party,
            code=refused.refusal.code,
            due_since=found.waiting.last_day if found.waiting else None,
            **text_fields(refused.refusal.reason),
        )
        for subject, found in prepared.items()
        for refused in found.holds
    )
    Hold.objects.bulk_create(
        Hold(
            run=chunk.run,
            source=chunk.source,
            subject_id=subject,
            contract_id=invoice.contract_id,
            party_id=invoice.recipient_id,
            code=DOUBTFUL,
            draft=invoice,
            **text_fields(reason),
        )
        for subject, found in prepared.items()
        for draft in found.drafts
        if draft.doubts and (invoice := stored.get((subject, draft.invoice.fingerprint))) and not invoice.release_reason
        for reason in draft.doubts
    )


def _store_notices(run: Run, notices: Iterable[Text]) -> None:
    rows = [RunNotice(run=run, **text_fields(notice)) for notice in dict.fromkeys(notices)]
    RunNotice.objects.bulk_create(sorted(rows, key=lambda row: row.text_en), ignore_conflicts=True)


DRAFTING = jobs.register(jobs.JobKind("billing.draft", Text("Drafting invoices"), draft_chunk, "run"))
