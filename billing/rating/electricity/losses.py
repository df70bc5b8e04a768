"""§§ 6 and 9: losses on all energy drawn, and losses and system services for larger plants that inject."""

from collections.abc import Callable, Iterator
from datetime import date

from billing.rating.electricity.supply import ElectricitySupply, parameter
from billing.rating.lines import Line, euros
from billing.rating.vocabulary import Unit
from core.refusals import InvalidInput
from core.text import Text
from tariffs.book import TariffBook
from tariffs.book.figures import Figure
from tariffs.vocabulary import Component, ParameterName


def loss_lines(supply: ElectricitySupply, book: TariffBook) -> Iterator[Line]:
    return _lines(
        supply, book, Component.LOSSES, lambda day: book.electricity.loss_rate(supply.area, supply.level, day)
    )


def injection_lines(supply: ElectricitySupply, book: TariffBook) -> Iterator[Line]:
    def is_liable(day: date) -> bool:
        if (capacity := supply.terms_on(day).contracted_capacity) is None:
            raise InvalidInput(Text("Injection is priced by the plant's connected capacity. Enter it."))
        return capacity > parameter(book, ParameterName.INJECTION_THRESHOLD, day).value

    def losses(day: date) -> Figure | None:
        return book.electricity.loss_rate(supply.area, supply.level, day, injection=True) if is_liable(day) else None

    def services(day: date) -> Figure | None:
        return book.electricity.system_services_rate(supply.area, day) if is_liable(day) else None

    yield from _lines(supply, book, Component.LOSSES, losses)
    yield from _lines(supply, book, Component.SYSTEM_SERVICES, services)


def _lines(
    supply: ElectricitySupply, book: TariffBook, component: Component, rate_on: Callable[[date], Figure | None]
) -> Iterator[Line]:
    for part, rate in supply.split(book, supply.period, rate_on):
        if rate:
            yield Line(
                component=component,
                description=component.label,
                period=part,
                quantity=supply.energy(part),
                unit=Unit.KWH,
                rate=euros(rate.value),
                legal_basis=rate.legal_basis,
            )
