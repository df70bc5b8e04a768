"""Reads and writes the times of outages and storage hours."""

from datetime import UTC, datetime

from core.clock import VIENNA
from core.i18n import say
from core.refusals import InvalidInput
from core.tables import Notation
from core.tables.problems import shortened
from core.text import Text
from metering.formats.times import parse_start


def parse_moment(cell: object, notation: Notation | None = None) -> datetime:
    """In UTC. Without an offset the cell is on Vienna's clock, and must mean exactly one moment."""
    earlier, later = parse_start(cell, notation or Notation())
    if earlier != later:
        reason = Text(
            "“{value}” occurs twice on the day that summer time ends."
            " Add +02:00 for the first or +01:00 for the second.",
            value=shortened(f"{cell:%d.%m.%Y %H:%M}" if isinstance(cell, datetime) else cell),
        )
        raise InvalidInput(reason)
    return datetime.fromtimestamp(earlier, UTC)


def write_moment(moment: datetime) -> str:
    """On Vienna's clock, with the offset only where `parse_moment` needs it."""
    local = moment.astimezone(VIENNA)
    is_repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return f"{say(moment)} {local.isoformat()[-6:]}" if is_repeated else say(moment)
