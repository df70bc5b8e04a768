"""Reads which values a table's status column calls estimated or missing."""

import numpy as np
from numpy.typing import NDArray

from core.refusals import InvalidInput
from core.tables import Notation, fold, parse_number
from core.tables.problems import shortened
from core.text import Text
from metering.formats import vocabulary as words
from metering.formats.memo import CodedColumn
from metering.formats.numbers import to_units
from metering.formats.parts import Notes
from metering.vocabulary import Quality

Marked = tuple[NDArray[np.int64], NDArray[np.uint8]]


def read_status(cell: object, notes: Notes) -> Quality:
    if (quality := words.quality_named(cell)) is None:
        notes.warn(Text("The status “{value}” is not known, and counts as estimated.", value=shortened(cell)))
        return Quality.ESTIMATED
    return quality


def by_status(values: NDArray[np.int64], given: NDArray[np.bool_], status: CodedColumn, notes: Notes) -> Marked:
    qualities = np.array([read_status(cell, notes) for cell in status.cells], np.uint8)[status.codes] * given
    return np.where(qualities == Quality.MISSING, 0, values), qualities


def by_substitutes(
    values: NDArray[np.int64], given: NDArray[np.bool_], substitutes: CodedColumn, notation: Notation
) -> Marked:
    """Such a column either marks the value beside it, or holds the estimate where that is empty."""
    codes, numbers = substitutes.codes, np.array([_substitute(cell, notation) for cell in substitutes.cells], np.int64)
    is_marked = np.array([fold(str(cell)).strip("0") not in words.NO for cell in substitutes.cells])[codes]
    stands_in = ~given & (numbers[codes] >= 0)
    qualities = np.where(is_marked | stands_in, Quality.ESTIMATED, Quality.MEASURED) * (given | stands_in)
    return np.where(stands_in, numbers[codes], values), qualities.astype(np.uint8)


def _substitute(cell: object, notation: Notation) -> int:
    """Negative if the cell holds none. A bare 0 or 1 could be a mark."""
    try:
        return -1 if str(cell).strip() in ("0", "1") else to_units(parse_number(cell, notation))
    except InvalidInput:
        return -1
