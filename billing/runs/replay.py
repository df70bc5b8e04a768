"""Works issued invoices out again with the code that drafts them. It stores nothing."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime

from django.db import transaction
from django.db.models import prefetch_related_objects
from django.utils import timezone

from billing.invoices.drafts import Draft
from billing.invoices.mandatory import figures_only
from billing.models import Invoice, InvoiceLine, Run
from billing.runs.sources import SOURCES, Chunk, Prepared, Replay
from core.grouping import grouped
from core.refusals import Refusal
from tariffs.book import TariffBook

PRICED = ("component", "first_day", "last_day", "quantity", "rate", "time_share", "amount", "vat_percent")


@dataclass(frozen=True)
class Replayed:
    """One subject's invoices, and the drafts that take their place."""

    invoices: list[Invoice]
    drafts: list[Draft]
    #: Why the drafts are incomplete.
    refusals: list[Refusal]

    def unmatched(self) -> tuple[list[Invoice], list[Draft]]:
        """The invoices and the drafts that have no twin with the same parties, days and priced lines."""
        invoices, drafts = list(self.invoices), []
        for draft in self.drafts:
            wanted = _essence(draft.invoice, draft.lines)
            if twin := next((each for each in invoices if _essence(each, each.lines.all()) == wanted), None):
                invoices.remove(twin)
            else:
                drafts.append(draft)
        return invoices, drafts


def _essence(invoice: Invoice, lines: Iterable[InvoiceLine]) -> object:
    priced = Counter(tuple(getattr(line, name) for name in PRICED) for line in lines)
    return invoice.issuer_id, invoice.recipient_id, invoice.period, invoice.gross, priced


@transaction.atomic
def replay(
    invoices: Iterable[Invoice], *, book: TariffBook | None = None, as_of: datetime | None = None, anew: bool = False
) -> list[Replayed]:
    """Takes a chunk's worth of standing invoices. A part payment gets a draft only if its month is still due one.

    See `Replay` for the arguments.
    """
    invoices = list(invoices)
    prefetch_related_objects(invoices, "lines")
    with figures_only(not anew):
        return list(_replay(invoices, book, as_of, anew))


def _replay(invoices: list[Invoice], book: TariffBook | None, as_of: datetime | None, anew: bool) -> Iterator[Replayed]:
    def place(invoice: Invoice) -> tuple[str, date]:
        return invoice.source, SOURCES[invoice.source].replay_month(invoice, today)

    today = timezone.localdate()
    for (source, month), own in grouped(invoices, place).items():
        by_subject = grouped(own, lambda invoice: invoice.subject_id)
        asked = Replay(invoices=own, anew=anew, as_of=as_of, book=book)
        prepared = Chunk(Run(month=month), source, min(by_subject), max(by_subject), today, asked).prepare()
        for subject, old in by_subject.items():
            found = prepared.get(subject, Prepared())
            yield Replayed(old, found.drafts, [refused.refusal for refused in found.holds])
