"""Turns stored drafts into issued invoices."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

from django.utils import timezone

from billing.invoices.flags import close_settled_flags
from billing.models import Invoice, NumberSeries
from billing.outbox.emails import announce_issued
from core.db.bulk import update_rows
from core.grouping import grouped
from tariffs.models import Operator

ISSUE_FIELDS = ("status", "issue_date", "issued_at", "number_year", "sequence", "number", "due_date")


def give_numbers(drafts: Sequence[Invoice], today: date) -> None:
    """The issuers' series stay locked until the transaction ends. Follow with `store_issued`."""
    by_issuer, now = grouped(drafts, lambda draft: draft.issuer_id), timezone.now()
    issuers = Operator.objects.in_bulk(by_issuer)
    announce_issued(drafts)
    close_settled_flags(drafts)
    all_series = _locked_series(issuers.values(), today.year)
    for series in all_series:
        usual_due_date = today + timedelta(days=issuers[series.issuer_id].payment_days)
        for invoice in by_issuer[series.issuer_id]:
            series.last_number = invoice.sequence = series.next_number
            invoice.number_year, invoice.number = today.year, series.spell(invoice.sequence)
            invoice.status, invoice.issue_date, invoice.issued_at = Invoice.Status.ISSUED, today, now
            invoice.due_date = invoice.due_date or usual_due_date
    update_rows(all_series, ["last_number"])


def store_issued(invoices: Sequence[Invoice]) -> None:
    """From here on they are frozen."""
    update_rows(invoices, [*ISSUE_FIELDS, "open_amount", "payment_data"])


def _locked_series(issuers: Collection[Operator], year: int) -> list[NumberSeries]:
    # One locking order for all workers, so that they cannot deadlock.
    locked = NumberSeries.objects.filter(issuer__in=issuers, year=year).select_for_update().order_by("issuer_id")
    known = set(NumberSeries.objects.filter(issuer__in=issuers, year=year).values_list("issuer", flat=True))
    if new := sorted((issuer for issuer in issuers if issuer.pk not in known), key=lambda issuer: issuer.pk):
        NumberSeries.objects.bulk_create([_new_series(issuer, year) for issuer in new], ignore_conflicts=True)
    return list(locked)


def _new_series(issuer: Operator, year: int) -> NumberSeries:
    series = NumberSeries(issuer=issuer, year=year)
    if earlier := NumberSeries.objects.filter(issuer=issuer, year__lt=year).select_for_update().first():
        series.pattern, series.first_number = earlier.pattern, 1 if earlier.names_year else earlier.next_number
    elif issuer.invoice_prefix:
        series.pattern = f"{issuer.invoice_prefix}-{series.pattern}"
    return series
