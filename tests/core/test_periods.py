from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.periods import ALWAYS, Period, Timeline, add_months, parse_month


def january(first, last):
    return Period.of(date(2020, 1, first), date(2020, 1, last))


def test_the_last_day_is_included_and_the_end_is_not():
    period = january(1, 31)
    assert (period.days, period.end, period.last_day) == (31, date(2020, 2, 1), date(2020, 1, 31))
    assert period.last_day in period
    assert period.end not in period


def test_a_missing_day_leaves_that_side_open():
    assert Period.of(None, None) == Period.of(None, date.max) == ALWAYS


def test_neighbours_do_not_overlap():
    assert january(1, 10) & january(10, 20) == january(10, 10)
    assert not january(1, 10) & january(11, 20)
    assert (january(1, 10) & january(20, 30)).days == 0


def test_splitting_by_month_and_year():
    period = Period.of(date(2019, 12, 30), date(2020, 3, 1))
    assert [part.days for part in period.by_month()] == [2, 31, 29, 1]
    assert [part.days for part in period.by_year()] == [2, 61]


def test_cutting_ignores_repeats_and_days_outside():
    cuts = [date(2020, 1, day) for day in (1, 5, 10, 10, 21)]
    assert january(5, 20).cut_at(cuts) == [january(5, 9), january(10, 20)]


periods = st.builds(january, st.integers(1, 31), st.integers(1, 31))


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(periods, st.lists(periods, max_size=4))
def test_without_leaves_exactly_the_uncovered_days(period, others):
    left = [day for part in period.without(others) for day in part.each_day()]
    assert left == [day for day in period.each_day() if not any(day in other for other in others)]


@pytest.mark.parametrize(
    ("months", "day"),
    [(1, date(2020, 2, 29)), (11, date(2020, 12, 31)), (13, date(2021, 2, 28)), (-2, date(2019, 11, 30))],
)
def test_adding_months_stops_at_the_end_of_a_shorter_one(months, day):
    assert add_months(date(2020, 1, 31), months) == day


def test_month_spellings():
    assert {parse_month(text) for text in ("2020-03", " 03/2020", "3.2020")} == {date(2020, 3, 1)}
    assert {parse_month(text) for text in ("2020-13", "March", "9999-12", "")} == {None}


def test_a_timeline_joins_equal_values_and_shows_gaps():
    timeline = Timeline([(january(20, 31), "b"), (january(1, 5), "a"), (january(6, 10), "a")])
    assert timeline.over(january(3, 25)) == [(january(3, 10), "a"), (january(11, 19), None), (january(20, 25), "b")]
    assert (timeline.on(date(2020, 1, 10)), timeline.on(date(2020, 1, 11))) == ("a", None)
