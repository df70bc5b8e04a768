"""Puts a whole bill together. Quotes and invoices both come from here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from billing.rating.devices import Device, DevicePricer
from billing.rating.gas.supply import GasSupply
from billing.rating.gas.utilisation import rate_gas
from billing.rating.lines import Line, Rated
from billing.rating.taxes import Levies, TaxStatus, VatTotal, vat_of, vat_totals
from core.clock import Commodity
from core.money import to_cents
from core.periods import Period
from core.text import Text
from tariffs.book import PriceList, TariffBook, Vat


@dataclass(frozen=True)
class Priced:
    rated: Rated
    #: Every line, levies included, with its VAT.
    taxed_lines: Sequence[tuple[Line, Vat]]
    vat_totals: Sequence[VatTotal]
    notices: Sequence[Text]

    @property
    def lines(self) -> list[Line]:
        return [line for line, _ in self.taxed_lines]

    @property
    def net(self) -> Decimal:
        return to_cents(sum(total.net for total in self.vat_totals))

    @property
    def vat(self) -> Decimal:
        return to_cents(sum(total.amount for total in self.vat_totals))

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat

    def with_notice(self, notice: Text) -> "Priced":
        return replace(self, notices=[*self.notices, notice])


def rate_supply(supply: GasSupply, devices: Iterable[Device], prices: PriceList, book: TariffBook) -> Rated:
    rated = rate_gas(supply, book)
    rated.lines += [line for device in devices for line in DevicePricer(device, prices, book).lines(supply.period)]
    return rated


def add_taxes(
    rated: Rated,
    *,
    commodity: Commodity,
    supplied: Period | None = None,
    one_offs: Iterable[Line] = (),
    status: TaxStatus,
    book: TariffBook,
) -> Priced:
    rated = replace(rated, lines=[*rated.lines, *one_offs])
    levies = Levies(commodity, rated, supplied, status, book)
    taxed = [(line, vat_of(line, status, book)) for line in (*rated.lines, *levies.lines())]
    return Priced(rated, taxed, vat_totals(taxed), list(levies.notices()))
