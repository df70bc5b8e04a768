"""Stores interval data in packed months, and reads it back without gaps."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from enum import IntEnum
from functools import lru_cache
from typing import Any

import numpy as np
from django.db import transaction
from django.utils import timezone
from numpy.typing import NDArray

from core.bulk import update_rows
from core.clock import Commodity
from core.periods import Period
from core.refusals import InvalidInput
from core.series import Series
from core.text import Text
from metering.models import MeteringPoint, SeriesMonth
from metering.models.series import Register
from metering.signals import Replacement, data_replaced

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


def _packed(row: SeriesMonth, values: NDArray[np.int64], qualities: NDArray[np.uint8]) -> SeriesMonth:
    row.values, row.qualities = values.astype(PACKED, copy=False).tobytes(), qualities.tobytes()
    row.value_count, row.total, row.peak = int(np.count_nonzero(qualities)), int(values.sum()), int(values.max())
    return row


def store_series(point: MeteringPoint, register: str, delivery: Delivery) -> Counter[str]:
    """Returns how many values were `added`, `replaced` and `unchanged`."""
    return store_deliveries([(point, register, delivery)])[0]


def lock_points(ids: Iterable[Any]) -> None:
    """Always in this order, so that runs and imports cannot wait for each other."""
    list(MeteringPoint.objects.filter(pk__in=ids).order_by("pk").select_for_update(no_key=True).values_list("pk"))


@transaction.atomic
def store_deliveries(
    deliveries: Sequence[tuple[MeteringPoint, str, Delivery]], *, dry_run: bool = False
) -> list[Counter[str]]:
    """In a fixed number of queries. No two deliveries may touch the same month of a register."""
    pieces = [
        (index, point, register, month, *part)
        for index, (point, register, delivery) in enumerate(deliveries)
        for month, part in _by_month(Commodity(point.commodity), delivery)
    ]
    point_ids = {point.pk for point, _, _ in deliveries}
    if not dry_run:
        lock_points(point_ids)
    months = {piece[3] for piece in pieces}
    current = SeriesMonth.objects.filter(metering_point__in=point_ids, month__in=months, is_current=True).order_by()
    stored = {(row.metering_point_id, row.register, row.month): row for row in current}
    counts, merge = [Counter[str]() for _ in deliveries], _Merge()
    for index, point, register, month, values, qualities in pieces:
        if row := stored.get((point.pk, register, month)):
            counts[index].update(merge.add(row, Commodity(point.commodity), values, qualities))
        else:
            row = SeriesMonth(metering_point_id=point.pk, register=register, month=month)
            merge.new.append(_packed(row, np.where(qualities, values, 0), qualities))
            counts[index].update(added=row.value_count, replaced=0, unchanged=0)
    if not dry_run:
        merge.save()
    return counts


def _by_month(
    commodity: Commodity, delivery: Delivery
) -> Iterator[tuple[date, tuple[NDArray[np.int64], NDArray[np.uint8]]]]:
    for month, offset, size in _months(commodity, delivery.start.astimezone(UTC), len(delivery.micro_kwh)):
        values, qualities = np.zeros(size, PACKED), np.zeros(size, np.uint8)
        first, end = max(offset, 0), min(offset + len(delivery.micro_kwh), size)
        values[first:end] = delivery.micro_kwh[first - offset : end - offset]
        qualities[first:end] = delivery.qualities[first - offset : end - offset]
        if qualities.any():
            yield month, (values, qualities)


@lru_cache(maxsize=64)
def _months(commodity: Commodity, start: datetime, count: int) -> list[tuple[date, int, int]]:
    """Each month that the intervals touch, the place that the first would have in it, and its size."""
    found = []
    for part in Period.of(
        commodity.day_of(start), commodity.day_of(start + commodity.interval * (count - 1))
    ).by_month():
        month = Period.month_of(part.start)
        offset, rest = divmod(start - commodity.day_start(month.start), commodity.interval)
        if rest != timedelta(0):
            raise InvalidInput(Text("{time} is not the start of a metering interval.", time=start))
        found.append((month.start, offset, commodity.intervals_in(month)))
    return found


@dataclass
class _Merge:
    new: list[SeriesMonth] = field(default_factory=list)
    filled: list[SeriesMonth] = field(default_factory=list)
    replaced_ids: list[int] = field(default_factory=list)
    replacements: list[Replacement] = field(default_factory=list)

    def add(
        self, row: SeriesMonth, commodity: Commodity, values: NDArray[np.int64], qualities: NDArray[np.uint8]
    ) -> dict[str, int]:
        old_values, old_qualities = unpack(row)
        given, known = qualities != Quality.MISSING, old_qualities != Quality.MISSING
        changed = given & known & (values != old_values)
        added, replaced = (
            int((given & ~known).sum()),
            int((changed | given & known & (qualities != old_qualities)).sum()),
        )
        if changed.any():
            start = commodity.day_start(row.month)
            first, last = (
                commodity.day_of(start + commodity.interval * int(i)) for i in np.flatnonzero(changed)[[0, -1]]
            )
            was_estimated = bool((old_qualities[changed] == Quality.ESTIMATED).any())
            self.replacements.append(Replacement(row.metering_point_id, Period.of(first, last), was_estimated))
        if replaced:
            self.replaced_ids.append(row.pk)
            row = SeriesMonth(metering_point_id=row.metering_point_id, register=row.register, month=row.month)
        if added or replaced:
            _packed(row, np.where(given, values, old_values), np.where(given, qualities, old_qualities))
            (self.filled if row.pk else self.new).append(row)
        return {"added": added, "replaced": replaced, "unchanged": int(given.sum()) - added - replaced}

    def save(self) -> None:
        now = timezone.now()
        if self.replaced_ids:
            SeriesMonth.objects.filter(pk__in=self.replaced_ids).update(is_current=False, replaced_at=now)
        for row in self.new:
            row.created_at = now
        SeriesMonth.objects.bulk_create(self.new)
        update_rows(self.filled, ["values", "qualities", "value_count", "total", "peak"])
        if self.replacements:
            data_replaced.send(SeriesMonth, replacements=self.replacements)


class StoredSeries:
    """One register's current months, already fetched."""

    def __init__(
        self, commodity: Commodity, rows: Iterable[SeriesMonth], register: Register = Register.CONSUMPTION
    ) -> None:
        self.commodity, self.register = commodity, register
        self.months: dict[date, SeriesMonth] = {row.month: row for row in rows}

    def complete(self, period: Period) -> Series:
        """Refuses a period with a gap, since a missing value is not zero."""
        values, qualities = self.during(period)
        if np.count_nonzero(qualities) < len(qualities):
            missing = np.flatnonzero(qualities == Quality.MISSING)
            first = self.commodity.day_start(period.start) + self.commodity.interval * int(missing[0])
            reason = Text(
                "Interval values are missing for {period}: {count} in all, the first at {first}."
                " Import them, or estimate them on the metering point's page.",
                period=period,
                count=len(missing),
                first=first,
            )
            if self.register is not Register.CONSUMPTION:
                reason = Text("{register}: {reason}", register=self.register, reason=reason)
            raise InvalidInput(reason)
        return Series(self.commodity, period, values)

    def count_estimated(self, period: Period) -> int:
        return int((self.during(period)[1] == Quality.ESTIMATED).sum())

    @classmethod
    def of(cls, point: MeteringPoint, register: Register, period: Period) -> "StoredSeries":
        months = (period.start.replace(day=1), period.last_day)
        rows = point.series.filter(register=register, is_current=True, month__range=months)
        return cls(Commodity(point.commodity), rows, register)

    def during(self, period: Period) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
        """The values and their qualities, gaps included."""
        values, qualities, width = [], [], np.dtype(PACKED).itemsize
        for part in period.by_month():
            month, first, end = _place_in_month(self.commodity, part.start, part.end)
            if row := self.months.get(month):
                values.append(memoryview(row.values)[first * width : end * width])
                qualities.append(memoryview(row.qualities)[first:end])
            else:
                values.append(memoryview(bytes((end - first) * width)))
                qualities.append(memoryview(bytes(end - first)))
        return np.frombuffer(bytearray().join(values), PACKED), np.frombuffer(bytearray().join(qualities), np.uint8)


@lru_cache(maxsize=4096)
def _place_in_month(commodity: Commodity, first_day: date, end: date) -> tuple[date, int, int]:
    month = first_day.replace(day=1)
    return month, commodity.intervals_between(month, first_day), commodity.intervals_between(month, end)
