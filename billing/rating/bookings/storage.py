"""§§ 4(6)–(11) and 12(4)–(5): cross-border use of a storage facility, and how two operators share its revenue."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

import numpy as np
from numpy.typing import NDArray

from billing.rating.gas.supply import cite
from billing.rating.lines import Line, Rated, WorkingTable, euros
from billing.rating.vocabulary import Unit
from core.clock import Commodity
from core.money import ZERO, allocate, to_quantity, trimmed
from core.periods import Period
from core.series import Series
from core.text import Text
from tariffs.book import TariffBook
from tariffs.book.bookings import Point
from tariffs.booking_terms import FlowDirection, Network
from tariffs.vocabulary import Component

DESCRIPTIONS = {
    FlowDirection.EXIT: Text("Cross-border use, out of the market area"),
    FlowDirection.ENTRY: Text("Cross-border use, into the market area"),
}


@dataclass(frozen=True)
class Account:
    """A customer's or balance group's hours. Nominations are by the network that they come from or go to."""

    name: str
    nominated_in: Mapping[Network, Series]
    nominated_out: Mapping[Network, Series]
    actual_change: Series

    @property
    def positions(self) -> NDArray[np.int64]:
        stored, withdrawn = (
            sum(each.micro_kwh for each in side.values()) for side in (self.nominated_in, self.nominated_out)
        )
        return self.actual_change.micro_kwh - (stored - withdrawn)

    def daily_use(self, direction: FlowDirection, period: Period) -> list[Decimal]:
        """Each gas day's lowest negative position (exit) or highest positive one (entry), without its sign."""
        signed = -self.positions if direction is FlowDirection.EXIT else self.positions
        return Series(Commodity.GAS, self.actual_change.period, np.maximum(signed, 0)).during(period).daily_peaks()

    def keys(self, direction: FlowDirection, month: Period) -> dict[Network, Decimal]:
        """Exit revenue goes by what left the facility into each network, entry revenue by what came from each."""
        nominated = self.nominated_out if direction is FlowDirection.EXIT else self.nominated_in
        return {network: series.during(month).total_kwh for network, series in nominated.items()}


def rate_cross_border(
    point: Point, accounts: Sequence[Account], period: Period, book: TariffBook, *, share_of: Network | None = None
) -> Rated:
    """With `share_of`, only what falls to that network's operator."""
    book.require_cover(Commodity.GAS, period)
    rated = Rated()
    for month in period.by_month():
        rated.lines += (
            line for direction in DESCRIPTIONS for line in _lines(point, accounts, direction, month, book, share_of)
        )
        rated.tables += _tables(accounts, month)
    return rated


def _lines(
    point: Point,
    accounts: Sequence[Account],
    direction: FlowDirection,
    month: Period,
    book: TariffBook,
    share_of: Network | None,
) -> Iterator[Line]:
    if not any(any(account.daily_use(direction, month)) for account in accounts):
        return
    for part, rate in book.split(month, partial(book.bookings.cross_border_rate, point, direction)):
        shares = [
            _shares(account, accounts, direction, part, month, split=share_of is not None) for account in accounts
        ]
        whole = sum((used for share in shares for used in share.values()), ZERO)
        working = Text("Each account's largest hourly position of each gas day, added up.")
        if share_of:
            working = Text(
                "{working} Of {whole} in all, this is the share of the {network}.",
                working=working,
                whole=trimmed(whole),
                network=share_of,
            )
        if quantity := sum((share[share_of] for share in shares), ZERO):
            yield Line(
                component=Component.CROSS_BORDER,
                code=f"cross-border-{direction}",
                description=DESCRIPTIONS[direction],
                period=part,
                quantity=quantity,
                unit=Unit.KWH_PER_HOUR_DAYS,
                rate=euros(rate.value),
                legal_basis=rate.legal_basis,
                working=working,
            )


def _shares(
    account: Account, accounts: Sequence[Account], direction: FlowDirection, part: Period, month: Period, *, split: bool
) -> dict[Network | None, Decimal]:
    used = to_quantity(sum(account.daily_use(direction, part), ZERO))
    if not split:
        return {None: used}
    keys = account.keys(direction, month)
    if not any(keys.values()):  # an account that nominated nothing follows the facility as a whole
        keys = {network: sum((each.keys(direction, month)[network] for each in accounts), ZERO) for network in keys}
    if not any(keys.values()):
        keys = {
            network: sum((each.keys(side, month)[network] for each in accounts for side in FlowDirection), ZERO)
            for network in keys
        }
    if not any(keys.values()):  # the ordinance has no key for a month without nominations
        keys = dict.fromkeys(keys, Decimal(1))
    return dict(zip(keys, allocate(used, list(keys.values()), 3) if used else [ZERO] * len(keys), strict=True))


def _tables(accounts: Sequence[Account], month: Period) -> list[WorkingTable]:
    by_day = [
        zip(*(account.daily_use(direction, month) for account in accounts), strict=True) for direction in DESCRIPTIONS
    ]
    rows = [
        (day, trimmed(sum(outbound, ZERO)), trimmed(sum(inbound, ZERO)))
        for day, outbound, inbound in zip(month.each_day(), *by_day, strict=False)
        if any(outbound) or any(inbound)
    ]
    note = Text("A position is the account's actual movement, less what was nominated in, plus what was nominated out.")
    columns = [Text("Gas day"), Text("Out of the market area"), Text("Into the market area")]
    tables = [WorkingTable(Text("Cross-border use by day (kWh/h)"), columns, rows, note)]
    if rows and len(accounts[0].nominated_in) > 1:
        tables.append(_split_table(accounts, month))
    return tables


def _split_table(accounts: Sequence[Account], month: Period) -> WorkingTable:
    rows = []
    for account in accounts:
        for direction in DESCRIPTIONS:
            shares = _shares(account, accounts, direction, month, month, split=True)
            if any(shares.values()):
                keys = account.keys(direction, month)
                rows.append(
                    (
                        account.name,
                        direction,
                        *(trimmed(figures[network]) for figures in (keys, shares) for network in Network),
                    )
                )
    columns = [
        *(Text("Account"), Text("Direction")),
        *(Text("Nominated, {network} (kWh)", network=network) for network in Network),
        *(Text("Share, {network}", network=network) for network in Network),
    ]
    note = Text("Each account's use is divided by its nominations in the month ({basis}).", basis=cite("4"))
    return WorkingTable(Text("Division between the operators"), columns, rows, note)
