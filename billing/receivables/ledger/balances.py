"""Reads the ledger: what is open now, or was on any past day."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import DecimalField, F, OuterRef, Q, QuerySet, Subquery, Sum, Value
from django.db.models.functions import Coalesce, Round

from billing.models import Clearing, Posting
from billing.models.ledger import OPEN, AccountKey
from core.money import ZERO, to_cents

EUROS: Any = DecimalField(max_digits=15, decimal_places=2)


def open_items(postings: QuerySet[Posting], day: date | None = None) -> QuerySet[Any]:
    """Those that were open at the end of the day, or are now, each with that amount as `left`."""
    if day is None:
        return postings.filter(OPEN).annotate(left=F("open_amount"))
    # SQLite adds in floating point, so a settled item would miss zero.
    left = Round(F("open_amount") + _cleared_after(day, "debit") - _cleared_after(day, "credit"), 2, output_field=EUROS)
    return postings.filter(OPEN | Q(last_moved_on__gt=day), day__lte=day).annotate(left=left).exclude(left=0)


def balance(postings: QuerySet[Posting], day: date | None = None) -> Decimal:
    """Positive if the payer owes it."""
    counted = postings.filter(day__lte=day) if day else postings
    return to_cents(counted.aggregate(sum=Sum("amount", default=ZERO))["sum"])


def open_by_account(postings: QuerySet[Posting]) -> dict[AccountKey, Decimal]:
    rows = postings.order_by().values_list("operator", "payer").annotate(Sum("open_amount"))
    return {(operator, payer): to_cents(amount) for operator, payer, amount in rows}


def _cleared_after(day: date, side: str) -> Coalesce:
    later = Clearing.objects.filter(**{side: OuterRef("pk")}, day__gt=day).order_by().values(side)
    return Coalesce(Subquery(later.annotate(sum=Sum("amount")).values("sum")), Value(ZERO), output_field=EUROS)
