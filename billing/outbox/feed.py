"""Puts issued invoices into an order in which a partner can poll for them and miss none.

Neither ids nor times give one, since an invoice can commit after others that are newer. An issuer's numbers do: its
series moves in the issuing transaction, so each invoice up to its last number has committed.
"""

from dataclasses import dataclass
from uuid import UUID

from django.db import transaction
from django.db.models import Q

from billing.access.invoice_pages import SHOWN_WITH
from billing.access.visibility import SIDES
from billing.models import FeedEntry, FeedProgress, Invoice, NumberSeries
from core.refusals import InvalidInput
from core.text import Text

#: What one poll takes in at most, so that the first after a large run stays short.
MOST_AT_ONCE = 10_000


@dataclass(frozen=True)
class FeedPage:
    invoices: list[Invoice]
    has_more: bool


def poll(party_id: int, *, after: UUID | None, size: int) -> FeedPage:
    """The party's invoices that follow the invoice `after`, or its first ones."""
    is_behind = catch_up()
    later = FeedEntry.objects.filter(pk__gt=_position(party_id, after)).order_by("pk").values_list("pk", "invoice")
    found = sorted({entry for side in SIDES for entry in later.filter(**{side: party_id})[: size + 1]})
    ids = [invoice_id for _, invoice_id in found[:size]]
    invoices = Invoice.objects.select_related(*SHOWN_WITH).in_bulk(ids)
    return FeedPage([invoices[pk] for pk in ids], has_more=is_behind or len(found) > size)


def catch_up() -> bool:
    """Returns whether invoices are still waiting."""
    if not _waiting(FeedProgress.objects.first() or FeedProgress()):
        return False  # the usual case, which takes no lock
    with transaction.atomic():
        progress, _ = FeedProgress.objects.select_for_update().get_or_create(pk=1)
        room = MOST_AT_ONCE
        for series, done in _waiting(progress):
            last = min(series.next_number - 1, done + room)
            new = Invoice.objects.filter(issuer=series.issuer_id, number_year=series.year, sequence__gt=done)
            FeedEntry.objects.bulk_create(
                FeedEntry(invoice_id=pk, issuer_id=series.issuer_id, recipient_id=recipient)
                for pk, recipient in new.filter(sequence__lte=last).order_by("sequence").values_list("pk", "recipient")
            )
            progress.sequences[_key(series)], room = last, room - (last - done)
        progress.save()
    return room == 0


def _waiting(progress: FeedProgress) -> list[tuple[NumberSeries, int]]:
    """Each series that is ahead of the feed, with the last sequence number taken in."""
    all_series = (
        (each, progress.sequences.get(_key(each), each.first_number - 1))
        for each in NumberSeries.objects.order_by("year", "pk")
    )
    return [(series, done) for series, done in all_series if series.next_number - 1 > done]


def _key(series: NumberSeries) -> str:
    return f"{series.issuer_id}/{series.year}"


def _position(party_id: int, after: UUID | None) -> int:
    if after is None:
        return 0
    if entry := FeedEntry.objects.filter(Q(issuer=party_id) | Q(recipient=party_id), invoice__uuid=after).first():
        return entry.pk
    raise InvalidInput(Text("“after” is not an invoice from your feed. Use the value that the last answer gave."))
