"""A job that renders a run's issued invoices ahead of their first download."""

from itertools import islice

from django.db.models import Q, QuerySet

from billing.documents.archive import ARCHIVES
from billing.models import Invoice, Run
from core import jobs
from core.models import Job, User
from core.storage import discard
from core.text import Text

#: A step is one transaction, and on SQLite every other writer waits for it.
INVOICES_PER_STEP = 20


def start_rendering(run: Run, user: User | None = None) -> Job:
    """Follow with `jobs.enqueue` or `jobs.work_here`."""
    ids = iter(unarchived(run.pk).values_list("pk", flat=True))
    chunks = iter(lambda: list(islice(ids, INVOICES_PER_STEP)), [])
    return jobs.create_job(RENDERING, run.pk, ({"invoice_ids": chunk} for chunk in chunks), user=user)


def render_chunk(run_id: int, *, invoice_ids: list[int]) -> None:
    written = []
    try:
        for archive in ARCHIVES:
            archived = archive.model.objects.filter(invoice__in=invoice_ids).values("invoice")
            waiting = unarchived(run_id).filter(pk__in=invoice_ids).exclude(pk__in=archived)
            for invoice in waiting.select_related("cancels").prefetch_related("lines"):
                record, is_new = archive.store(invoice)
                if is_new:
                    written.append(str(record.file))
    except Exception:
        for name in written:  # their records go with the step's transaction
            discard(name)
        raise


def unarchived(run_id: int) -> QuerySet[Invoice]:
    """The run's issued invoices that lack their PDF or their XML."""
    lacking = Q(document=None) | Q(xml=None)
    return Invoice.objects.filter(lacking, run_id=run_id, status=Invoice.Status.ISSUED).order_by("pk")


RENDERING = jobs.register(jobs.JobKind("billing.render", Text("Rendering PDFs"), render_chunk, "run"))
