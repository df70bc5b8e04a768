"""The figures behind gas § 14. Money is in euros a year, loads in kWh/h, energy in kWh a year."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from core.money import ZERO
from settlements.cascade.results import Named


@dataclass(frozen=True, kw_only=True)
class GasWeights:
    """In per cent."""

    first_procedure: Decimal
    level_1_load: Decimal
    level_2_load: Decimal
    manager_load: Decimal


@dataclass(frozen=True, kw_only=True)
class GasNetwork:
    """A network area. Where there is no level 1, it may be one of several operators in an area."""

    area: Named
    operator: Named
    pays_area_fee: bool = False
    level_1_costs: Decimal = ZERO
    level_1_revenue: Decimal = ZERO
    net_load: Decimal = ZERO
    transmission_energy: Decimal = ZERO
    primary_system_energy: Decimal = ZERO
    level_2_costs: Decimal = ZERO
    level_2_revenue: Decimal = ZERO
    level_2_load: Decimal = ZERO
    level_2_energy: Decimal = ZERO
    level_3_costs: Decimal = ZERO
    level_3_load: Decimal = ZERO
    level_3_energy: Decimal = ZERO

    @property
    def own_costs(self) -> Decimal:
        return self.level_1_costs - self.level_1_revenue

    @property
    def gross_energy(self) -> Decimal:
        return self.level_2_energy + self.level_3_energy


@dataclass(frozen=True)
class Exchange:
    sender: Named
    receiver: Named
    energy: Decimal


@dataclass(frozen=True, kw_only=True)
class GasMarket:
    market_area: Named
    has_level_1: bool
    #: All that the market area consists of. Each needs a network below.
    areas: Sequence[Named]
    manager: Named
    #: Gas Act § 74: the transmission capacity that the manager books for the area.
    booking_costs: Decimal = ZERO
    #: Gas Act § 24: the manager's own work.
    management_costs: Decimal = ZERO
    primary_system_operator: Named | None = None
    primary_system_costs: Decimal = ZERO
    primary_system_revenue: Decimal = ZERO
    networks: Sequence[GasNetwork] = ()
    exchanges: Sequence[Exchange] = ()

    @property
    def primary_system_net(self) -> Decimal:
        return self.primary_system_costs - self.primary_system_revenue
