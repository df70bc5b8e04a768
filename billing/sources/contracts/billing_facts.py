"""Gathers the billing facts of a contract's invoice."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import TypeVar

from billing.models.facts import BilledCapacity, BillingFacts, ConversionFact, RegisterEnergy, WindowEnergy
from billing.rating.electricity.supply import ElectricitySupply, total_of
from billing.rating.lines import Line, Rated
from billing.rating.provision import AnySupply
from billing.sources.contracts.records import ContractRecord
from billing.sources.contracts.registers import Registers
from core.money import ZERO
from core.periods import Period
from metering.vocabulary import Register
from tariffs.vocabulary import Component, MeterRegister

Key = TypeVar("Key")


def contract_facts(record: ContractRecord, period: Period, rated: Rated) -> BillingFacts:
    """What every invoice of a contract has, even one that bills no energy."""
    point, terms = record.point, record.terms.within(period)
    return BillingFacts(
        commodity=point.commodity,
        area=point.area.code,
        level=point.level,
        tariff=terms[-1][1].tariff if terms else None,
        billed_capacity=_billed_capacity(rated.lines),
    )


def add_consumption(facts: BillingFacts, supply: AnySupply, rated: Rated, registers: Registers, main: Register) -> None:
    facts.energy_kwh, facts.highest_load, facts.readings = rated.energy, rated.capacity, registers.facts
    facts.conversions = [
        ConversionFact(days.start, days.last_day, state_factor, volume, calorific_value, energy)
        for days, state_factor, volume, calorific_value, _, energy in rated.conversions
    ]
    by_register = _sums(_energy_by_register(supply, rated, main))
    facts.energy_by_register = [RegisterEnergy(register, kwh) for register, kwh in by_register.items()]
    by_window = _sums((window.code if window else None, kwh) for window, kwh in rated.energy_by_window.items())
    facts.energy_by_window = [WindowEnergy(window, kwh) for window, kwh in by_window.items() if kwh]


def _energy_by_register(supply: AnySupply, rated: Rated, main: Register) -> Iterator[tuple[str, Decimal]]:
    if not isinstance(supply, ElectricitySupply):
        yield main if supply.series else MeterRegister.TOTAL, rated.energy
    elif supply.series is None:
        yield from ((metered.register, metered.quantity) for metered in supply.metered)
    else:
        yield main, rated.energy
        parts = {Register.COMMUNITY: supply.community_series, Register.BALANCING: supply.balancing_series}
        yield from ((register, kwh) for register, part in parts.items() if (kwh := total_of(part, supply.period)))


def _billed_capacity(lines: Iterable[Line]) -> list[BilledCapacity]:
    """A load that several bands or rates price is one load."""
    found: dict[tuple[Period, str], BilledCapacity] = {}
    for line in (each for each in lines if each.component in (Component.CAPACITY, Component.EXCESS)):
        days = line.period
        load = found.setdefault((days, line.unit), BilledCapacity(days.start, days.last_day, line.unit))
        if line.component is Component.EXCESS:
            load.excess += line.quantity
        else:
            load.billed += line.quantity
    return list(found.values())


def _sums(energies: Iterable[tuple[Key, Decimal]]) -> dict[Key, Decimal]:
    sums: dict[Key, Decimal] = {}
    for key, kwh in energies:
        sums[key] = sums.get(key, ZERO) + kwh
    return sums
