from datetime import UTC, date, datetime

import pytest

from core.clock import Commodity
from core.periods import Period


def test_a_gas_day_begins_at_six_and_an_electricity_day_at_midnight_in_vienna():
    assert Commodity.GAS.day_start(date(2020, 1, 1)) == datetime(2020, 1, 1, 5, tzinfo=UTC)
    assert Commodity.GAS.day_start(date(2020, 7, 1)) == datetime(2020, 7, 1, 4, tzinfo=UTC)
    assert Commodity.ELECTRICITY.day_start(date(2020, 1, 1)) == datetime(2019, 12, 31, 23, tzinfo=UTC)


@pytest.mark.parametrize(
    ("day", "hours", "quarter_hours"),
    [
        (date(2020, 3, 28), 23, 96),
        (date(2020, 3, 29), 24, 92),
        (date(2020, 10, 24), 25, 96),
        (date(2020, 10, 25), 24, 100),
    ],
)
def test_the_clocks_change_on_saturdays_gas_day_and_sundays_electricity_day(day, hours, quarter_hours):
    assert Commodity.GAS.intervals_in(Period.day_of(day)) == hours
    assert Commodity.ELECTRICITY.intervals_in(Period.day_of(day)) == quarter_hours


@pytest.mark.parametrize(("year", "hours"), [(2015, 8760), (2016, 8784)])
def test_the_hours_of_a_year(year, hours):
    assert Commodity.GAS.intervals_in(Period.year_of(date(year, 6, 1))) == hours
