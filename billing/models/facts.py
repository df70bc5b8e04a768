"""What an invoice rests on, as codes and figures that a program can add up. It is stored with the invoice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import orjson

from core.money import ZERO, trimmed

#: Raise it when a field changes its meaning or goes. Stored facts keep the version that they were written in.
VERSION = 1
#: These figures add up across invoices, so a cancellation negates them.
ADDITIVE = frozenset({"kwh", "energy_kwh", "standard_m3", "quantity", "billed", "excess"})


@dataclass(slots=True)
class ReadingFact:
    meter: str
    register: str
    day: date
    occasion: str
    value: Decimal
    method: str
    #: These three tell what was counted since the reading before, so a register's first reading has none.
    multiplier: Decimal | None = None
    quantity: Decimal | None = None
    unit: str | None = None


@dataclass(slots=True)
class ConversionFact:
    first_day: date
    last_day: date
    state_factor: Decimal | None
    standard_m3: Decimal
    calorific_value: Decimal
    kwh: Decimal


@dataclass(slots=True)
class RegisterEnergy:
    register: str
    kwh: Decimal


@dataclass(slots=True)
class WindowEnergy:
    #: None stands for the hours that no window covers.
    window: str | None
    kwh: Decimal


@dataclass(slots=True)
class BilledCapacity:
    first_day: date
    last_day: date
    unit: str
    billed: Decimal = ZERO
    excess: Decimal = ZERO


@dataclass(slots=True, kw_only=True)
class BillingFacts:
    """A value that does not apply to the kind of invoice is None, and a list is empty."""

    version: int = VERSION
    #: The migration from release 0.1 read them from the printed text. There, None can also mean not known.
    is_derived: bool = False
    commodity: str | None = None
    area: str | None = None
    level: int | None = None
    #: It is the one on the invoice's last day.
    tariff: str | None = None
    energy_kwh: Decimal | None = None
    highest_load: Decimal | None = None
    readings: Sequence[ReadingFact] = ()
    conversions: Sequence[ConversionFact] = ()
    energy_by_register: Sequence[RegisterEnergy] = ()
    energy_by_window: Sequence[WindowEnergy] = ()
    billed_capacity: Sequence[BilledCapacity] = ()

    def to_json(self) -> dict[str, Any]:
        return orjson.loads(orjson.dumps(self, _plain))


def negated(stored: Any, name: str = "") -> Any:
    """The stored facts of an invoice, as its cancellation holds them."""
    if isinstance(stored, dict):
        return {key: negated(value, key) for key, value in stored.items()}
    if isinstance(stored, list):
        return [negated(each) for each in stored]
    return _plain(ZERO - Decimal(stored)) if name in ADDITIVE and stored is not None else stored


def _plain(figure: Decimal) -> str:
    return f"{trimmed(figure):f}"
