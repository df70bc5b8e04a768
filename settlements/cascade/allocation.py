"""Divides amounts to the cent, so that the parts always add up."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from core.money import ZERO, Exact, allocate, to_cents
from core.refusals import InvalidInput
from core.text import Text

K = TypeVar("K", bound=Any)


def share_out(amount: Decimal, keys: Mapping[K, Exact], what: Text) -> dict[K, Decimal]:
    """In proportion to `keys`. `what` names them, in case they add up to nothing."""
    order = sorted(keys)
    if not amount:
        return dict.fromkeys(order, to_cents(0))
    if not sum(Fraction(value) for value in keys.values()):
        reason = Text("{what}: the total is zero, so {amount} EUR cannot be allocated.", what=what, amount=amount)
        raise InvalidInput(reason)
    return dict(zip(order, allocate(amount, [keys[key] for key in order], 2), strict=True))


def split(amount: Decimal, percent: Decimal) -> tuple[Decimal, Decimal]:
    """That share of the amount, and the rest."""
    if not 0 <= percent <= 100:
        raise InvalidInput(Text("A weight must be from 0 to 100 per cent, not {percent}.", percent=percent))
    share = to_cents(Fraction(amount) * Fraction(percent) / 100)
    return share, amount - share


def by_load_and_energy(
    amount: Decimal, load_percent: Decimal, keys: Mapping[K, tuple[Decimal, Decimal]], where: object
) -> dict[K, tuple[Decimal, Decimal]]:
    """`keys` hold load and energy. The result holds what falls to each by its load, and by its energy."""
    for_load, for_energy = split(amount, load_percent)
    loads, energies = ({key: pair[index] for key, pair in keys.items()} for index in (0, 1))
    by_load = share_out(for_load, loads, Text("Load, {where}", where=where))
    by_energy = share_out(for_energy, energies, Text("Energy, {where}", where=where))
    return {key: (by_load[key], by_energy[key]) for key in by_load}


def settle_cents(exact: Mapping[K, Fraction]) -> dict[K, Decimal]:
    """Rounds amounts whose sum is whole cents, and keeps that sum."""
    cents = {key: exact[key] * 100 // 1 for key in sorted(exact)}
    left = int(sum(exact.values()) * 100) - sum(cents.values())
    for key in sorted(cents, key=lambda key: cents[key] - exact[key] * 100)[:left]:
        cents[key] += 1
    return {key: Decimal(value).scaleb(-2) for key, value in cents.items()}


def pro_rata(amounts: Mapping[K, Decimal], claims: Mapping[K, Decimal]) -> dict[tuple[K, K], Decimal]:
    """Payer i pays receiver j amount(i) × claim(j) / all claims. A negative amount receives in the same way.

    Every payer's cells add up to its amount, and every receiver's to its claim.
    """
    whole = sum(claims.values(), ZERO)
    if difference := sum(amounts.values(), ZERO) - whole:
        raise InvalidInput(Text("The amounts owed and the claims differ by {difference} EUR.", difference=difference))
    if not whole:
        if any(amounts.values()):
            raise InvalidInput(Text("The claims add up to zero, so the amounts owed cannot be allocated to them."))
        return {}
    exact = {
        (payer, payee): Fraction(amounts[payer]) * Fraction(claims[payee]) * 100 / Fraction(whole)
        for payer in sorted(amounts)
        for payee in sorted(claims)
    }
    cents = {cell: value // 1 for cell, value in exact.items()}
    short = {
        payee: int(claims[payee] * 100) - sum(cents[payer, payee] for payer in amounts) for payee in sorted(claims)
    }
    for payer in sorted(amounts):
        left = int(amounts[payer] * 100) - sum(cents[payer, payee] for payee in claims)
        # Serving the receivers who are shortest first never runs into a dead end.
        for payee in sorted(short, key=lambda payee: (-short[payee], cents[payer, payee] - exact[payer, payee]))[:left]:
            cents[payer, payee] += 1
            short[payee] -= 1
    return {cell: Decimal(value).scaleb(-2) for cell, value in cents.items()}
