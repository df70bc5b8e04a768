"""§ 9: the provision charge, once for each kWh/h that is contracted for the first time."""

from collections.abc import Iterator

from billing.rating.gas.supply import GasSupply
from billing.rating.lines import Line
from billing.rating.vocabulary import Unit
from core.clock import Commodity
from core.money import trimmed
from core.periods import Period
from core.text import Text
from tariffs.book import TariffBook
from tariffs.vocabulary import Component, ProvisionKind, Tariff


def provision_lines(supply: GasSupply, book: TariffBook) -> Iterator[Line]:
    provided = supply.provided_capacity
    for days, terms in supply.terms.entries:
        capacity = terms.contracted_capacity
        if capacity is None:
            continue
        if provided is not None and capacity > provided and days.start in supply.period:
            flat = terms.tariff is Tariff.NON_LOAD_METERED or (
                terms.tariff is Tariff.FUELLING_STATION and not supply.series
            )
            kind = ProvisionKind.NON_LOAD_METERED if flat else ProvisionKind.FIRM
            rate = book.provision_rate(Commodity.GAS, supply.area, supply.level, kind, days.start)
            yield Line(
                component=Component.PROVISION,
                description=Text("Provision charge"),
                period=Period.day_of(days.start),
                quantity=capacity - provided,
                unit=Unit.KWH_PER_HOUR,
                rate=rate.value,
                legal_basis=rate.legal_basis,
                working=Text(
                    "Contracted {capacity} kWh/h, less {provided} kWh/h already paid for.",
                    capacity=trimmed(capacity),
                    provided=trimmed(provided),
                ),
            )
        provided = max(capacity, provided or capacity)
