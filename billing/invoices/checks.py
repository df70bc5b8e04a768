"""The checks that hold a draft back until a clerk releases it. Each yields its reason for a hold, if any."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from billing.models import BilledPeriod, Charge, Contract, HoldLimits
from core.money import rounded, to_cents
from core.periods import Period
from core.refusals import Refusal
from core.text import Text
from metering.profiles import Profile
from tariffs.models import Operator


def load_limits() -> dict[int, HoldLimits]:
    """By the id of any operator."""
    rows = {row.operator_id: row for row in HoldLimits.objects.all()}
    general = rows.pop(None, None) or HoldLimits()
    return {key: rows.get(key, general) for key in Operator.objects.values_list("pk", flat=True)}


def check_lowest_net(net: Decimal, limits: HoldLimits) -> Iterator[Text]:
    if limits.lowest_net is not None and net < limits.lowest_net:
        yield Text(
            "The charges come to {net} EUR net, which is below {limit}.", net=net, limit=to_cents(limits.lowest_net)
        )


def check_change(
    billed: BilledPeriod, previous: BilledPeriod | None, profile: Profile | None, limits: HoldLimits
) -> Iterator[Text]:
    if not previous or not limits.change_factor:
        return
    # Some charges follow the days and others the season, so any amount between the two is expected.
    amounts = [to_cents(Fraction(previous.net) * ratio) for ratio in _ratios(billed.period, previous.period, profile)]
    expected = min(max(billed.net, min(amounts)), max(amounts))
    lower, higher = sorted((expected, billed.net))
    if higher >= lower * limits.change_factor and higher - lower >= limits.least_change:
        yield Text(
            "The charges for {days} are {net} EUR. At the rate of {earlier} they would be {expected}.",
            days=billed.period,
            net=billed.net,
            earlier=previous.period,
            expected=expected,
        )


def _ratios(days: Period, earlier: Period, profile: Profile | None) -> Iterator[Fraction]:
    yield Fraction(days.days, earlier.days)
    with suppress(Refusal):  # a profile of days may lack these
        if profile and (weight := profile.weight(earlier)):
            yield profile.weight(days) / weight


def check_estimated_share(share: Fraction, limits: HoldLimits) -> Iterator[Text]:
    if limits.estimated_percent is not None and share * 100 > limits.estimated_percent:
        yield Text("{percent} % of the consumption rests on estimates.", percent=rounded(share * 100, 0))


def check_charge_days(charges: Iterable[Charge], contract: Contract) -> Iterator[Text]:
    """Work after a move-out may be the former customer's, as a disconnection is, so a clerk decides."""
    for charge in charges:
        if charge.is_after_end_of(contract):
            yield Text(
                "“{item}” is dated {day}, after the contract ended on {last_day}. Release the draft if the former"
                " customer owes it. Otherwise correct the charge.",
                item=charge.item.name,
                day=charge.day,
                last_day=contract.last_day,
            )
