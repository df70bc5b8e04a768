"""Gas § 15 and electricity § 10: the monthly metering charge, prorated by days."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import permutations

from billing.rating.fees import FeePrice, component_of, describe, within_ceiling
from billing.rating.lines import Line, TimeShare, percent_of
from billing.rating.vocabulary import Unit
from core.clock import Commodity
from core.money import ZERO, trimmed
from core.periods import Period, add_months
from core.refusals import InvalidInput, NotEligible
from core.text import Text
from tariffs.book import Item, PriceList, TariffBook
from tariffs.book.figures import Figure
from tariffs.vocabulary import MONTHLY_FEES, FeeCategory, FeePricing, ParameterName


@dataclass(frozen=True, kw_only=True)
class Device:
    """A meter, a piece of equipment or a monthly service, for the days that it is in place."""

    item: Item
    period: Period
    quantity: int = 1
    description: str = ""
    value: Decimal | None = None
    in_service_since: date | None = None
    provided_by_customer: bool = False
    exempt_from_recalibration: bool = False
    last_checked_on: date | None = None
    read_remotely: bool = False

    @property
    def ages_from(self) -> date | None:
        """The day from which its age counts, if age can lower its price."""
        if self.item.commodity is not Commodity.GAS:
            return None
        if self.item.category is FeeCategory.LOAD_METER:
            return self.in_service_since
        if self.item.category is FeeCategory.METER and self.exempt_from_recalibration:
            return self.in_service_since
        return None


def metering_lines(
    meters: Sequence[Sequence[Device]], period: Period, prices: PriceList, book: TariffBook
) -> Iterator[Line]:
    _refuse_reactive_power([device for devices in meters for device in devices], period)
    for devices in meters:
        own = [
            device for device in devices if device.item.category is FeeCategory.OWN_DEVICE and device.period & period
        ]
        reduced = next((device for device in devices if device.item.category is FeeCategory.METER), None)
        if own and reduced is None:
            raise InvalidInput(Text("“{item}” reduces a meter's price. Enter the meter's type.", item=own[0].item.name))
        for device in devices:
            if device.item.category is not FeeCategory.OWN_DEVICE:
                yield from DevicePricer(device, prices, book, own if device is reduced else ()).lines(period)


def _refuse_reactive_power(devices: Sequence[Device], period: Period) -> None:
    for reactive, other in permutations(devices, 2):
        is_banned = reactive.item.category is FeeCategory.REACTIVE_METER and other.item.includes_reactive_power
        if is_banned and reactive.period & other.period & period:
            reason = Text(
                "“{other}” includes reactive power, so “{item}” cannot be billed too. Remove it.",
                other=other.item.name,
                item=reactive.item.name,
            )
            raise NotEligible(reason)


@dataclass(frozen=True)
class DevicePricer:
    device: Device
    prices: PriceList
    book: TariffBook
    #: What the customer provides for this meter, each of which lowers its ceiling.
    own_devices: Sequence[Device] = ()

    def lines(self, period: Period) -> Iterator[Line]:
        device, item = self.device, self.device.item
        if item.category not in MONTHLY_FEES:
            raise InvalidInput(Text("“{item}” is a one-off service, not equipment.", item=item.name))
        if not (days := period & device.period):
            return
        if device.provided_by_customer and item.commodity is Commodity.ELECTRICITY:
            raise InvalidInput(
                Text("“{item}”: name what the customer provides as equipment of its own.", item=item.name)
            )
        if device.provided_by_customer:
            return
        for part, price in self.book.split(days, self._price_on, self._own_edges(days)):
            if price:
                yield Line(
                    component=component_of(item),
                    code=item.code,
                    description=describe(item, device.description),
                    period=part,
                    quantity=Decimal(device.quantity),
                    unit=Unit.PIECE,
                    rate=price.euros,
                    share=TimeShare.months(part),
                    legal_basis=price.legal_basis,
                    working=price.working,
                    vat_treatment=item.vat_treatment,
                )

    def _own_edges(self, days: Period) -> Iterator[date]:
        if own := self.prices.get(self.device.item.code):
            yield from (day for part, _ in own.entries for day in (part.start, part.end))
        yield from (day for each in self.own_devices for day in (each.period.start, each.period.end))
        for since in filter(None, (self.device.ages_from, self.device.last_checked_on)):
            yield from (add_months(since, 12 * (year.start.year - since.year)) for year in days.by_year())

    def _price_on(self, day: date) -> FeePrice | None:
        item, fee = self.device.item, self.book.fee(self.device.item, day)
        remote_reading = item.category is FeeCategory.READING and self.device.read_remotely
        if remote_reading and not self._parameter(ParameterName.REMOTE_READING_FEE, day).value:
            return None
        if fee.value is None:
            ceiling = self._share_of_value(ParameterName.UNLISTED_DEVICE_SHARE, day)
        else:
            ceiling = FeePrice(fee.value, fee.legal_basis)
        price = within_ceiling(item, ceiling, self.prices, day)
        lowered = self._aged_ceiling(ceiling, day) or self._reduced_ceiling(ceiling, day)
        return lowered if lowered and lowered.euros < price.euros else price

    def _reduced_ceiling(self, ceiling: FeePrice, day: date) -> FeePrice | None:
        fees = [(own, self.book.fee(own.item, day)) for own in self.own_devices if day in own.period]
        if not fees:
            return None
        reduction = sum(((fee.value or ZERO) * own.quantity for own, fee in fees), ZERO)
        working = Text(
            "The ceiling of {ceiling} EUR, less {reduction} EUR. {devices}.",
            ceiling=trimmed(ceiling.euros, 2),
            reduction=trimmed(reduction, 2),
            devices=[own.item.name for own, _ in fees],
        )
        return FeePrice(
            max(ceiling.euros - reduction, ZERO), f"{ceiling.legal_basis}; {fees[0][1].legal_basis}", working
        )

    def _aged_ceiling(self, ceiling: FeePrice, day: date) -> FeePrice | None:
        device, since = self.device, self.device.ages_from
        if since is None:
            return None
        is_meter = device.item.category is FeeCategory.METER
        if is_meter and device.last_checked_on and since < device.last_checked_on <= day:
            since = device.last_checked_on
        years = int(self._parameter(ParameterName.AGED_DEVICE_YEARS, day).value)
        if day < add_months(since, 12 * years):
            return None
        if is_meter:
            aged = self._share_of_value(ParameterName.UNCHECKED_METER_SHARE, day)
            working = Text("Not checked for {years} years. {working}", years=years, working=aged.working)
            return FeePrice(aged.euros, aged.legal_basis, working)
        if device.item.pricing is FeePricing.SHARE_OF_VALUE:
            aged = self._share_of_value(ParameterName.AGED_DEVICE_SHARE, day)
        else:
            share = self._parameter(ParameterName.AGED_CEILING_SHARE, day)
            aged = _share(share, ceiling.euros, Text("the ceiling"))
        working = Text("Not renewed for {years} years. {working}", years=years, working=aged.working)
        return FeePrice(aged.euros, aged.legal_basis, working)

    def _share_of_value(self, name: ParameterName, day: date) -> FeePrice:
        share = self._parameter(name, day)
        if self.device.value is None:
            reason = Text(
                "“{item}” is priced by its value on {day} ({basis}). Enter the device's value.",
                item=self.device.item.name,
                day=day,
                basis=share.legal_basis,
            )
            raise InvalidInput(reason)
        return _share(share, self.device.value, Text("the device's value"))

    def _parameter(self, name: ParameterName, day: date) -> Figure:
        return self.book.parameter(self.device.item.commodity, name, day)


def _share(share: Figure, base: Decimal, what: Text) -> FeePrice:
    working = Text("{percent} % of {what}, {base} EUR.", percent=trimmed(share.value), what=what, base=trimmed(base, 2))
    return FeePrice(percent_of(share.value, base), share.legal_basis, working)
