"""§ 10(8) item 3: public fuelling stations pay a flat price and one energy rate."""

from decimal import Decimal

from billing.rating.gas.consumption import Consumption, conversion_table
from billing.rating.gas.supply import GasSupply, parameter
from billing.rating.lines import Line, Rated, TimeShare, euros
from billing.rating.vocabulary import Unit
from core.money import ZERO
from core.text import Text
from tariffs.book import TariffBook
from tariffs.vocabulary import Component, ParameterName


def rate_fuelling_station(supply: GasSupply, consumption: Consumption, book: TariffBook) -> Rated:
    supply.bands(book, supply.period.start, load_metered=True)  # refuses an area that has no gas tariff
    energy_rates = book.split(supply.period, lambda day: parameter(book, ParameterName.FUELLING_ENERGY_RATE, day))
    flat_prices = book.split(supply.period, lambda day: parameter(book, ParameterName.FUELLING_FLAT_PRICE, day))
    energy = [
        Line(
            component=Component.ENERGY,
            code="energy-fuelling-station",
            description=Text("Energy, fuelling station"),
            period=days,
            quantity=consumption.energy(days),
            unit=Unit.KWH,
            rate=euros(rate.value),
            legal_basis=rate.legal_basis,
        )
        for days, rate in energy_rates
    ]
    flat = [
        Line(
            component=Component.FLAT,
            code="flat-fuelling-station",
            description=Text("Flat price, fuelling station"),
            period=days,
            quantity=Decimal(1),
            unit=Unit.PIECE,
            rate=price.value,
            share=TimeShare.years(days),
            legal_basis=price.legal_basis,
        )
        for days, price in flat_prices
    ]
    conversions = consumption.conversions([days for days, _ in energy_rates])
    total = sum((line.quantity for line in energy), ZERO)
    return Rated([*energy, *flat], [conversion_table(conversions)], total, conversions=conversions)
