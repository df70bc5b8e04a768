"""Stores a storage account's hours in packed months, and reads them back without gaps."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass
from datetime import datetime
from decimal import Decimal

import numpy as np
from django.db import transaction
from numpy.typing import NDArray

from billing.models import StorageAccount, StorageMonth
from billing.rating.bookings.storage import Account
from core.clock import HOUR, Commodity
from core.money import ZERO
from core.periods import Period
from core.refusals import InvalidInput
from core.series import MAX_INTERVAL_KWH, Series, to_micro_kwh
from core.text import Text
from tariffs.booking_terms import Network

GAS = Commodity.GAS


@dataclass(frozen=True, kw_only=True)
class Movements:
    """One hour of an account, in kWh. The order of the fields is that of the stored columns."""

    in_from_transmission: Decimal = ZERO
    in_from_distribution: Decimal = ZERO
    out_to_transmission: Decimal = ZERO
    out_to_distribution: Decimal = ZERO
    actual_change: Decimal


WIDTH = 5
PACKED = np.dtype("<i8")
COLUMNS = {Network.TRANSMISSION: (0, 2), Network.DISTRIBUTION: (1, 3)}


def check_hour(account: StorageAccount, start: datetime, movements: Movements) -> None:
    figures, facility = astuple(movements), account.facility
    if (start - GAS.day_start(GAS.day_of(start))) % HOUR:
        raise InvalidInput(Text("{time} is not a full hour.", time=start))
    if GAS.day_of(start) not in account.period & facility.period:
        raise InvalidInput(Text("Account {account} is not open at {time}.", account=account.code, time=start))
    if min(figures[:-1]) < 0 or max(map(abs, figures)) > MAX_INTERVAL_KWH:
        raise InvalidInput(
            Text("Nominations cannot be negative, and no figure can exceed {limit} kWh.", limit=MAX_INTERVAL_KWH)
        )
    for network, columns in COLUMNS.items():
        if network not in facility.operator_ids and any(figures[column] for column in columns):
            raise InvalidInput(
                Text("{facility} is not connected to the {network}.", facility=facility.name, network=network)
            )


@transaction.atomic
def store_hours(account: StorageAccount, hours: Mapping[datetime, Movements]) -> Counter[str]:
    """Returns how many hours were `added`, `replaced` and `unchanged`. A month with replaced hours is kept."""
    StorageAccount.objects.select_for_update().get(pk=account.pk)
    by_month = defaultdict(list)
    for start, movements in hours.items():
        check_hour(account, start, movements)
        by_month[Period.month_of(GAS.day_of(start))].append(
            (start, [to_micro_kwh(each) for each in astuple(movements)])
        )
    counts = Counter(added=0, replaced=0, unchanged=0)
    for month, given in by_month.items():
        row = account.months.filter(month=month.start, is_current=True).first()
        values, delivered = (array.copy() for array in _unpack(row, month))
        found: Counter[str] = Counter()
        for start, figures in given:
            index = (start - GAS.day_start(month.start)) // HOUR
            found[
                "added" if not delivered[index] else "unchanged" if list(values[index]) == figures else "replaced"
            ] += 1
            values[index], delivered[index] = figures, 1
        if row and found["replaced"]:
            account.months.filter(pk=row.pk).update(is_current=False)
        if found["added"] or found["replaced"]:
            packed = {"values": values.tobytes(), "delivered": delivered.tobytes()}
            account.months.update_or_create(month=month.start, is_current=True, defaults=packed)
        counts.update(found)
    return counts


def stored_account(
    account: StorageAccount, row: StorageMonth | None, days: Period, networks: Iterable[Network]
) -> Account:
    """For `days` within one month. Before the account opens and after it closes, it is still."""
    month, is_open = Period.month_of(days.start), days & account.period
    values, delivered = _unpack(row, month)
    first, end = (GAS.intervals_in(Period(month.start, day)) for day in (is_open.start, is_open.end))
    if len(missing := np.flatnonzero(delivered[first:end] == 0)):
        reason = Text(
            "Account {account} lacks hourly movements for {days}: {count} in all, the first at {first}. Import them.",
            account=account.code,
            days=is_open,
            count=len(missing),
            first=GAS.day_start(is_open.start) + HOUR * int(missing[0]),
        )
        raise InvalidInput(reason)
    counted = np.zeros_like(values)
    counted[first:end] = values[first:end]
    columns = [Series(GAS, month, column).during(days) for column in counted.T]
    nominated_in, nominated_out = ({each: columns[COLUMNS[each][side]] for each in networks} for side in (0, 1))
    return Account(account.code, nominated_in, nominated_out, columns[-1])


def _unpack(row: StorageMonth | None, month: Period) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    if row is None:
        return np.zeros((GAS.intervals_in(month), WIDTH), PACKED), np.zeros(GAS.intervals_in(month), np.uint8)
    return np.frombuffer(row.values, PACKED).reshape(-1, WIDTH), np.frombuffer(row.delivered, np.uint8)
