from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from billing.invoices.checks import load_limits
from billing.invoices.tax_status import TaxExceptions
from billing.models import BilledItem, Booking, ConnectionCharge, Hold, Invoice, Run, StorageFacility
from billing.models.invoices import CONTENT_OF_INVOICE
from billing.runs.sources import Chunk, Prepared, Source
from billing.sources.bookings.invoicing import ShipperInvoicer
from billing.sources.bookings.items import load_items
from core.grouping import grouped
from core.models import Installation, Party
from tariffs.models import Operator


class BookingSource(Source):
    """Its subjects are the parties who book capacity, run storage or are connected."""

    code = "booking"
    run_kind = Run.Kind.NETWORK_CHARGES
    bills_differences = True

    def subject_ids(self) -> Iterable[int]:
        return sorted(
            {
                *Booking.objects.order_by().values_list("shipper", flat=True).distinct(),
                *ConnectionCharge.objects.values_list("shipper", flat=True),
                *StorageFacility.objects.values_list("storage_operator", flat=True),
                # Someone whose last booking was deleted may still have a draft or a held case to clear.
                *Invoice.objects.filter(source=self.code, status=Invoice.Status.DRAFT).values_list(
                    "subject_id", flat=True
                ),
                *Hold.objects.filter(source=self.code).values_list("subject_id", flat=True),
            }
        )

    def builds_on(self, invoice: Invoice, other: Invoice) -> bool:
        return (invoice.issuer_id, invoice.period) == (other.issuer_id, other.period)

    def prepare(self, chunk: Chunk) -> dict[int, Prepared]:
        replayed = None
        if chunk.replay:
            replayed = {(each.subject_id, each.period, each.issuer_id) for each in chunk.replay.invoices}
        subjects = {key for key, _, _ in replayed} if replayed else self.subject_ids()
        ids = [key for key in subjects if chunk.first_id <= key <= chunk.last_id]
        shippers = Party.objects.filter(pk__in=ids).order_by("pk").select_for_update(no_key=True).in_bulk()
        book = chunk.load_book()
        items = grouped(load_items(chunk.ids, book), lambda item: item.shipper_id)
        billed: dict[str, dict[date, BilledItem]] = defaultdict(dict)
        claims = BilledItem.objects.filter(chunk.billed_elsewhere, invoice__recipient__in=ids)
        for claim in claims.select_related("invoice").defer(*CONTENT_OF_INVOICE).order_by("revision"):
            billed[claim.key][claim.month] = claim
        invoicer = ShipperInvoicer(
            book=book,
            operators=Operator.objects.in_bulk(),
            tax_exceptions=TaxExceptions(party_ids=ids),
            billed=billed,
            is_sample=Installation.is_demo(),
            limits=load_limits(),
            until=chunk.until,
            replayed=replayed,
        )
        return {key: invoicer.prepare(shipper, items[key]) for key, shipper in shippers.items()}
