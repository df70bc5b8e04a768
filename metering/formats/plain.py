"""The plain format: a table with a row for each interval."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.refusals import InvalidInput
from core.resources.columns import Headers
from core.series import MAX_INTERVAL_KWH, to_micro_kwh
from core.tables import InvalidFile, Notation, Problem, Table, fold, parse_number, read_table
from core.tables.problems import MAX_PROBLEMS, shortened
from core.text import Text
from metering.formats.series import LIMITS, FileSeries
from metering.formats.times import parse_start
from metering.models.points import normalise_point_code, validate_point_code
from metering.models.series import Register
from metering.series import Quality

#: The German words are spelled out, so that a file stays readable whatever becomes of a translation.
COLUMNS = {
    "metering_point": (_("metering point"), _("metering point id"), "Zählpunkt", "Zählpunktbezeichnung"),
    "start": (_("start"), "Beginn", "von"),
    "kwh": ("kWh",),
    "direction": (_("direction"), "Richtung"),
    "quality": (_("quality"), "Qualität"),
}
REQUIRED = ("metering_point", "start", "kwh")
DIRECTIONS = {
    "consumption": Register.CONSUMPTION,
    "feed-in": Register.FEED_IN,
    "community": Register.COMMUNITY,
    "balancing": Register.BALANCING,
    "Bezug": Register.CONSUMPTION,
    "Verbrauch": Register.CONSUMPTION,
    "Einspeisung": Register.FEED_IN,
    "Energiegemeinschaft": Register.COMMUNITY,
    "Regelenergie": Register.BALANCING,
}
QUALITIES = {
    "measured": Quality.MEASURED,
    "estimated": Quality.ESTIMATED,
    "gemessen": Quality.MEASURED,
    "geschätzt": Quality.ESTIMATED,
    "Ersatzwert": Quality.ESTIMATED,
}


class Row(NamedTuple):
    number: int
    metering_point: str
    #: The time's earlier and later meaning.
    start: tuple[int, int]
    kwh: int | None
    direction: Register | None = None
    quality: Quality | None = None


def read(content: bytes, *, decimal_mark: str = "") -> list[FileSeries]:
    headers = Headers(COLUMNS)
    table = read_table(content, is_column=headers.knows, limits=LIMITS)
    columns = headers.match(table.headers, required=REQUIRED)
    if not table.rows:
        raise InvalidFile.because(Text("The file has no rows below its column names."))
    groups: dict[tuple[str, Register], list[Row]] = defaultdict(list)
    for row in _parse_rows(table, columns, _notation(table, list(columns), decimal_mark)):
        groups[row.metering_point, row.direction or Register.CONSUMPTION].append(row)
    return [_series(rows) for rows in groups.values()]


def _notation(table: Table, names: list[str], decimal_mark: str) -> Notation:
    kwh, start = names.index("kwh"), names.index("start")
    notation = Notation.of(
        numbers={cells[kwh] for _, cells in table.rows},
        days={cells[start] for _, cells in table.rows},
        separator=table.separator,
        decimal_mark=decimal_mark,
    )
    # Between commas this format has decimal points. Meters often give three decimals, which prove nothing.
    return replace(notation, usual_decimal_mark=".") if table.separator == "," and not notation.is_proven else notation


def _parse_rows(table: Table, columns: dict[str, str], notation: Notation) -> list[Row]:
    parsers: dict[str, Callable[[Any], Any]] = {
        "metering_point": cache(_point),
        "start": cache(partial(parse_start, notation=notation)),
        "kwh": partial(_micro_kwh, notation=notation),
        "direction": cache(partial(_one_of, DIRECTIONS)),
        "quality": cache(partial(_one_of, QUALITIES)),
    }
    rows, problems = [], []
    for number, cells in table.rows:
        values = {}
        for name, cell in zip(columns, cells, strict=True):
            try:
                values[name] = parsers[name](cell)
            except InvalidInput as refusal:
                problems.append(Problem(refusal.reason, number, columns[name]))
        if not problems:
            rows.append(Row(number, **values))
        elif len(problems) >= MAX_PROBLEMS:
            break
    if problems:
        raise InvalidFile(problems)
    return rows


def _point(cell: object) -> str:
    code = normalise_point_code(str(cell))
    try:
        validate_point_code(code)
    except ValidationError as error:
        raise InvalidInput(Text("{problems}", problems=error.messages[0])) from error
    return code


def _micro_kwh(cell: object, notation: Notation) -> int | None:
    if cell == "":
        return None
    kwh = parse_number(cell, notation)
    if kwh < 0:
        raise InvalidInput(Text("A value cannot be negative. For energy that is fed in, use the direction feed-in."))
    if kwh > MAX_INTERVAL_KWH:
        raise InvalidInput(Text("An interval can hold at most {most} kWh. Check the unit.", most=MAX_INTERVAL_KWH))
    return to_micro_kwh(kwh)


def _one_of(options: dict[str, Any], cell: object) -> Any:
    if cell == "":
        return None
    for word, option in options.items():
        if fold(word) == fold(str(cell)):
            return option
    raise InvalidInput(Text("“{value}” is not one of: {options}.", value=shortened(cell), options=list(options)))


def _series(rows: list[Row]) -> FileSeries:
    starts = np.array(_settle_repeated_hour(rows), np.int64)
    order = np.argsort(starts, kind="stable")
    qualities = [Quality.MISSING if row.kwh is None else row.quality or Quality.MEASURED for row in rows]
    return FileSeries(
        metering_point=rows[0].metering_point,
        stated_register=next((row.direction for row in rows if row.direction), None),
        starts=starts[order],
        micro_kwh=np.array([row.kwh or 0 for row in rows], np.int64)[order],
        qualities=np.array(qualities, np.uint8)[order],
        rows=np.array([row.number for row in rows], np.int64)[order],
    )


def _settle_repeated_hour(rows: list[Row]) -> list[int]:
    """A time that autumn repeats is summer time in its first row and winter time in its second."""
    starts = [row.start[0] for row in rows]
    repeated = defaultdict(list)
    for index, row in enumerate(rows):
        if row.start[0] != row.start[1]:
            repeated[row.start].append(index)
    runs_backwards = starts[0] > starts[-1]
    for (_earlier, later), (first, *others) in repeated.items():
        if not others or runs_backwards:
            reason = Text(
                "This time occurs twice on the day that summer time ends. Give both rows, in a file that runs"
                " from early to late, or add the offset +02:00 or +01:00."
            )
            raise InvalidFile.because(reason, rows[first].number)
        for index in others:
            starts[index] = later
    return starts
