"""Consumption between register readings, across exchanges and roll-overs."""

from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from itertools import pairwise

from billing.models.facts import ReadingFact
from billing.rating.lines import WorkingTable
from billing.rating.supply import Metered
from billing.sources.contracts.records import ContractRecord, MeterRecord
from core.money import trimmed
from core.periods import DAY, Period
from core.refusals import InvalidInput
from core.text import Text
from metering.models import Meter, Reading
from metering.quantities import MeterUnit, ReadingMethod, register_advance
from tariffs.vocabulary import MeterRegister

COLUMNS = (
    Text("Meter"),
    Text("Day"),
    Text("Reading"),
    Text("How taken"),
    Text("Multiplier"),
    Text("Difference"),
    Text("Unit"),
)


@dataclass
class Registers:
    metered: list[Metered] = field(default_factory=list)
    #: Each meter's first and last reading.
    outer_reading_ids: list[int] = field(default_factory=list)
    rows: list[tuple[object, ...]] = field(default_factory=list)
    facts: list[ReadingFact] = field(default_factory=list)
    #: Of `metered`, those that end at a calculated reading which is their meter's last.
    estimated: list[Metered] = field(default_factory=list)

    def add(self, meter: Meter, reading: Reading, metered: Metered | None = None) -> None:
        """`metered` is what the register has counted since the reading before."""
        fact = ReadingFact(meter.serial, reading.register, reading.day, reading.occasion, reading.value, reading.method)
        if metered:
            fact.multiplier, fact.quantity, fact.unit = meter.multiplier, metered.quantity, metered.unit
            self.metered.append(metered)
        self.facts.append(fact)
        self.rows.append(_row(meter, reading, metered))

    @property
    def estimated_share(self) -> Fraction:
        whole, part = (sum(each.quantity for each in spans) for spans in (self.metered, self.estimated))
        return Fraction(part) / Fraction(whole) if whole else Fraction(bool(self.estimated))

    @property
    def table(self) -> WorkingTable:
        return WorkingTable(Text("Meter readings"), COLUMNS, self.rows)


def read_registers(record: ContractRecord, period: Period) -> Registers:
    in_place = [meter for meter in record.meters if meter.meter.period & period]
    for gap in period.without(meter.meter.period for meter in in_place):
        raise InvalidInput(Text("The metering point has no meter for {days}. Enter it.", days=gap))
    registers = Registers()
    for meter, register in (
        pair for each in in_place for pair in zip(each.by_register(), each.meter.registers, strict=True)
    ):
        readings = _readings(meter, register, meter.meter.period & period, record.invoiced_reading_ids)
        registers.add(meter.meter, readings[0])
        for earlier, later in pairwise(readings):
            _require_caught_up(meter, earlier, later)
            registers.add(meter.meter, later, _metered(meter.meter, earlier, later))
        if readings[-1].method == ReadingMethod.CALCULATED:
            registers.estimated.append(registers.metered[-1])
        registers.outer_reading_ids += [readings[0].pk, readings[-1].pk]
    return registers


def _readings(record: MeterRecord, register: MeterRegister, days: Period, invoiced: set[int]) -> list[Reading]:
    """An invoiced reading goes before its correction, so that neighbouring periods meet at one value."""
    by_boundary = {reading.boundary: reading for reading in record.readings if reading.is_current}
    by_boundary |= {reading.boundary: reading for reading in record.readings if reading.pk in invoiced}
    if days.start not in by_boundary:
        raise InvalidInput(_no_opening_reading(record.meter, register, days.start))
    if days.end not in by_boundary:
        reason = Text(
            "Meter {meter} has no reading for the end of {day}. Enter one, calculated if need be.",
            meter=_name(record.meter, register),
            day=days.last_day,
        )
        raise InvalidInput(reason)
    return [reading for boundary, reading in sorted(by_boundary.items()) if days.start <= boundary <= days.end]


def _name(meter: Meter, register: str) -> object:
    if register == MeterRegister.TOTAL:
        return meter.serial
    return Text("{meter} ({register})", meter=meter.serial, register=MeterRegister(register))


def _no_opening_reading(meter: Meter, register: MeterRegister, day: date) -> Text:
    if day == meter.first_day:
        return Text("Meter {meter} has no opening reading for {day}. Enter it.", meter=_name(meter, register), day=day)
    return Text(
        "Meter {meter} has no reading to start from. Enter an opening reading for {day}, or a reading for {eve}.",
        meter=_name(meter, register),
        day=day,
        eve=day - DAY,
    )


def _require_caught_up(record: MeterRecord, earlier: Reading, later: Reading) -> None:
    """A fall from an invoiced reading that was too high must not pass for a roll-over."""
    if earlier.is_current or later.value >= earlier.value:
        return
    current = [reading for reading in record.readings if reading.is_current and reading.boundary <= later.boundary]
    before = sum(reading.boundary < earlier.boundary for reading in current)
    if all(first.value <= second.value for first, second in pairwise(current[max(before - 1, 0) :])):
        reason = Text(
            "Meter {meter} was invoiced up to {earlier} on {first}, but shows only {later} on {second}. "
            "If the invoiced reading was too high, its invoice has to be corrected.",
            meter=record.meter.serial,
            earlier=trimmed(earlier.value),
            first=earlier.day,
            later=trimmed(later.value),
            second=later.day,
        )
        raise InvalidInput(reason)


def _metered(meter: Meter, earlier: Reading, later: Reading) -> Metered:
    advance = register_advance(earlier.value, later.value, meter.digits)
    if advance is None:
        reason = Text(
            "Meter {meter} runs backwards from {earlier} on {first} to {later} on {second}. "
            "Correct a reading, or enter the meter's digits if it has rolled over.",
            meter=meter.serial,
            earlier=trimmed(earlier.value),
            first=earlier.day,
            later=trimmed(later.value),
            second=later.day,
        )
        raise InvalidInput(reason)
    unit = MeterUnit(meter.unit)
    factor = meter.billed_state_factor if unit is MeterUnit.OPERATING_VOLUME else None
    if unit is MeterUnit.OPERATING_VOLUME and not factor:
        raise InvalidInput(Text("Meter {meter} has no state factor. Enter it.", meter=meter.serial))
    return Metered(
        Period(earlier.boundary, later.boundary),
        advance * meter.multiplier,
        unit,
        factor,
        MeterRegister(later.register),
    )


def _row(meter: Meter, reading: Reading, metered: Metered | None) -> tuple[object, ...]:
    multiplier = trimmed(meter.multiplier) if metered and meter.multiplier != 1 else None
    counted = (trimmed(metered.quantity), metered.unit) if metered else (None, None)
    method = ReadingMethod(reading.method)
    return _name(meter, reading.register), reading.day, trimmed(reading.value), method, multiplier, *counted
