"""Keeps what belongs to one commodity off the other's contracts."""

from typing import Any

from django.core.exceptions import ValidationError

from billing.models import BalancingDay, Curtailment, ZoneOfftake
from core.clock import Commodity
from core.i18n import say
from core.text import Text

EVENT_COMMODITIES: dict[type, Commodity] = {
    BalancingDay: Commodity.GAS,
    Curtailment: Commodity.GAS,
    ZoneOfftake: Commodity.ELECTRICITY,
}


def validate_commodity(event: Any) -> None:
    """For a charge, balancing day, curtailment or zone offtake."""
    point = getattr(getattr(event, "contract", None), "metering_point", None)
    if point is None:
        return
    reason = Text("This does not exist for {kind}.", kind=Commodity(point.commodity))
    if EVENT_COMMODITIES.get(type(event), point.commodity) != point.commodity:
        raise ValidationError(say(reason))
    if (item := getattr(event, "item", None)) and item.commodity != point.commodity:
        raise ValidationError({"item": say(reason)})
    if getattr(event, "requested_time", None) is not None and point.commodity != Commodity.ELECTRICITY:
        raise ValidationError({"requested_time": say(reason)})


def validate_move(contract: Any) -> None:
    """A contract's terms and charges would make no sense at a point of the other commodity."""
    point = getattr(contract, "metering_point", None)
    stored = type(contract).objects.filter(pk=contract.pk)
    if point and contract.pk and stored.exclude(metering_point__commodity=point.commodity).exists():
        reason = Text("A contract cannot move between gas and electricity. Enter a new one.")
        raise ValidationError({"metering_point": say(reason)})
