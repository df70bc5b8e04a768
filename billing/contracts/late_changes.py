"""Finds meter data that changed after its invoice was issued, where no later invoice takes up the difference."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from billing.contracts.records import ContractRecord
from core.money import to_quantity, trimmed
from core.periods import add_months
from core.series import Series
from core.text import Text

#: Runs mention a corrected reading for this long after its day.
MONTHS_OF_NOTICE = 24
#: A month's kWh are the difference of two rounded running totals.
ROUNDING = Decimal("0.001")


def changed_readings(record: ContractRecord, until: date) -> Iterator[Text]:
    days = record.contract.billable_period
    for entry in (register for meter in record.meters for register in meter.by_register()):
        ends = {days.start, days.end, entry.meter.period.start, entry.meter.period.end}
        current = {reading.boundary: reading.value for reading in entry.readings if reading.is_current}
        for reading in entry.readings:
            is_final = reading.pk in record.invoiced_reading_ids and reading.boundary in ends
            value = current.get(reading.boundary, reading.value)
            if is_final and value != reading.value and until <= add_months(reading.boundary, MONTHS_OF_NOTICE):
                yield Text(
                    "Contract {contract}: meter {meter} was invoiced with {old} on {day}, since corrected to {new}. "
                    "The difference is not billed.",
                    contract=record.contract.number,
                    meter=entry.meter.serial,
                    old=trimmed(reading.value),
                    day=reading.day,
                    new=trimmed(value),
                )


def changed_series(record: ContractRecord, series: Series) -> Iterator[Text]:
    for row in record.issued_periods:
        if row.period & series.period == row.period:
            energy = to_quantity(series.during(row.period).total_kwh)
            if abs(energy - row.energy) > ROUNDING:
                yield Text(
                    "Contract {contract}: {period} was invoiced with {old} kWh, but its values now add up to {new}. "
                    "The difference is not billed.",
                    contract=record.contract.number,
                    period=row.period,
                    old=trimmed(row.energy),
                    new=trimmed(energy),
                )
