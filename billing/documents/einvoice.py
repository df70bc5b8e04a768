"""An invoice's lines and taxes in the terms that ebInterface and EN 16931 share."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from django.utils.translation import gettext as _

from billing.models import InvoiceLine
from billing.models.printed import Printed, PrintedVat
from billing.rating.vocabulary import Unit
from core.money import ZERO, to_cents, trimmed

#: UN/ECE Recommendation 20. A kWh/h is a kW.
UNIT_CODES = {Unit.KWH: "KWH", Unit.KWH_PER_HOUR: "KWT", Unit.KW: "KWT", Unit.STANDARD_M3: "NM3", Unit.PIECE: "H87"}
UNIT_WITHOUT_CODE = "C62"
#: ebInterface allows no more in a price.
PRICE_DECIMALS = 4
PRICE_BASES = (Decimal(1), Decimal(100), Decimal(1000), Decimal(1_000_000))


class Category(StrEnum):
    """UNTDID 5305."""

    STANDARD = "S"
    REVERSE_CHARGE = "AE"
    OUTSIDE_SCOPE = "O"
    EXEMPT = "E"


CATEGORIES = {"reverse-charge": Category.REVERSE_CHARGE, "not-taxable": Category.OUTSIDE_SCOPE}


@dataclass(frozen=True)
class Tax:
    category: Category
    percent: Decimal
    net: Decimal
    amount: Decimal
    reason: str
    positions: Sequence[int]


@dataclass(frozen=True)
class UnitPrice:
    """quantity × amount ÷ base is the line's amount. Only the quantity can be negative."""

    quantity: Decimal
    unit: str
    amount: Decimal
    base: Decimal


def price_of(line: InvoiceLine) -> UnitPrice:
    """Neither format knows a time share. A line that has one is priced for its whole quantity."""
    unit, rate = UNIT_CODES.get(Unit(line.unit), UNIT_WITHOUT_CODE), Decimal(line.rate)
    if to_cents(line.quantity * rate) == line.amount:
        for base in PRICE_BASES:
            if (price := abs(rate) * base) == round(price, PRICE_DECIMALS):
                return UnitPrice(trimmed(-line.quantity if rate < 0 else line.quantity), unit, trimmed(price, 2), base)
    quantity = trimmed(abs(line.quantity)) or Decimal(1)
    return UnitPrice(-quantity if line.amount < 0 else quantity, unit, abs(line.amount), quantity)


def line_particulars(line: InvoiceLine) -> list[tuple[str, str]]:
    """What the PDF shows of a line and the formats have no field for."""
    return [
        (_("Quantity"), line.quantity_text),
        (_("Rate"), line.rate_text),
        (_("Time share"), line.time_share),
    ]


def taxes_of(printed: Printed, *, en_16931: bool = False) -> list[Tax]:
    """One for each category and rate."""
    groups: dict[tuple[Category, Decimal], list[PrintedVat]] = defaultdict(list)
    for vat in printed.vat:
        category = Category.STANDARD if vat.percent else CATEGORIES.get(vat.treatment, Category.EXEMPT)
        groups[category if not en_16931 or _is_allowed(category, printed) else Category.EXEMPT, vat.percent].append(vat)
    return [
        Tax(
            category,
            trimmed(percent),
            to_cents(sum((vat.net for vat in group), ZERO)),
            to_cents(sum((vat.amount for vat in group), ZERO)),
            " ".join(vat.wording for vat in group).strip() or ("" if percent else _("No VAT is charged.")),
            [position for vat in group for position in vat.positions],
        )
        for (category, percent), group in groups.items()
    ]


def tax_of(line: InvoiceLine, taxes: Sequence[Tax]) -> Tax:
    at_its_rate = [tax for tax in taxes if tax.percent == line.vat_percent]
    return next((tax for tax in at_its_rate if line.position in tax.positions), at_its_rate[0])


def _is_allowed(category: Category, printed: Printed) -> bool:
    if category is Category.OUTSIDE_SCOPE:
        return len(printed.vat) == 1  # BR-O-11
    return category is not Category.REVERSE_CHARGE or bool(printed.recipient.vat_id)  # BR-AE-02
