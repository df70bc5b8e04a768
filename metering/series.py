"""Stores interval data in packed months, and reads it back without gaps."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

import numpy as np
from django.db import transaction
from django.utils import timezone
from numpy.typing import NDArray

from core.clock import Commodity
from core.db.bulk import fetch, id_list, insert_rows, new_row, update_rows
from core.db.locks import lock_rows
from core.periods import Period
from core.refusals import InvalidInput
from core.series import Series
from core.text import Text
from metering.models import MeteringPoint, SeriesMonth
from metering.signals import Replacement, data_replaced
from metering.vocabulary import Delivery, Quality, Register

NARROW, WIDE = np.dtype("<i4"), np.dtype("<i8")
MOST_IF_NARROW = np.iinfo(NARROW).max

#: Millionths of a kWh, and a `Quality` for each.
Values = tuple[NDArray[np.int64], NDArray[np.uint8]]


def unpack(row: SeriesMonth) -> Values:
    """The whole month, gaps included."""
    return StoredSeries(Commodity(row.metering_point.commodity), [row]).during(Period.month_of(row.month))


def _values(row: SeriesMonth) -> NDArray[np.signedinteger]:
    return np.frombuffer(row.values, NARROW if len(row.values) == len(row.qualities) * NARROW.itemsize else WIDE)


def _blank(count: int) -> Values:
    return np.zeros(count, np.int64), np.zeros(count, np.uint8)


def _copy(row: SeriesMonth, first: int, values: NDArray[np.int64], qualities: NDArray[np.uint8]) -> None:
    """Fills the arrays, which begin at the month's interval `first`, with what the row has for them."""
    shift = first - row.offset
    start, end = max(shift, 0), min(shift + len(values), len(row.qualities))
    if start < end:
        values[start - shift : end - shift] = _values(row)[start:end]
        qualities[start - shift : end - shift] = np.frombuffer(row.qualities, np.uint8)[start:end]


def _packed(row: SeriesMonth, first: int, values: NDArray[np.int64], qualities: NDArray[np.uint8]) -> SeriesMonth:
    row.value_count = int(np.count_nonzero(qualities))
    if row.value_count < len(qualities):
        start, last = map(int, np.flatnonzero(qualities)[[0, -1]])
        first, kept = first + start, slice(start, last + 1)
        values, qualities = np.where(qualities, values, 0)[kept], qualities[kept]
    row.offset, row.total, row.peak = first, int(values.sum()), int(values.max())
    row.values = values.astype(NARROW if row.peak <= MOST_IF_NARROW else WIDE).tobytes()
    row.qualities = qualities.tobytes()
    return row


def store_series(point: MeteringPoint, register: str, delivery: Delivery) -> Counter[str]:
    """Returns how many values were `added`, `replaced` and `unchanged`."""
    return store_deliveries([(point, register, delivery)])[0]


def lock_points(ids: Iterable[int]) -> None:
    """Always in this order, so that runs and imports cannot wait for each other."""
    lock_rows(MeteringPoint, ids)


@transaction.atomic
def store_deliveries(
    deliveries: Sequence[tuple[MeteringPoint, str, Delivery]], *, dry_run: bool = False
) -> list[Counter[str]]:
    """In a fixed number of queries. No two deliveries may touch the same month of a register."""
    pieces = [
        (index, point, register, *part)
        for index, (point, register, delivery) in enumerate(deliveries)
        for part in _by_month(Commodity(point.commodity), delivery)
    ]
    point_ids = {point.pk for point, _, _ in deliveries}
    if not dry_run:
        lock_points(point_ids)
    months = {piece[3] for piece in pieces}
    current = SeriesMonth.objects.filter(metering_point__in=id_list(point_ids), month__in=months, is_current=True)
    stored = {(row.metering_point_id, row.register, row.month): row for row in fetch(current.order_by())}
    counts, merge = [Counter[str]() for _ in deliveries], _Merge()
    for index, point, register, month, first, values, qualities in pieces:
        if row := stored.get((point.pk, register, month)):
            counts[index].update(merge.add(row, Commodity(point.commodity), first, values, qualities))
        else:
            row = _packed(merge.new_month(point.pk, register, month), first, values, qualities)
            counts[index].update({"added": row.value_count, "replaced": 0, "unchanged": 0})
    if not dry_run:
        merge.save()
    return counts


def _by_month(
    commodity: Commodity, delivery: Delivery
) -> Iterator[tuple[date, int, NDArray[np.int64], NDArray[np.uint8]]]:
    """Each month that gets a value, the place in it at which its part begins, and that part."""
    for month, offset, size in _months(commodity, delivery.start.astimezone(UTC), len(delivery.micro_kwh)):
        part = slice(max(-offset, 0), size - offset)
        if np.count_nonzero(qualities := delivery.qualities[part]):
            yield month, max(offset, 0), delivery.micro_kwh[part], qualities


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
    now: datetime = field(default_factory=timezone.now)

    def new_month(self, point_id: int, register: str, month: date) -> SeriesMonth:
        row = new_row(SeriesMonth, metering_point_id=point_id, register=str(register), month=month, created_at=self.now)
        self.new.append(row)
        return row

    def add(
        self,
        row: SeriesMonth,
        commodity: Commodity,
        first: int,
        values: NDArray[np.int64],
        qualities: NDArray[np.uint8],
    ) -> dict[str, int]:
        begin = min(first, row.offset)
        all_values, all_qualities = _blank(max(first + len(values), row.offset + len(row.qualities)) - begin)
        _copy(row, begin, all_values, all_qualities)
        part = slice(first - begin, first - begin + len(values))
        old_values, old_qualities = all_values[part], all_qualities[part]
        given = qualities != Quality.MISSING
        again = given & (old_qualities != Quality.MISSING)
        changed = again & (values != old_values)
        added = int(np.count_nonzero(given)) - (repeated := int(np.count_nonzero(again)))
        replaced = int(np.count_nonzero(changed | again & (qualities != old_qualities)))
        if replaced and changed.any():
            start, places = commodity.day_start(row.month), first + np.flatnonzero(changed)[[0, -1]]
            days = Period.of(*(commodity.day_of(start + commodity.interval * int(place)) for place in places))
            was_estimated = bool((old_qualities[changed] == Quality.ESTIMATED).any())
            self.replacements.append(Replacement(row.metering_point_id, days, was_estimated))
        if replaced:
            self.replaced_ids.append(row.pk)
            row = self.new_month(row.metering_point_id, row.register, row.month)
        elif added:
            self.filled.append(row)
        if added or replaced:
            old_values[given], old_qualities[given] = values[given], qualities[given]
            _packed(row, begin, all_values, all_qualities)
        return {"added": added, "replaced": replaced, "unchanged": repeated - replaced}

    def save(self) -> None:
        if self.replaced_ids:
            SeriesMonth.objects.filter(pk__in=id_list(self.replaced_ids)).update(is_current=False, replaced_at=self.now)
        insert_rows(self.new)
        update_rows(self.filled, ["offset", "values", "qualities", "value_count", "total", "peak"])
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
        if whole_months := self._from_whole_months(period):
            return Series(self.commodity, period, np.concatenate(whole_months, dtype=np.int64))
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

    def _from_whole_months(self, period: Period) -> list[NDArray[np.signedinteger]]:
        """Each month's values, or nothing unless all are there. It spares looking at the qualities."""
        parts = []
        for month, first, part in _places(self.commodity, period):
            row, end = self.months.get(month), first + part.stop - part.start
            if not row or row.offset or not end <= row.value_count == len(row.qualities):
                return []
            parts.append(_values(row)[first:end])
        return parts

    def count_estimated(self, period: Period) -> int:
        return int((self.during(period)[1] == Quality.ESTIMATED).sum())

    @classmethod
    def of(cls, point: MeteringPoint, register: Register, period: Period) -> "StoredSeries":
        months = (period.start.replace(day=1), period.last_day)
        rows = point.series.filter(register=register, is_current=True, month__range=months)
        return cls(Commodity(point.commodity), rows, register)

    def during(self, period: Period) -> Values:
        """Gaps included."""
        places = _places(self.commodity, period)
        values, qualities = _blank(places[-1][2].stop if places else 0)
        for month, first, part in places:
            if row := self.months.get(month):
                _copy(row, first, values[part], qualities[part])
        return values, qualities


@lru_cache(maxsize=1024)
def _places(commodity: Commodity, period: Period) -> list[tuple[date, int, slice]]:
    """Each month of the period, the place in it at which its part begins, and where that part lies in the period."""
    found = []
    for part in period.by_month():
        month = part.start.replace(day=1)
        start, end = (commodity.intervals_between(period.start, day) for day in (part.start, part.end))
        found.append((month, commodity.intervals_between(month, part.start), slice(start, end)))
    return found
