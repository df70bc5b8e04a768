"""Accounts with invoices of chosen amounts, issued by real runs."""

from decimal import Decimal

from billing.models import Invoice, Posting
from tests import factories as make


def make_account(**point):
    """A contract in an area without a usage levy, so that a charge comes to a round amount."""
    return make.make_household(point=make.make_point(area="tyrol", **point))[0]


def key_of(contract):
    return contract.metering_point.operator_id, contract.customer_id


def bill(contract, *euros, month=1):
    """An invoice for each gross amount, a month apart. Each is issued on the 5th of the next month of 2020."""
    for offset, gross in enumerate(euros):
        price = round(Decimal(gross) / Decimal("1.2"), 2)
        make.add_charge(contract, "gas-admission", f"2020-{month + offset:02}-05", price=price)
        make.issue_month(f"2020-{month + offset:02}")


def still_open():
    return list(Invoice.objects.order_by("pk").values_list("open_amount", flat=True))


def open_items():
    return list(Posting.objects.exclude(open_amount=0).order_by("pk").values_list("kind", "open_amount"))
