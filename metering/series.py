"""Stores interval data in packed months, and reads it back without gaps."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import IntEnum

import numpy as np
from django.db import transaction
from numpy.typing import NDArray

from core.clock import VIENNA, Commodity
from core.periods import DAY, Period
from core.refusals import InvalidInput
from core.series import Series
from core.text import Text
from metering.models import MeteringPoint, SeriesMonth
from metering.models.series import Register

PACKED = np.dtype("<i8")


class Quality(IntEnum):
    MISSING = 0
    MEASURED = 1
    ESTIMATED = 2


@dataclass(frozen=True, eq=False)
class Delivery:
    """Consecutive intervals of the point's own length from `start`. A missing one leaves what is stored."""

    start: datetime
    micro_kwh: NDArray[np.int64]
    qualities: NDArray[np.uint8]


def unpack(row: SeriesMonth) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    return np.frombuffer(row.values, PACKED), np.frombuffer(row.qualities, np.uint8)


@transaction.atomic
def store_series(point: MeteringPoint, register: str, delivery: Delivery) -> Counter[str]:
    """Returns how many values were `added`, `replaced` and `unchanged`."""
    commodity = Commodity(point.commodity)
    MeteringPoint.objects.select_for_update().get(pk=point.pk)  # two deliveries must not merge into one month at once
    last_start = delivery.start + commodity.interval * (len(delivery.micro_kwh) - 1)
    days = Period.of(delivery.start.astimezone(VIENNA).date() - DAY, last_start.astimezone(VIENNA).date())
    months = [Period.month_of(part.start) for part in days.by_month()]
    current = point.series.filter(register=register, is_current=True, month__range=(months[0].start, days.last_day))
    stored = {row.month: row for row in current}
    counts: Counter[str] = Counter()
    for month in months:
        values, qualities = _part_in(month, commodity, delivery)
        if qualities.any():
            empty = SeriesMonth(metering_point=point, register=register, month=month.start)
            empty.values, empty.qualities = bytes(values.nbytes), bytes(qualities.nbytes)
            counts.update(_merge(stored.get(month.start, empty), values, qualities))
    return counts


def _part_in(month: Period, commodity: Commodity, delivery: Delivery) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    offset, rest = divmod(delivery.start - commodity.day_start(month.start), commodity.interval)
    if rest != timedelta(0):
        raise InvalidInput(Text("{time} is not the start of a metering interval.", time=delivery.start))
    size = commodity.intervals_in(month)
    values, qualities = np.zeros(size, PACKED), np.zeros(size, np.uint8)
    first, end = max(offset, 0), min(offset + len(delivery.micro_kwh), size)
    if first < end:
        values[first:end] = delivery.micro_kwh[first - offset : end - offset]
        qualities[first:end] = delivery.qualities[first - offset : end - offset]
    return values, qualities


def _merge(row: SeriesMonth, values: NDArray[np.int64], qualities: NDArray[np.uint8]) -> dict[str, int]:
    old_values, old_qualities = unpack(row)
    given, known = qualities != Quality.MISSING, old_qualities != Quality.MISSING
    added = int((given & ~known).sum())
    replaced = int((given & known & ((values != old_values) | (qualities != old_qualities))).sum())
    if replaced:
        SeriesMonth.objects.filter(pk=row.pk).update(is_current=False)
        row = SeriesMonth(metering_point_id=row.metering_point_id, register=row.register, month=row.month)
    if added or replaced:
        row.values = np.where(given, values, old_values).astype(PACKED).tobytes()
        row.qualities = np.where(given, qualities, old_qualities).tobytes()
        row.save()
    return {"added": added, "replaced": replaced, "unchanged": int(given.sum()) - added - replaced}


class StoredSeries:
    """One register's current months, already fetched."""

    def __init__(
        self, commodity: Commodity, rows: Iterable[SeriesMonth], register: Register = Register.CONSUMPTION
    ) -> None:
        self.commodity, self.register = commodity, register
        self.months: dict[date, SeriesMonth] = {row.month: row for row in rows}

    def complete(self, period: Period) -> Series:
        """Refuses a period with a gap, since a missing value is not zero."""
        values, qualities = self._during(period)
        missing = np.flatnonzero(qualities == Quality.MISSING)
        if len(missing):
            first = self.commodity.day_start(period.start) + self.commodity.interval * int(missing[0])
            reason = Text(
                "Interval values are missing for {period}: {count} in all, the first at {first}. Import them.",
                period=period,
                count=len(missing),
                first=first,
            )
            if self.register is not Register.CONSUMPTION:
                reason = Text("{register}: {reason}", register=self.register, reason=reason)
            raise InvalidInput(reason)
        return Series(self.commodity, period, values)

    def count_estimated(self, period: Period) -> int:
        return int((self._during(period)[1] == Quality.ESTIMATED).sum())

    def _during(self, period: Period) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
        values, qualities = [], []
        for part in period.by_month():
            month, size = Period.month_of(part.start), self.commodity.intervals_in(part)
            if row := self.months.get(month.start):
                first = self.commodity.intervals_in(Period(month.start, part.start))
                month_values, month_qualities = unpack(row)
                values.append(month_values[first : first + size])
                qualities.append(month_qualities[first : first + size])
            else:
                values.append(np.zeros(size, PACKED))
                qualities.append(np.zeros(size, np.uint8))
        return np.concatenate(values), np.concatenate(qualities)
