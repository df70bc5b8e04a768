"""Reads a long column of numbers, before the file has proved which of its marks is the decimal one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from core.refusals import InvalidInput
from core.tables import Notation, Problem, parse_number
from core.tables.cells import fitting_marks
from core.tables.problems import MAX_PROBLEMS
from core.text import Text
from metering.formats.memo import Memo
from metering.formats.statements import Unclear

#: Enough to hold six decimals of a kWh when the file is in MWh.
PLACES = 9
#: A number and its `Spelling` share 63 bits.
SPELLING_BITS = 3
LARGEST = 2 ** (63 - SPELLING_BITS) - 1
NO_VALUE = frozenset({"", "-", "--", "---", "–", "—", "n/a", "na", "n.a.", "nan", "null", "none", "k.a.", "n.v."})
PLAIN = re.compile(r"(\d{1,9})(?:([.,])(\d{1,9}))?", re.ASCII)


class Spelling(IntEnum):
    EMPTY = 0
    CERTAIN = 1
    #: Has decimals after this mark, or could be read in no other way.
    POINT = 2
    COMMA = 3
    #: `1.234` and `1,234`, held as if they had decimals.
    POINT_OR_THOUSANDS = 4
    COMMA_OR_THOUSANDS = 5
    UNREADABLE = 6


PROVING = {".": Spelling.POINT, ",": Spelling.COMMA}
DOUBTFUL = {".": Spelling.POINT_OR_THOUSANDS, ",": Spelling.COMMA_OR_THOUSANDS}


def read_number(cell: object) -> tuple[int, Spelling]:
    if isinstance(cell, str):
        if match := PLAIN.fullmatch(cell):
            whole, mark, decimals = match.groups("")
            value = int(whole + decimals.ljust(PLACES, "0"))
            if not mark:
                return value, Spelling.CERTAIN
            return value, (DOUBTFUL if len(decimals) == 3 and len(whole) < 4 and whole[0] != "0" else PROVING)[mark]
        if (text := cell.strip()) != cell:
            return read_number(text)
        if text.casefold() in NO_VALUE:
            return 0, Spelling.EMPTY
    marks = fitting_marks(cell) if isinstance(cell, str) else ""
    if len(marks) == 2:  # a signed number, or one whose thousands are set off by spaces
        marks = "".join(mark for mark in marks if mark in str(cell))
        spelling = DOUBTFUL.get(marks, Spelling.CERTAIN)
    else:
        spelling = PROVING.get(marks, Spelling.CERTAIN)
    try:
        return to_units(parse_number(cell, Notation(marks or ".,"))), spelling
    except InvalidInput:
        return 0, Spelling.UNREADABLE


def to_units(number: Decimal) -> int:
    """Past the largest, a number stays too large for an interval in any unit that can be that large."""
    return max(-LARGEST, min(LARGEST, int(number.scaleb(PLACES).to_integral_value("ROUND_HALF_UP"))))


def _packed(cell: object) -> int:
    value, spelling = read_number(cell)
    return value << SPELLING_BITS | spelling


@dataclass
class NumberColumn:
    header: str
    memo: Memo = field(repr=False)
    chunks: list[NDArray[np.int64]] = field(default_factory=list)
    #: The row and the cell, for the first few of each spelling that can turn out to be an error.
    examples: dict[Spelling, list[tuple[int, object]]] = field(default_factory=dict)

    @staticmethod
    def new_memo() -> Memo:
        return Memo(_packed)

    def add(self, cells: Sequence[object], rows: NDArray[np.int64]) -> None:
        self.chunks.append(packed := self.memo.of(cells))
        spellings = packed & (2**SPELLING_BITS - 1)
        for code in np.flatnonzero(np.bincount(spellings)).tolist():
            if len(kept := self.examples.setdefault(Spelling(code), [])) < MAX_PROBLEMS:
                indexes = np.flatnonzero(spellings == code)[: MAX_PROBLEMS if code > Spelling.CERTAIN else 1]
                kept += [(int(rows[index]), cells[index]) for index in indexes]

    @property
    def is_empty(self) -> bool:
        return set(self.examples) <= {Spelling.EMPTY}

    @property
    def proven_marks(self) -> set[str]:
        return {mark for mark, spelling in PROVING.items() if spelling in self.examples}

    def problems(self, notation: Notation) -> list[Problem]:
        problems = []
        for spelling, examples in self.examples.items():
            for row, cell in examples if spelling > Spelling.CERTAIN else ():
                try:
                    parse_number(cell.strip() if isinstance(cell, str) else cell, notation)
                except InvalidInput as refusal:
                    if spelling in DOUBTFUL.values():
                        place = Problem(refusal.reason, row, self.header)
                        raise Unclear("decimal_mark", Text("{problems}", problems=place)) from refusal
                    problems.append(Problem(refusal.reason, row, self.header))
        return problems

    def values(self, notation: Notation) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """The numbers, and which rows have one. Call it only if there are no `problems`."""
        packed = np.concatenate(self.chunks)
        values, spellings = packed >> SPELLING_BITS, packed & (2**SPELLING_BITS - 1)
        for mark, spelling in DOUBTFUL.items():
            if mark not in notation.decimal_marks:
                values[spellings == spelling] *= 1000
        return values, spellings != Spelling.EMPTY
