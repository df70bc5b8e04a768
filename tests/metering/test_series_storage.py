import random
from datetime import date

import numpy as np
import pytest

from core.clock import Commodity
from core.periods import Period
from core.refusals import InvalidInput
from metering.series import StoredSeries, store_series, unpack
from metering.vocabulary import Delivery, Quality, Register
from tests import factories as make

pytestmark = pytest.mark.django_db
GAS = Commodity.GAS
#: March is an hour short.
MONTHS = Period(date(2020, 3, 1), date(2020, 5, 1))
TOO_WIDE_FOR_32_BITS = 2**31


def deliver(point, first_hour, values):
    """None is a missing value."""
    qualities = np.array([Quality.MISSING if value is None else Quality.MEASURED for value in values], np.uint8)
    start = GAS.day_start(MONTHS.start) + GAS.interval * first_hour
    delivery = Delivery(start, np.array([value or 0 for value in values], np.int64), qualities)
    return store_series(point, Register.CONSUMPTION, delivery)


def stored(point):
    values, qualities = StoredSeries.of(point, Register.CONSUMPTION, MONTHS).during(MONTHS)
    return {int(hour): int(values[hour]) for hour in np.flatnonzero(qualities)}


def test_only_the_filled_part_of_a_month_takes_room():
    point = make.make_point()
    deliver(point, 100, [None, 7, None, 0, None])
    row = point.series.get()
    assert (row.offset, len(row.values), len(row.qualities)) == (101, 12, 3)
    assert stored(point) == {101: 7, 103: 0}
    assert [len(array) for array in unpack(row)] == [743, 743]


def test_a_large_value_widens_its_month_and_keeps_the_others():
    point = make.make_point()
    deliver(point, 10, [TOO_WIDE_FOR_32_BITS - 1, 5])
    assert len(point.series.get().values) == 8
    deliver(point, 9, [TOO_WIDE_FOR_32_BITS])
    assert len(point.series.get().values) == 24
    assert stored(point) == {9: TOO_WIDE_FOR_32_BITS, 10: TOO_WIDE_FOR_32_BITS - 1, 11: 5}


@pytest.mark.parametrize("gap", [0, 30, 742, 743, 1462])
def test_one_missing_hour_anywhere_refuses_its_days_and_no_others(gap):
    point, hours = make.make_point(), list(range(743 + 720))
    deliver(point, 0, [None if hour == gap else hour for hour in hours])
    series = StoredSeries.of(point, Register.CONSUMPTION, MONTHS)
    with pytest.raises(InvalidInput, match="1 in all"):
        series.complete(MONTHS)
    assert series.complete(Period(date(2020, 3, 3), date(2020, 3, 4))).micro_kwh.tolist() == hours[48:72]
    deliver(point, gap, [gap])
    assert StoredSeries.of(point, Register.CONSUMPTION, MONTHS).complete(MONTHS).micro_kwh.tolist() == hours


@pytest.mark.parametrize("seed", range(5))
def test_deliveries_in_any_order_read_back_as_the_last_value_of_each_hour(seed):
    chance, point, expected = random.Random(seed), make.make_point(), {}
    for _ in range(12):
        first = chance.randrange(650, 800)
        choices = [None, 0, 1, 2, chance.choice([3, TOO_WIDE_FOR_32_BITS])]
        values = [chance.choice(choices) for _ in range(chance.randrange(1, 60))]
        given = {first + place: value for place, value in enumerate(values) if value is not None}
        counts = deliver(point, first, values)
        assert counts["added"] == len(given.keys() - expected.keys())
        assert counts["unchanged"] == len(given.items() & expected.items())
        expected |= given
        assert stored(point) == expected
    current = point.series.filter(is_current=True)
    assert sum(row.total for row in current) == sum(expected.values())
    assert sum(row.value_count for row in current) == len(expected)
