"""Annexes 1 and 2: refunds for interruptions, and reductions for maintenance restrictions.

"Lost" is the sum of the lost kWh/h over the hours. Read literally, the annexes would count the hours twice.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import partial

from billing.rating.bookings.booking import Booking, Outage
from billing.rating.bookings.products import DAYS_A_YEAR, booked_hours, price_on
from billing.rating.gas.supply import cite, parameter
from billing.rating.lines import Line, TimeShare, within_limit
from billing.rating.vocabulary import Per, Unit
from core.clock import HOUR, Commodity
from core.money import ZERO, trimmed
from core.periods import Period
from core.refusals import InvalidInput
from core.text import Text
from tariffs.book import TariffBook
from tariffs.booking_terms import CapacityQuality, Network, OutageKind, PointKind, Product
from tariffs.vocabulary import Component, ParameterName

GAS = Commodity.GAS
GAS_YEAR_BEGINS = 10


@dataclass(frozen=True)
class Refunds:
    booking: Booking
    #: The booking's days in one calendar month.
    month: Period
    #: What they cost, premium not counted.
    charge: Decimal
    book: TariffBook

    def lines(self) -> Iterator[Line]:
        self._check_outages()
        return within_limit((*self._interruptions(), *self._restrictions()), self.charge)

    def notices(self) -> Iterator[Text]:
        interruptions = self._outages(OutageKind.INTERRUPTION)
        if interruptions and any(_lost(interruptions, part) for part in self.month.without(self._refundable_days())):
            yield Text("Interruptions are refunded only for interruptible capacity that has no discount instead.")
        if self._outages(OutageKind.RESTRICTION) and self.booking.point.network is not Network.TRANSMISSION:
            yield Text("Restrictions reduce the charge only on the transmission network.")

    def _outages(self, kind: OutageKind) -> list[Outage]:
        return [outage for outage in self.booking.outages if outage.kind is kind and outage.hours_in(self.month)]

    def _check_outages(self) -> None:
        lost: dict[datetime, Decimal] = Counter()  # type: ignore[assignment]
        for outage in self.booking.outages:
            for hour in outage.hours_in(self.month):
                lost[hour] += outage.capacity
        first_booked = GAS.day_start(self.month.end) - HOUR * booked_hours(self.booking, self.month)
        for hour, capacity in sorted(lost.items()):
            if capacity > self.booking.capacity or hour < first_booked:
                raise InvalidInput(Text("At {time}, more capacity is lost than was booked. Correct it.", time=hour))

    def _refundable_days(self) -> list[Period]:
        if self.booking.quality is not CapacityQuality.INTERRUPTIBLE:
            return []
        parts = self.book.split(self.month, lambda day: bool(price_on(self.booking, self.book, day).discount))
        return [part for part, is_discounted in parts if not is_discounted]

    def _interruptions(self) -> Iterator[Line]:
        if not (outages := self._outages(OutageKind.INTERRUPTION)):
            return
        formula_on = partial(parameter, self.book, ParameterName.REFUND_BY_DAY)
        for part, by_day in (each for days in self._refundable_days() for each in self.book.split(days, formula_on)):
            if by_day.value:
                days = ((day, _lost(outages, Period.day_of(day))) for day in part.each_day())
                yield from (self._day_refund(day, lost) for day, lost in days if lost)
            elif lost := _lost(outages, part):
                yield self._month_share(
                    "refund-interruption",
                    Text("Refund for interruptions"),
                    lost,
                    self._refund_factor(),
                    by_day.legal_basis,
                )

    def _refund_factor(self) -> Decimal:
        least = parameter(self.book, ParameterName.LEAST_REFUND_FACTOR, self.month.start)
        if self.booking.refund_factor < least.value:
            reason = Text(
                "The refund factor must be at least {least} ({basis}).",
                least=trimmed(least.value),
                basis=least.legal_basis,
            )
            raise InvalidInput(reason)
        return self.booking.refund_factor

    def _month_share(self, code: str, description: Text, lost: Decimal, factor: Decimal, legal_basis: str) -> Line:
        hours, capacity = GAS.intervals_in(Period.month_of(self.month.start)), self.booking.capacity
        return Line(
            component=Component.REDUCTION,
            code=code,
            description=description,
            period=self.month,
            quantity=-self.charge,
            unit=Unit.EUR,
            rate=factor,
            share=TimeShare(ratio=(lost, hours * capacity)),
            legal_basis=legal_basis,
            working=Text(
                "The month's charge × factor {factor} × {lost} kWh lost / ({hours} hours × {capacity} kWh/h).",
                factor=trimmed(factor),
                lost=trimmed(lost),
                hours=hours,
                capacity=trimmed(capacity),
            ),
        )

    def _day_refund(self, day: date, lost: Decimal) -> Line:
        booking, hours = self.booking, GAS.intervals_in(Period.day_of(day))
        is_storage = booking.point.kind is PointKind.STORAGE
        # Storage has no daily product, so it takes the day's share of the yearly rate.
        product = Product.YEAR if is_storage else Product.DAY
        price = price_on(replace(booking, product=product, is_implicit=False), self.book, day)
        factor = parameter(
            self.book, ParameterName.STORAGE_REFUND_FACTOR if is_storage else ParameterName.REFUND_FACTOR, day
        )
        return Line(
            component=Component.REDUCTION,
            code="refund-interruption",
            description=Text("Refund for interruptions"),
            period=Period.day_of(day),
            quantity=-booking.capacity,
            unit=Unit.KWH_PER_HOUR,
            rate=price.rate * factor.value,
            share=TimeShare(((1, DAYS_A_YEAR),), Per.YEAR, ratio=(lost, hours * booking.capacity)),
            legal_basis=factor.legal_basis,
            working=Text(
                "The day's price ({rate} EUR / 365) × factor {factor} × {lost} kWh lost / {hours} hours.",
                rate=trimmed(price.rate, 2),
                factor=trimmed(factor.value),
                lost=trimmed(lost),
                hours=hours,
            ),
        )

    def _restrictions(self) -> Iterator[Line]:
        outages = self._outages(OutageKind.RESTRICTION)
        if not outages or self.booking.point.network is not Network.TRANSMISSION:
            return
        notice = parameter(self.book, ParameterName.RESTRICTION_NOTICE, self.month.start)
        in_time = [
            outage
            for outage in outages
            if outage.announced_on and (GAS.day_of(outage.start) - outage.announced_on).days >= notice.value
        ]
        if lost := _lost([outage for outage in outages if outage not in in_time], self.month):
            description = Text("Restriction with less than {days} days' notice", days=int(notice.value))
            yield self._month_share("refund-short-notice", description, lost, Decimal(1), self._annex_2())
        if in_time and parameter(self.book, ParameterName.LONG_RESTRICTIONS_COUNT, self.month.start).value:
            limit = int(parameter(self.book, ParameterName.RESTRICTION_HOURS, self.month.start).value)
            beyond = self._hours_beyond(limit)
            counted = (each.capacity * len(beyond.intersection(each.hours_in(self.month))) for each in in_time)
            if lost := sum(counted, ZERO):
                description = Text("Restrictions beyond {hours} hours in the gas year", hours=limit)
                yield self._month_share("refund-long-restriction", description, lost, Decimal(1), self._annex_2())

    def _hours_beyond(self, limit: int) -> set[datetime]:
        start = self.month.start
        gas_year = GAS.day_start(date(start.year - (start.month < GAS_YEAR_BEGINS), GAS_YEAR_BEGINS, 1))
        own = (
            hour for outage in self.booking.outages if outage.kind is OutageKind.RESTRICTION for hour in outage.hours()
        )
        return set(sorted(hour for hour in {*self.booking.restricted_hours, *own} if hour >= gas_year)[limit:])

    def _annex_2(self) -> str:
        return cite("4 Abs. 5, Anlage 2" if self.booking.point.kind is PointKind.STORAGE else "3 Abs. 10, Anlage 2")


def _lost(outages: Sequence[Outage], period: Period) -> Decimal:
    return sum((outage.capacity * len(outage.hours_in(period)) for outage in outages), ZERO)
