from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from billing.bookings.invoicing import ShipperInvoicer
from billing.bookings.items import load_items
from billing.contracts.records import grouped
from billing.models import BilledItem, Booking, ConnectionCharge, Hold, Invoice, Run, StorageFacility
from billing.runs.sources import Chunk, Prepared, Source
from billing.tax_status import TaxExceptions
from core.models import Installation, Party
from core.periods import DAY
from tariffs.loading import load_book
from tariffs.models import Operator


class BookingSource(Source):
    """Its subjects are the parties who book capacity, run storage or are connected."""

    code = "booking"
    run_kind = Run.Kind.NETWORK_CHARGES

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

    def prepare(self, chunk: Chunk) -> dict[int, Prepared]:
        ids = [key for key in self.subject_ids() if chunk.first_id <= key <= chunk.last_id]
        shippers = Party.objects.filter(pk__in=ids).order_by("pk").select_for_update(no_key=True).in_bulk()
        book = load_book()
        items = grouped(load_items(chunk.ids, book), lambda item: item.shipper_id)
        billed: dict[str, dict[date, BilledItem]] = defaultdict(dict)
        claims = BilledItem.objects.filter(chunk.billed_elsewhere, invoice__recipient__in=ids)
        for claim in claims.select_related("invoice").defer("invoice__printed_data").order_by("revision"):
            billed[claim.key][claim.month] = claim
        invoicer = ShipperInvoicer(
            book=book,
            operators=Operator.objects.in_bulk(),
            tax_exceptions=TaxExceptions(party_ids=ids),
            billed=billed,
            is_sample=Installation.is_demo(),
            until=min(chunk.run.period.end, chunk.today + DAY),
        )
        return {key: invoicer.prepare(shipper, items[key]) for key, shipper in shippers.items()}
