"""A load-metered supply day by day, with the running total that fills the bands through a calendar year."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.rating.gas.supply import GasSupply, Terms
from core.money import ZERO, to_quantity
from core.refusals import InvalidInput
from core.text import Text
from tariffs.vocabulary import Tariff


@dataclass(frozen=True)
class GasDay:
    day: date
    #: The year's kWh as the day begins and as it ends.
    before: Decimal
    after: Decimal
    peak: Decimal
    terms: Terms
    is_balancing: bool

    @property
    def billed_daily(self) -> bool:
        return self.is_balancing or self.terms.tariff is Tariff.LOAD_METERED_DAILY


def gas_days(supply: GasSupply) -> list[GasDay]:
    series = supply.series
    if series is None:
        raise InvalidInput(Text("A supply with load metering is billed from hourly values."))
    days, total = [], supply.energy_before
    for day, energy, peak in zip(series.period.each_day(), series.daily_totals(), series.daily_peaks(), strict=True):
        if (day.month, day.day) == (1, 1) and day != series.period.start:
            total = ZERO
        before, total = total, total + energy
        terms, is_balancing = supply.terms_on(day), day in supply.balancing_days
        days.append(GasDay(day, to_quantity(before), to_quantity(total), to_quantity(peak), terms, is_balancing))
    return days
