"""The checks that hold a draft back until a clerk releases it."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from billing.models import BilledPeriod, HoldLimits
from core.money import rounded, to_cents
from core.text import Text
from tariffs.models import Operator


def load_limits() -> dict[int, HoldLimits]:
    """By the id of any operator."""
    rows = {row.operator_id: row for row in HoldLimits.objects.all()}
    general = rows.pop(None, None) or HoldLimits()
    return {key: rows.get(key, general) for key in Operator.objects.values_list("pk", flat=True)}


def too_low(net: Decimal, limits: HoldLimits) -> Iterator[Text]:
    if limits.lowest_net is not None and net < limits.lowest_net:
        yield Text(
            "The charges come to {net} EUR net, which is below {limit}.", net=net, limit=to_cents(limits.lowest_net)
        )


def far_from(billed: BilledPeriod, previous: BilledPeriod | None, limits: HoldLimits) -> Iterator[Text]:
    if not previous or not limits.change_factor:
        return
    expected = to_cents(Fraction(previous.net) * billed.period.days / previous.period.days)
    lower, higher = sorted((expected, billed.net))
    if higher >= lower * limits.change_factor and higher - lower >= limits.least_change:
        yield Text(
            "The charges for {days} are {net} EUR. At the rate of {earlier} they would be {expected}.",
            days=billed.period,
            net=billed.net,
            earlier=previous.period,
            expected=expected,
        )


def largely_estimated(share: Fraction, limits: HoldLimits) -> Iterator[Text]:
    if limits.estimated_percent is not None and share * 100 > limits.estimated_percent:
        yield Text("{percent} % of the consumption rests on estimates.", percent=rounded(share * 100, 0))
