"""§§ 5, 6 and 9: provision and admission for a facility that books its capacity."""

from datetime import date
from decimal import Decimal

from billing.rating.gas.supply import cite
from billing.rating.lines import Line
from billing.rating.provision import increase_line
from billing.rating.vocabulary import Unit
from core.clock import Commodity
from core.periods import Period
from core.refusals import InvalidInput, NotEligible
from core.text import Text
from tariffs.book import TariffBook
from tariffs.book.bookings import Point
from tariffs.booking_terms import Network, PointKind
from tariffs.vocabulary import Component, ProvisionKind


def provision_line(
    point: Point,
    *,
    capacity: Decimal,
    provided: Decimal,
    interruptible: bool,
    level: int | None,
    day: date,
    book: TariffBook,
) -> Line:
    if capacity <= provided:
        raise InvalidInput(Text("Provision is due only on capacity above what is already paid for."))
    if point.network is Network.TRANSMISSION:
        level, kind = None, ProvisionKind.TRANSMISSION_INTERRUPTIBLE if interruptible else ProvisionKind.TRANSMISSION
    elif point.kind is not PointKind.STORAGE:
        raise NotEligible(Text("On the distribution network, only storage pays provision for booked capacity."))
    elif level is None:
        raise InvalidInput(Text("Provision on the distribution network depends on the level. Enter it."))
    else:
        kind = ProvisionKind.INTERRUPTIBLE_STORAGE if interruptible else ProvisionKind.FIRM
    rate = book.provision_rate(Commodity.GAS, None, level, kind, day)
    return increase_line(capacity, provided, Unit.KWH_PER_HOUR, rate, day)


def admission_line(point: Point, *, description: str, quantity: Decimal, price: Decimal, day: date) -> Line:
    name = Component.ADMISSION.label
    return Line(
        component=Component.ADMISSION,
        description=Text("{item}: {description}", item=name, description=description) if description else name,
        period=Period.day_of(day),
        quantity=quantity,
        unit=Unit.PIECE,
        rate=price,
        legal_basis=cite("5") if point.network is Network.TRANSMISSION else "§ 75 GWG 2011",
        working=Text("At cost."),
    )
