"""Splits a table's rows by the columns that name their point, register and unit."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.tables import InvalidFile, Problem
from core.tables.problems import shortened
from core.text import Text
from metering.formats import vocabulary as words
from metering.formats.channels import other_direction
from metering.formats.columns import Role
from metering.formats.memo import CodedColumn
from metering.formats.statements import FileUnit
from metering.vocabulary import Register, normalise_point_code


@dataclass(frozen=True, eq=False)
class Group:
    """What it returns is empty where the table has no column for it."""

    keys: Mapping[Role, CodedColumn]
    cells: dict[Role, str]
    indexes: NDArray[np.int64]
    first_row: int

    @property
    def point(self) -> str:
        cell = self.cells.get(Role.POINT, "")
        return next(iter(words.points_in(cell)), "") or normalise_point_code(cell)

    @property
    def register_name(self) -> str:
        return self.cells.get(Role.REGISTER, "")

    def register(self) -> Register | str | None:
        if not (cell := self.register_name) or words.is_meter_reading(cell):
            return cell or None
        if register := words.register_in(cell):
            return register
        if words.EITHER_DIRECTION(cell):
            return other_direction(cell, map(str, self.keys[Role.REGISTER].cells))
        raise self._unknown(Role.REGISTER, [*map(str, Register)])

    def unit(self) -> FileUnit | None:
        if not (cell := self.cells.get(Role.UNIT)):
            return None
        if unit := words.unit_named(cell):
            return unit
        if words.REACTIVE(cell) and isinstance(register := self.register(), str) and register not in list(Register):
            return FileUnit.KWH  # it is only listed, and never stored
        raise self._unknown(Role.UNIT, list(FileUnit))

    def _unknown(self, role: Role, options: list[str]) -> InvalidFile:
        reason = Text("“{value}” is not one of: {options}.", value=shortened(self.cells[role]), options=options)
        return InvalidFile([Problem(reason, self.first_row, self.keys[role].header)])


def find_groups(keys: Mapping[Role, CodedColumn], rows: NDArray[np.int64]) -> list[Group]:
    """In the order in which they first occur."""
    if not keys:
        return [Group(keys, {}, np.arange(len(rows)), int(rows[0]))]
    # Spreadsheets often name a point or unit only in its first row.
    codes = [column.codes if role is Role.REGISTER else column.filled_down() for role, column in keys.items()]
    cells = [[str(cell).strip() for cell in column.cells] for column in keys.values()]
    combined = np.ravel_multi_index(codes, [len(each) for each in cells])
    order = np.argsort(combined, kind="stable")
    groups = []
    for indexes in sorted(np.split(order, np.flatnonzero(np.diff(combined[order])) + 1), key=lambda each: each[0]):
        named = (own[code[indexes[0]]] for own, code in zip(cells, codes, strict=True))
        groups.append(Group(keys, dict(zip(keys, named, strict=True)), indexes, int(rows[indexes[0]])))
    return groups
