"""Exact rounding and dividing of amounts and quantities."""

from collections.abc import Sequence
from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import cache

Exact = Decimal | Fraction | int

ZERO = Decimal(0)
#: Never rounds by itself.
UNBOUNDED = Context(prec=MAX_PREC)


def rounded(value: Exact, places: int) -> Decimal:
    """Half away from zero, with no intermediate rounding."""
    if type(value) is Decimal:
        return UNBOUNDED.plus(value.quantize(_unit(places), ROUND_HALF_UP, UNBOUNDED))  # plus makes 0 of −0
    return rounded_ratio(*value.as_integer_ratio(), places)


def rounded_ratio(numerator: int, denominator: int, places: int) -> Decimal:
    units = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return Decimal(-units if numerator < 0 else units).scaleb(-places, UNBOUNDED)


def rounded_product(*factors: Exact, places: int) -> Decimal:
    numerator = denominator = 1
    for factor in factors:
        above, below = factor.as_integer_ratio()
        numerator, denominator = numerator * above, denominator * below
    return rounded_ratio(numerator, denominator, places)


@cache
def _unit(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def to_cents(amount: Exact) -> Decimal:
    return rounded(amount, 2)


def to_quantity(quantity: Exact) -> Decimal:
    return rounded(quantity, 3)


def trimmed(value: Decimal, places: int = 0) -> Decimal:
    """Without trailing zeros beyond `places`."""
    short = value.quantize(_unit(places), ROUND_HALF_UP, UNBOUNDED)
    return (short or abs(short)) if short == value else value.normalize(UNBOUNDED)


def allocate(total: Decimal, weights: Sequence[Exact], places: int) -> list[Decimal]:
    """Divides `total` in proportion to `weights`, so that the rounded parts sum to it exactly.

    Each part is rounded down; the units left over go to the largest remainders, earlier ones first.
    """
    units = int(rounded(abs(total), places).scaleb(places))
    whole = sum(Fraction(weight) for weight in weights)
    exact = [units * Fraction(weight) / whole for weight in weights]
    parts = [int(part // 1) for part in exact]
    by_remainder = sorted(range(len(parts)), key=lambda index: parts[index] - exact[index])
    for index in by_remainder[: units - sum(parts)]:
        parts[index] += 1
    return [Decimal(f"{-part if total < 0 else part}E-{places}") for part in parts]


def instalments(total: Decimal, count: int) -> list[Decimal]:
    """Equal amounts rounded to the cent, the last taking the remainder."""
    each = to_cents(Fraction(total) / count)
    return [*[each] * (count - 1), total - each * (count - 1)]
