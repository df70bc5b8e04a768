"""Which of a table's columns of numbers to read, and of which point, register and unit each is."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from core.tables import InvalidFile, fold
from core.text import Text
from metering.formats import vocabulary as words
from metering.formats.columns import Column
from metering.formats.parts import READINGS, Notes
from metering.formats.statements import FileUnit, Statements, Unclear
from metering.vocabulary import Register

T = TypeVar("T")


@dataclass(frozen=True)
class Channel:
    column: Column
    point: str
    register: Register | str | None
    unit: FileUnit | None

    @property
    def is_share(self) -> bool:
        return words.is_tariff_time(self.column.topic)

    @property
    def is_derived(self) -> bool:
        return words.DERIVED(self.column.topic)

    @property
    def rank(self) -> tuple[bool, ...]:
        """Of several columns for one register, the lowest is read."""
        header = self.column.topic
        own_unit = words.unit_in(header)
        is_unnamed = not (own_unit or words.VALUE(header) or words.register_in(header) or words.points_in(header))
        is_indirect = bool(self.unit and (self.unit.is_power or self.unit is FileUnit.M3))
        return is_unnamed, self.is_derived, is_indirect, self.is_share


def could_hold_values(column: Column) -> bool:
    header = column.topic
    if words.is_meter_reading(header):
        return False
    return not words.NOT_A_VALUE(header) or bool(words.points_in(header) or _has_only_an_energy_unit(header))


def _has_only_an_energy_unit(header: str) -> bool:
    return bool(words.unit_in(header)) and "/" not in header.replace("h/h", "") and not words.PRICE(header)


def choose_channels(
    columns: Sequence[Column], titles: Sequence[str], stated: Statements, notes: Notes
) -> list[Channel]:
    """`columns` are those that have values."""
    if stated.column:
        wanted = [column for column in columns if fold(column.header) == fold(stated.column)]
        return [_channel(column, titles) for column in wanted]
    channels = [_channel(column, titles) for column in columns if could_hold_values(column)]
    if any(channel.point for channel in channels):  # a sum over the points of a wide sheet
        channels = [channel for channel in channels if not _is_over_all_points(channel)] or channels
    groups = defaultdict(list)
    for channel in (_directed(channel, channels, stated) for channel in channels):
        groups[channel.point, channel.register or Register.CONSUMPTION].append(channel)
    billed = {key: group for key, group in groups.items() if isinstance(key[1], Register)}
    chosen = [channel for group in (billed or groups).values() for channel in _best(group)]
    feeding = {channel.point for channel in chosen if channel.register is Register.FEED_IN}
    feeding -= {channel.point for channel in chosen if channel.register in (None, Register.CONSUMPTION)}
    has_wholes = not all(channel.is_derived for channel in chosen)
    # What a community covers is a part of the consumption, so a producer has none.
    chosen = [
        channel
        for channel in chosen
        if channel.register is not Register.COMMUNITY
        or not (channel.point in feeding or (channel.is_derived and has_wholes))
    ]
    for channel in chosen:
        if channel.is_derived:
            warning = Text("“{column}” is read as the whole quantity. Check that it is.", column=channel.column.header)
            notes.warn(warning)
    return chosen


def _is_over_all_points(channel: Channel) -> bool:
    column = channel.column
    if any(map(words.points_in, (column.header, *column.above))):
        return False
    return any(fold(cell) in words.ALL_POINTS for cell in column.above) or (
        not channel.point and words.TOTAL(column.header)
    )


def refuse_without_values(columns: Sequence[Column], stated: Statements) -> InvalidFile:
    headers = [column.header for column in columns]
    if stated.column:
        question = Text(
            "There is no column “{column}”. State one of: {headers}.", column=stated.column, headers=headers
        )
        return Unclear("column", question)
    if any(map(words.is_meter_reading, headers)):
        return InvalidFile.because(READINGS)
    return InvalidFile.because(Text("The file holds no interval values."))


def _channel(column: Column, titles: Sequence[str]) -> Channel:
    def told(read: Callable[[str], T | None]) -> T | None:
        """By the header, else by the cells over it, else by the title rows if they agree."""
        for texts in ([column.topic], column.above, titles):
            if len(found := {each for text in texts if (each := read(text))}) == 1:
                return found.pop()
        return None

    def points(text: str) -> str | None:
        return " ".join(dict.fromkeys(words.points_in(text))) or None

    def register(text: str) -> Register | str | None:
        found = words.register_in(text)
        return found if isinstance(found, Register) or text == column.topic or text in column.above else None

    point, unit = told(points) or "", told(words.unit_in)
    if unit and not unit.is_power and words.POWER(column.topic) and not words.unit_in(column.topic):
        unit = None  # the titles speak of a total
    return Channel(column, "" if " " in point else point, told(register), unit)


def _directed(channel: Channel, channels: Sequence[Channel], stated: Statements) -> Channel:
    header = channel.column.topic
    if words.register_in(header) or not words.EITHER_DIRECTION(header) or stated.direction:
        return channel
    return replace(channel, register=other_direction(header, (other.column.topic for other in channels)))


def other_direction(name: str, all_names: Iterable[str]) -> Register:
    """A name that could mean either direction means the one that the others leave."""
    others = set(map(words.register_in, all_names)) & {Register.CONSUMPTION, Register.FEED_IN}
    if len(others) != 1:
        question = Text("“{column}” could be consumption or feed-in. State the direction.", column=name)
        raise Unclear("direction", question)
    return Register.FEED_IN if Register.CONSUMPTION in others else Register.CONSUMPTION


def _best(group: list[Channel]) -> list[Channel]:
    lowest = min(channel.rank for channel in group)
    best = [channel for channel in group if channel.rank == lowest]
    if len(best) > 1 and not best[0].is_share:
        headers = [channel.column.header or channel.column.index + 1 for channel in best[:10]]
        question = Text("Several columns could hold the values: {headers}. State which to read.", headers=headers)
        raise Unclear("column", question)
    return best
