"""Puts what a format has read into series: in kWh, in order of time, with no interval twice."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.series import KWH_PLACES, MAX_INTERVAL_KWH, to_micro_kwh
from core.tables import InvalidFile, Problem
from core.tables.problems import MAX_PROBLEMS
from core.text import Text
from metering.formats import vocabulary as words
from metering.formats.numbers import PLACES
from metering.formats.series import MAX_VALUES, FileSeries
from metering.formats.statements import FileUnit, Statements, Unclear
from metering.vocabulary import Quality, Register, normalise_point_code

FEWEST_TO_COUNT_UP = 20
MOST_MICRO_KWH = to_micro_kwh(MAX_INTERVAL_KWH)
READINGS = Text("The file holds register readings and no interval values. Import it under “Meter readings”.")


@dataclass
class Notes:
    """What the user is told about a file, each sentence once."""

    detected: dict[Text, None] = field(default_factory=dict)
    warnings: dict[Text, None] = field(default_factory=dict)

    def detect(self, sentence: Text) -> None:
        self.detected[sentence] = None

    def warn(self, sentence: Text) -> None:
        if len(self.warnings) < MAX_PROBLEMS:
            self.warnings[sentence] = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    """Values of one point, register and unit, as the file gives them. The arrays have an entry for each row."""

    point: str
    #: Text for one that is not billed.
    register: Register | str | None
    unit: FileUnit | None
    length: int | None
    starts: NDArray[np.int64]
    #: In units of `numbers.PLACES` decimals.
    values: NDArray[np.int64]
    qualities: NDArray[np.uint8]
    rows: NDArray[np.int64]
    column: str = ""
    #: As the file spells it.
    register_name: str = ""
    #: Whether it counts only some tariff times, and is added to the others.
    is_share: bool = False

    @property
    def rank(self) -> tuple[bool, bool]:
        """Where several parts give an interval, the lowest holds."""
        return not words.is_whole_of_a_member(self.register_name), bool(self.unit and self.unit.is_power)


def require_within_limit(value_count: int) -> None:
    if value_count > MAX_VALUES:
        raise InvalidFile.because(Text("The file has more than {count} values. Split it.", count=MAX_VALUES))


def assemble(parts: Iterable[Part], stated: Statements, notes: Notes) -> list[FileSeries]:
    groups: dict[tuple[str, Register | str], list[Part]] = defaultdict(list)
    for part in parts:
        groups[part.point, part.register or Register.CONSUMPTION].append(part)
    if stated.metering_point and len({point for point, _ in groups}) > 1:
        raise Unclear("metering_point", Text("The file names several metering points, so do not state one."))
    if stated.direction and len({register for _, register in groups}) > 1:
        raise Unclear("direction", Text("The file holds several registers, so do not state a direction."))
    problems: list[Problem] = []
    found = [_series(_without_needless(own), stated, notes, problems) for own in groups.values()]
    if problems:
        raise InvalidFile(problems)
    if not (filled := [series for series in found if series.value_count]):
        raise InvalidFile.because(Text("The file holds no interval values."))
    return filled


def _without_needless(parts: list[Part]) -> list[Part]:
    if len(parts) == 1:
        return parts
    parts = [part for part in parts if not part.is_share and part.qualities.any()] or parts
    ranks = [part.rank for part in parts]
    for place, (part, rank) in enumerate(zip(parts, ranks, strict=True)):
        if rank > min(ranks):
            better = [other for other, its in zip(parts, ranks, strict=True) if its < rank]
            taken = np.concatenate([other.starts[other.qualities != Quality.MISSING] for other in better])
            parts[place] = replace(part, qualities=part.qualities * ~np.isin(part.starts, taken))
    return parts


def _series(parts: list[Part], stated: Statements, notes: Notes, problems: list[Problem]) -> FileSeries:
    first = parts[0]
    register = stated.direction or next((part.register for part in parts if part.register), None)
    foreign = "" if isinstance(register, Register) else register or ""
    if len(lengths := {part.length for part in parts if part.length}) > 1:
        reason = Text("The values of {point} cover intervals of different lengths. Split the file.", point=first.point)
        problems.append(Problem(reason, int(parts[-1].rows[0])))
    length = min(lengths, default=None)
    values = _joined([_micro_kwh(part, length, stated, notes, problems) for part in parts])
    starts, qualities, rows = (
        _joined([getattr(part, name) for part in parts]) for name in ("starts", "qualities", "rows")
    )
    outside = 0
    if first.is_share or not (qualities.all() and (starts[1:] > starts[:-1]).all()):
        given = np.flatnonzero(qualities != Quality.MISSING)
        order = given[np.argsort(starts[given], kind="stable")]
        if len(order):
            outside = len(np.unique(starts[(starts < starts[order[0]]) | (starts > starts[order[-1]])]))
        starts, values, qualities, rows = starts[order], values[order], qualities[order], rows[order]
        if len(starts) and all(part.is_share for part in parts):
            for part in parts:
                filled = part.qualities != Quality.MISSING
                problems += _duplicates(part.starts[filled], part.rows[filled])
            starts, firsts = np.unique(starts, return_index=True)
            values, qualities = np.add.reduceat(values, firsts), np.maximum.reduceat(qualities, firsts)
            rows = rows[firsts]
        problems += _duplicates(starts, rows)
    if not foreign and _counts_up(values):
        if words.has_a_reading_code(first.register_name):
            raise InvalidFile.because(READINGS)
        notes.warn(
            Text(
                "The values of “{column}” never fall. Check that they are not register readings.",
                column=first.column or first.point,
            )
        )
    if len(problems) >= MAX_PROBLEMS:
        raise InvalidFile(problems)
    return FileSeries(
        metering_point=normalise_point_code(stated.metering_point) or first.point,
        stated_register=register if isinstance(register, Register) else None,
        foreign_register=foreign,
        length=length,
        starts=starts,
        micro_kwh=values,
        qualities=qualities,
        rows=rows,
        empty_outside=outside,
    )


def _joined(arrays: list[NDArray[Any]]) -> NDArray[Any]:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def _counts_up(values: NDArray[np.int64]) -> bool:
    """Like a register: it mostly rises, never falls, and stands far above any of its steps."""
    if len(values) < FEWEST_TO_COUNT_UP or values[-1] <= values[0]:
        return False
    steps = values[1:] - values[:-1]
    return bool(steps.min() >= 0 and np.count_nonzero(steps) * 4 > len(steps) and values[0] > 20 * steps.max())


def _duplicates(starts: NDArray[np.int64], rows: NDArray[np.int64]) -> list[Problem]:
    order = np.argsort(starts, kind="stable")
    twice = np.flatnonzero(np.diff(starts[order]) == 0)[:MAX_PROBLEMS]
    pairs = (sorted(rows[order[index : index + 2]].tolist()) for index in twice)
    return [Problem(Text("This interval is already in row {row}. Keep only one.", row=a), b) for a, b in pairs]


def _micro_kwh(
    part: Part, length: int | None, stated: Statements, notes: Notes, problems: list[Problem]
) -> NDArray[np.int64]:
    if not part.qualities.any():
        return part.values
    factor, sentence = _micro_kwh_per_unit(stated.unit or part.unit, length, stated.kwh_per_m3)
    notes.detect(sentence)
    above, below = factor.numerator, factor.denominator
    values, highest, most = part.values, int(part.values.max()), min(MOST_MICRO_KWH * below // above, 2**63 - 1)
    if highest > most or values.min() < 0:
        negative = Text("A value cannot be negative. For energy that is fed in, use the direction feed-in.")
        too_large = Text("An interval can hold at most {most} kWh. Check the unit.", most=MAX_INTERVAL_KWH)
        for reason, wrong in ((negative, values < 0), (too_large, values > most)):
            problems += [Problem(reason, row, part.column) for row in part.rows[wrong][:MAX_PROBLEMS].tolist()]
        values = np.clip(values, 0, most)
    exact = values if highest * 2 * above + below < 2**63 else values.astype(object)
    return ((exact * (2 * above) + below) // (2 * below)).astype(np.int64, copy=False)


@lru_cache(maxsize=64)
def _micro_kwh_per_unit(unit: FileUnit | None, length: int | None, kwh_per_m3: Decimal | None) -> tuple[Fraction, Text]:
    """The factor, and the sentence that tells the user of it."""
    places = Fraction(10**KWH_PLACES, 10**PLACES)
    if unit is None:
        raise Unclear("unit", Text("The file does not say in which unit its values are. State the unit."))
    if unit is FileUnit.M3:
        if not kwh_per_m3:
            question = Text(
                "The values are in m³. State the kWh for each m³: the calorific value, times the state factor if"
                " they are operating volume."
            )
            raise Unclear("kwh_per_m3", question)
        sentence = Text("The values are in m³, and count {factor} kWh each.", factor=kwh_per_m3)
        return places * Fraction(kwh_per_m3), sentence
    if not unit.is_power:
        return places * Fraction(unit.scale), Text("The values are energy in {unit}.", unit=unit)
    if not length:
        raise InvalidFile.because(Text("The values are power, but the file does not show how long an interval is."))
    sentence = Text("The values are mean power in {unit} over {minutes} minutes.", unit=unit, minutes=length // 60)
    return places * Fraction(unit.scale) * Fraction(length, 3600), sentence
