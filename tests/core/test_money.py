from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.money import allocate, instalments, to_cents, to_quantity, trimmed

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
amounts = st.decimals(-(10**9), 10**9, places=2)


@pytest.mark.parametrize(
    ("amount", "cents"),
    [
        (Decimal("0.125"), "0.13"),
        (Decimal("-0.125"), "-0.13"),
        (Decimal("-0.004"), "0.00"),
        (Fraction(1, 200) - Fraction(1, 10**40), "0.00"),
        (7, "7.00"),
    ],
)
def test_cents_are_rounded_once_half_away_from_zero(amount, cents):
    assert str(to_cents(amount)) == cents


def test_quantities_keep_three_decimals():
    assert str(to_quantity(Fraction(2, 3))) == "0.667"


@pytest.mark.parametrize(
    ("value", "places", "text"), [("1200.000", 0, "1200"), ("3", 2, "3.00"), ("0.0660", 2, "0.066")]
)
def test_trimming_drops_only_zeros(value, places, text):
    assert str(trimmed(Decimal(value), places)) == text


def test_left_over_cents_go_to_the_largest_remainders_and_then_the_first():
    assert list(map(str, allocate(Decimal(1), [1, 2], 2))) == ["0.33", "0.67"]
    assert list(map(str, allocate(Decimal(-1), [1, 0, 1, 1], 2))) == ["-0.34", "0.00", "-0.33", "-0.33"]


@seeded
@given(amounts, st.lists(st.integers(0, 10**6), min_size=1, max_size=12).filter(any))
def test_an_allocation_sums_exactly_and_each_part_is_within_a_cent(total, weights):
    parts = allocate(total, weights, 2)
    assert sum(parts) == total
    for part, weight in zip(parts, weights, strict=True):
        assert abs(Fraction(part) - Fraction(total) * weight / sum(weights)) < Fraction(1, 100)


def test_the_last_instalment_takes_the_remainder():
    assert instalments(Decimal(200), 12) == [Decimal("16.67")] * 11 + [Decimal("16.63")]


@seeded
@given(amounts, st.integers(1, 60))
def test_instalments_sum_exactly(total, count):
    parts = instalments(total, count)
    assert (len(parts), sum(parts)) == (count, total)
