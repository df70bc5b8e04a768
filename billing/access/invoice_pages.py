"""Pages of invoices, newest first, that cost the same however many invoices there are."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import OuterRef, Q, QuerySet, Subquery

from billing.access.visibility import SIDES, sides_of
from billing.models import Invoice
from core.models import Party
from core.periods import Period
from core.refusals import InvalidInput
from core.text import Text

SHOWN_WITH = ("contract", "cancels", "cancellation")
CHUNK = 200


class BadCursor(InvalidInput):
    def __init__(self) -> None:
        super().__init__(Text("This page does not exist. Start again at the first one."))


@dataclass(frozen=True)
class InvoicePage:
    invoices: list[Invoice]
    #: The cursors of the neighbouring pages, or empty.
    newer: str = ""
    older: str = ""


def invoice_page(
    invoices: QuerySet[Invoice], parties: Sequence[int], *, size: int, cursor: str = "", direction: str = ""
) -> InvoicePage:
    """`invoices` are visible to `parties`. A cursor names the invoice at a page's edge, and so reveals nothing."""
    going_back = cursor.startswith("newer")
    rest = _beyond(invoices, cursor) if cursor else invoices.filter(issue_date__isnull=False)
    in_order = rest.order_by("issue_date", "pk") if going_back else rest.order_by("-issue_date", "-pk")
    # Each party's side is read along an index of its own. One query with OR would sort all their invoices.
    found = {
        place
        for party in parties
        for side in sides_of(direction)
        for place in in_order.filter(**{side: party}).values_list("issue_date", "pk")[: size + 1]
    }
    nearest = [pk for _, pk in sorted(found, reverse=not going_back)[:size]]
    shown = list(Invoice.objects.filter(pk__in=nearest).select_related(*SHOWN_WITH).order_by("-issue_date", "-pk"))
    if not shown:
        return InvoicePage([])
    has_newer, has_older = (len(found) > size, True) if going_back else (bool(cursor), len(found) > size)
    newer, older = f"newer-{shown[0].uuid.hex}", f"older-{shown[-1].uuid.hex}"
    return InvoicePage(shown, newer if has_newer else "", older if has_older else "")


def _beyond(invoices: QuerySet[Invoice], cursor: str) -> QuerySet[Invoice]:
    parts = re.fullmatch("(newer|older)-([0-9a-f]{32})", cursor)
    edge = invoices.filter(uuid=parts[2]).values_list("issue_date", "pk").first() if parts else None
    if not (parts and edge):
        raise BadCursor
    day, pk = edge
    if parts[1] == "newer":
        return invoices.filter(Q(issue_date__gt=day) | Q(pk__gt=pk), issue_date__gte=day)
    return invoices.filter(Q(issue_date__lt=day) | Q(pk__lt=pk), issue_date__lte=day)


def in_chunks(invoices: QuerySet[Invoice]) -> Iterator[list[Invoice]]:
    """Oldest first. No query stays open while a slow client reads."""
    ids = list(invoices.order_by("issue_date", "pk").values_list("pk", flat=True))
    for first in range(0, len(ids), CHUNK):
        chunk = Invoice.objects.filter(pk__in=ids[first : first + CHUNK])
        yield list(chunk.select_related(*SHOWN_WITH).order_by("issue_date", "pk"))


def invoiced_months(parties: Sequence[int], sides: Sequence[str] = SIDES) -> list[date]:
    """Each month from the latest to the earliest in which a service period of their invoices ends."""
    issued = Invoice.objects.filter(status=Invoice.Status.ISSUED)
    ends = [
        Subquery(issued.filter(**{side: OuterRef("pk")}).order_by(order).values("last_day")[:1])
        for side in sides
        for order in ("last_day", "-last_day")
    ]
    days = [day for row in Party.objects.filter(pk__in=parties).values_list(*ends) for day in row if day]
    months = Period.of(min(days).replace(day=1), max(days)).by_month() if days else []
    return [month.start for month in reversed(months)]
