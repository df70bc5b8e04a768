"""A booking's charges and refunds, month by month."""

from billing.rating.bookings.booking import Booking
from billing.rating.bookings.products import booked_hours, charge_lines, check_product
from billing.rating.bookings.refunds import Refunds
from billing.rating.lines import Rated
from core.money import ZERO
from core.periods import Period
from tariffs.book import TariffBook
from tariffs.vocabulary import Component


def rate_booking(booking: Booking, period: Period, book: TariffBook) -> Rated:
    """For the booking's days in `period`."""
    check_product(booking)
    booked_hours(booking, period)  # month by month, two days around a month's end would pass as one
    rated = Rated()
    for month in period.by_month():
        charges = list(charge_lines(booking, month, book))
        charge = sum((line.amount for line in charges if line.component is Component.CAPACITY), ZERO)
        refunds = Refunds(booking, month, charge, book)
        rated.lines += (*charges, *refunds.lines())
        rated.notices += (notice for notice in refunds.notices() if notice not in rated.notices)
    return rated
