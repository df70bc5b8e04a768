"""What meters count, and how a count becomes a quantity."""

from decimal import Decimal
from fractions import Fraction

from core.money import rounded
from core.text import Labelled, Text

ZERO_CELSIUS = Decimal("273.15")
STANDARD_PRESSURE_MBAR = Decimal("1013.25")


class MeterUnit(Labelled):
    OPERATING_VOLUME = "m3", Text("m³ (operating volume)")
    STANDARD_VOLUME = "standard-m3", Text("Nm³ (standard volume)")
    ENERGY = "kwh", Text("kWh")


class ReadingMethod(Labelled):
    OPERATOR = "operator", Text("Read by the operator")
    CUSTOMER = "customer", Text("Read by the customer")
    REMOTE = "remote", Text("Read remotely")
    CALCULATED = "calculated", Text("Calculated")


def derive_state_factor(gas_temperature: Decimal, air_pressure: Decimal, gauge_pressure: Decimal) -> Decimal:
    """By the ideal gas law, from °C and mbar."""
    by_temperature = Fraction(ZERO_CELSIUS) / Fraction(ZERO_CELSIUS + gas_temperature)
    return rounded(by_temperature * Fraction(air_pressure + gauge_pressure) / Fraction(STANDARD_PRESSURE_MBAR), 4)


def register_advance(earlier: Decimal, later: Decimal, digits: int | None) -> Decimal | None:
    """How far a register has moved, or None if it ran backwards.

    A fall counts as a roll-over only if that means less than half a turn, since a mistyped
    reading would otherwise bill nearly a whole one.
    """
    if later >= earlier:
        return later - earlier
    if digits is not None and (advance := later + 10**digits - earlier) * 2 < 10**digits:
        return advance
    return None
