"""Stores bookings and what goes with them, validated as a clerk's entries are."""

from datetime import UTC, datetime
from decimal import Decimal

from billing.models import Booking, ConnectionCharge, Outage
from core.clock import HOUR, VIENNA
from tariffs.models import NetworkPoint
from tests import factories as make


def saved(row, **changes):
    for name, value in changes.items():
        setattr(row, name, value)
    row.full_clean()
    row.save()
    return row


def point(code):
    return NetworkPoint.objects.get(code=code)


def time(text):
    return datetime.fromisoformat(text).replace(tzinfo=VIENNA).astimezone(UTC)


def add_outage(booking, kind, start, hours, capacity=600_000, announced_on=None):
    times = {"start": time(start), "end": time(start) + HOUR * hours, "announced_on": make.day(announced_on)}
    return saved(Outage(booking=booking, kind=kind, capacity=Decimal(capacity), **times))


class Shipper:
    """A network user and the operator that it deals with."""

    def __init__(self):
        self.party, self.operator = make.make_customer(), make.make_operator()

    def book(self, at="baumgarten", direction="entry", product="year", first_day="2021-06-01", paired=None, **fields):
        """The capacities make the sums easy: 1,200,000 / 12 months, 365,000 / 365 days and 876,000 / 8760 hours."""
        capacity = {"year": 1_200_000, "within-day": 876_000}.get(product, 365_000)
        row = Booking(
            shipper=self.party,
            operator=self.operator,
            reference=f"B{next(make.serials):04}",
            point=point(at),
            paired_point=paired and point(paired),
            direction=direction,
            product=product,
            first_day=first_day,
            capacity=capacity,
        )
        return saved(row, **fields)

    def connect(self, kind, day, at="storage-mab", **fields):
        row = ConnectionCharge(shipper=self.party, operator=self.operator, point=point(at), kind=kind, day=day)
        return saved(row, **fields)
