"""Exact rounding and dividing of amounts and quantities."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

Exact = Decimal | Fraction | int

ZERO = Decimal(0)


def rounded(value: Exact, places: int) -> Decimal:
    """Half away from zero, with no intermediate rounding."""
    numerator, denominator = value.as_integer_ratio()
    units = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return Decimal(f"{-units if numerator < 0 else units}E-{places}")


def to_cents(amount: Exact) -> Decimal:
    return rounded(amount, 2)


def to_quantity(quantity: Exact) -> Decimal:
    return rounded(quantity, 3)


def trimmed(value: Decimal, places: int = 0) -> Decimal:
    """Without trailing zeros beyond `places`."""
    exponent = value.normalize().as_tuple().exponent
    return rounded(value, max(places, -int(exponent)))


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
