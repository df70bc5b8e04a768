"""Records and withdraws register readings, and exchanges meters. A stored reading never changes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from core.history import note_event
from core.money import trimmed
from core.periods import DAY, Period
from core.refusals import InvalidInput
from core.text import Text
from metering.models import Equipment, Meter, Reading
from metering.quantities import ReadingMethod, register_advance
from metering.series import lock_points
from metering.signals import Replacement, data_replaced
from tariffs.vocabulary import MeterRegister

#: The value of a meter's only register, or one for each of its registers.
RegisterValues = Decimal | Mapping[MeterRegister, Decimal]
REPLACED, WITHDRAWN = Text("Replaced"), Text("Withdrawn")


@transaction.atomic
def record_reading(reading: Reading) -> Reading:
    """Stores an unsaved, validated reading in place of the one for the same register and moment.

    Returns the current one.
    """
    current = _lock_readings(reading.meter).filter(register=reading.register)
    reading.boundary = Reading.boundary_of(reading.day, reading.occasion)
    stored = current.filter(boundary=reading.boundary).first()
    if stored and all(
        getattr(stored, name) == getattr(reading, name) for name in ("day", "occasion", "value", "method")
    ):
        return stored
    earlier, later = _neighbours(current, reading.boundary)
    _require_advance(earlier, reading)
    _require_advance(reading, later)
    if stored:
        current.filter(pk=stored.pk).update(is_current=False, retired_at=timezone.now())
        note_event(stored, REPLACED)
    reading.replaces, reading.is_current = stored, True
    reading.save()
    if stored and stored.value != reading.value:
        _announce(stored, was_estimated=stored.method == ReadingMethod.CALCULATED)
    elif not stored and earlier and earlier.method == ReadingMethod.CALCULATED != reading.method:
        _announce(earlier, was_estimated=True)  # a true value shows how far off the calculated one was
    elif not stored and later:
        _announce(reading, was_estimated=False)  # it divides the consumption up to the later reading anew
    return reading


@transaction.atomic
def withdraw_reading(reading: Reading) -> None:
    """Takes a reading out of use and keeps it on record. One that it replaced does not come back."""
    if _lock_readings(reading.meter).filter(pk=reading.pk).update(is_current=False, retired_at=timezone.now()):
        note_event(reading, WITHDRAWN)
    reading.is_current = False
    _announce(reading, was_estimated=reading.method == ReadingMethod.CALCULATED)


@transaction.atomic
def exchange_meter(
    old: Meter, new: Meter, *, last_day: date, closing_value: RegisterValues, opening_value: RegisterValues, method: str
) -> Meter:
    """Ends `old` on `last_day`, and starts the unsaved `new` at the same point on the next day."""
    readings = _lock_readings(old)
    ending = Meter.objects.get(pk=old.pk)
    _require_exchangeable(ending, last_day, readings)
    new.metering_point, new.first_day = ending.metering_point, last_day + DAY
    if new.last_day is None and ending.last_day != last_day:
        new.last_day = ending.last_day
    ending.last_day = last_day
    ending.save(update_fields=["last_day"])
    with _refusing_invalid():
        _read_every_register(ending, closing_value, day=last_day, occasion=Reading.Occasion.CLOSING, method=method)
        new.full_clean()
        new.save()
        _read_every_register(new, opening_value, day=new.first_day, occasion=Reading.Occasion.OPENING, method=method)
    for equipment in ending.equipment.filter(Q(last_day=None) | Q(last_day__gt=last_day)):
        _carry_over(equipment, new)
    old.last_day = last_day
    return new


def _read_every_register(meter: Meter, values: RegisterValues, **fields: object) -> None:
    by_register = values if isinstance(values, Mapping) else {MeterRegister.TOTAL: values}
    if set(by_register) != set(meter.registers):
        reason = Text(
            "Meter {meter} needs one reading each for: {registers}.",
            meter=meter.serial,
            registers=list(meter.registers),
        )
        raise InvalidInput(reason)
    for register, value in by_register.items():
        reading = Reading(meter=meter, register=register, value=value, **fields)
        reading.full_clean()
        record_reading(reading)


def _lock_readings(meter: Meter) -> QuerySet[Reading]:
    """The meter's current readings, which nobody else can change until the transaction ends."""
    lock_points([meter.metering_point_id])
    return Reading.objects.filter(meter=meter, is_current=True)


def _announce(reading: Reading, *, was_estimated: bool) -> None:
    around = Period(reading.boundary - DAY, reading.boundary + DAY) & reading.meter.period
    replacement = Replacement(reading.meter.metering_point_id, around, was_estimated)
    data_replaced.send(Reading, replacements=[replacement])


def _neighbours(current: QuerySet[Reading], boundary: date) -> tuple[Reading | None, Reading | None]:
    in_order = current.order_by("boundary")
    return in_order.filter(boundary__lt=boundary).last(), in_order.filter(boundary__gt=boundary).first()


def _require_advance(earlier: Reading | None, later: Reading | None) -> None:
    if earlier is None or later is None or later.value >= earlier.value:
        return
    if register_advance(earlier.value, later.value, earlier.meter.digits) is None:
        reason = Text(
            "Meter {meter} would run backwards, from {earlier} on {earlier_day} to {later} on {later_day}."
            " Check both readings. If the register rolled over, check the meter's number of digits.",
            meter=earlier.register_name,
            earlier=trimmed(earlier.value),
            earlier_day=earlier.day,
            later=trimmed(later.value),
            later_day=later.day,
        )
        raise InvalidInput(reason)


def _require_exchangeable(meter: Meter, last_day: date, readings: QuerySet[Reading]) -> None:
    if last_day not in meter.period:
        raise InvalidInput(Text("Meter {meter} is in place only {days}.", meter=meter.serial, days=meter.days_text))
    if meter.last_day and meter.metering_point.meters.filter(first_day=meter.last_day + DAY).exists():
        raise InvalidInput(Text("Meter {meter} has already been exchanged.", meter=meter.serial))
    if later := readings.filter(day__gt=last_day).first():
        reason = Text(
            "Meter {meter} has a later reading, of {day}. Check the day, or withdraw that reading.",
            meter=meter.serial,
            day=later.day,
        )
        raise InvalidInput(reason)


def _carry_over(equipment: Equipment, new: Meter) -> None:
    if equipment.first_day < new.first_day:
        ended = copy(equipment)
        ended.last_day = new.first_day - DAY
        ended.save()
        equipment.pk, equipment._state.adding = None, True
        equipment.in_service_since = equipment.in_service_since or equipment.first_day  # the device keeps its age
        equipment.first_day = new.first_day
    equipment.meter = new
    equipment.save()


@contextmanager
def _refusing_invalid() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise InvalidInput(Text("{problems}", problems=" ".join(error.messages))) from error
