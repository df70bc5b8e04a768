"""The price of one device or service: the ordinance's, or the operator's own below a ceiling."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from core.money import trimmed
from core.refusals import NotEligible
from core.text import Name, Text
from tariffs.book import Item, PriceList
from tariffs.vocabulary import Component, FeeCategory, FeePricing

COMPONENTS = {
    FeeCategory.MONTHLY_SERVICE: Component.SERVICE,
    FeeCategory.REMINDER: Component.SERVICE,
    FeeCategory.SERVICE: Component.SERVICE,
    FeeCategory.ADMISSION: Component.ADMISSION,
}


@dataclass(frozen=True)
class FeePrice:
    euros: Decimal
    legal_basis: str = field(compare=False)
    working: Text | None = field(default=None, compare=False)


def component_of(item: Item) -> Component:
    return COMPONENTS.get(item.category, Component.METERING)


def describe(item: Item, description: str) -> Text | Name:
    return Text("{item}: {description}", item=item.name, description=description) if description else item.name


def own_price(item: Item, prices: PriceList, day: date) -> Decimal | None:
    return prices[item.code].on(day) if item.code in prices else None


def within_ceiling(item: Item, ordained: FeePrice, prices: PriceList, day: date) -> FeePrice:
    """The operator's price if it has one. A list that breaks the ordinance is refused, so that it gets corrected."""
    own = own_price(item, prices, day)
    if own is None or own == ordained.euros:
        return ordained
    if item.pricing is FeePricing.FIXED or own > ordained.euros:
        reason = Text(
            "The operator's price of {own} EUR for “{item}” is not allowed on {day}: "
            "{basis} sets {ordained} EUR. Correct the price list.",
            own=trimmed(own, 2),
            item=item.name,
            day=day,
            basis=ordained.legal_basis,
            ordained=trimmed(ordained.euros, 2),
        )
        raise NotEligible(reason)
    working = Text("The operator's price; the ceiling is {ceiling} EUR.", ceiling=trimmed(ordained.euros, 2))
    return FeePrice(own, ordained.legal_basis, working)
