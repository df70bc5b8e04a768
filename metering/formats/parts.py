"""Puts what a format has read into series: in kWh, in order of time, with no interval twice."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from core.series import KWH_PLACES, MAX_INTERVAL_KWH, to_micro_kwh
from core.tables import InvalidFile, Problem
from core.tables.problems import MAX_PROBLEMS
from core.text import Text
from metering.formats.numbers import PLACES
from metering.formats.series import MAX_VALUES, FileSeries
from metering.formats.statements import FileUnit, Statements, Unclear
from metering.models.points import normalise_point_code
from metering.models.series import Register
from metering.series import Quality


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
    #: Whether it counts only some tariff times, and is added to the others.
    is_share: bool = False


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
    found = [_series(_without_needless_shares(own), stated, notes, problems) for own in groups.values()]
    if problems:
        raise InvalidFile(problems)
    if not (filled := [series for series in found if series.value_count]):
        raise InvalidFile.because(Text("The file holds no interval values."))
    return filled


def _without_needless_shares(parts: list[Part]) -> list[Part]:
    totals = [part for part in parts if not part.is_share and part.qualities.any()]
    return totals or parts


def _series(parts: list[Part], stated: Statements, notes: Notes, problems: list[Problem]) -> FileSeries:
    first = parts[0]
    register = stated.direction or next((part.register for part in parts if part.register), None)
    if len(lengths := {part.length for part in parts if part.length}) > 1:
        reason = Text("The values of {point} cover intervals of different lengths. Split the file.", point=first.point)
        problems.append(Problem(reason, int(parts[-1].rows[0])))
    length = min(lengths, default=None)
    values = np.concatenate([_micro_kwh(part, length, stated, notes, problems) for part in parts])
    starts, qualities, rows = (
        np.concatenate([getattr(part, name) for part in parts]) for name in ("starts", "qualities", "rows")
    )
    given = np.flatnonzero(qualities != Quality.MISSING)
    order = given[np.argsort(starts[given], kind="stable")]
    outside = np.unique(starts[(starts < starts[order[0]]) | (starts > starts[order[-1]])]) if len(order) else ()
    starts, values, qualities, rows = starts[order], values[order], qualities[order], rows[order]
    if len(starts) and all(part.is_share for part in parts):
        for part in parts:
            filled = part.qualities != Quality.MISSING
            problems += _duplicates(part.starts[filled], part.rows[filled])
        starts, firsts = np.unique(starts, return_index=True)
        values, qualities, rows = np.add.reduceat(values, firsts), np.maximum.reduceat(qualities, firsts), rows[firsts]
    problems += _duplicates(starts, rows)
    if len(problems) >= MAX_PROBLEMS:
        raise InvalidFile(problems)
    return FileSeries(
        metering_point=normalise_point_code(stated.metering_point) or first.point,
        stated_register=register if isinstance(register, Register) else None,
        foreign_register="" if isinstance(register, Register) else register or "",
        length=length,
        starts=starts,
        micro_kwh=values,
        qualities=qualities,
        rows=rows,
        empty_outside=len(outside),
    )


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
    factor = _kwh_per_unit(stated.unit or part.unit, length, stated, notes) / 10 ** (PLACES - KWH_PLACES)
    negative = Text("A value cannot be negative. For energy that is fed in, use the direction feed-in.")
    too_large = Text("An interval can hold at most {most} kWh. Check the unit.", most=MAX_INTERVAL_KWH)
    most = min(int(to_micro_kwh(MAX_INTERVAL_KWH) / factor), np.iinfo(np.int64).max)
    for reason, wrong in ((negative, part.values < 0), (too_large, part.values > most)):
        problems += [Problem(reason, row, part.column) for row in part.rows[wrong][:MAX_PROBLEMS].tolist()]
    values = np.clip(part.values, 0, most)
    fits = int(values.max()) * 2 * factor.numerator + factor.denominator < 2**63
    exact = values if fits else values.astype(object)
    return ((exact * (2 * factor.numerator) + factor.denominator) // (2 * factor.denominator)).astype(np.int64)


def _kwh_per_unit(unit: FileUnit | None, length: int | None, stated: Statements, notes: Notes) -> Fraction:
    if unit is None:
        raise Unclear("unit", Text("The file does not say in which unit its values are. State the unit."))
    if unit is FileUnit.M3:
        if not stated.kwh_per_m3:
            question = Text(
                "The values are in m³. State the kWh for each m³: the calorific value, times the state factor if"
                " they are operating volume."
            )
            raise Unclear("kwh_per_m3", question)
        notes.detect(Text("The values are in m³, and count {factor} kWh each.", factor=stated.kwh_per_m3))
        return Fraction(stated.kwh_per_m3)
    if not unit.is_power:
        notes.detect(Text("The values are energy in {unit}.", unit=unit))
        return Fraction(unit.scale)
    if not length:
        raise InvalidFile.because(Text("The values are power, but the file does not show how long an interval is."))
    notes.detect(Text("The values are mean power in {unit} over {minutes} minutes.", unit=unit, minutes=length // 60))
    return Fraction(unit.scale) * Fraction(length, 3600)
