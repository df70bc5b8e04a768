"""Reads the cells of a grid. Only those that the user changed are stored, so two people can share a table."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError

from core.admin.forms import FigureField, FigureInput
from core.i18n import say
from core.text import Text
from tariffs.desk.grids import Cell


def as_typed(cell: Cell) -> str:
    return FigureInput().format_value(cell.value) or ""


class GridForm:
    def __init__(self, cells: Sequence[Cell], data: Mapping[str, Any]) -> None:
        self.cells, self.data = {cell.name: cell for cell in cells}, data
        #: By the name of the cell.
        self.errors: dict[str, str] = {}
        #: What each cell held when the page was opened.
        self.opened_with = {name: data.get(f"was-{name}", as_typed(cell)) for name, cell in self.cells.items()}
        self.typed = {name: data.get(name, shown) for name, shown in self.opened_with.items()}

    @property
    def has_lost_cells(self) -> bool:
        """Whether the user changed a row that someone else has deleted since."""
        shown = (name.removeprefix("was-") for name in self.data if name.startswith("was-"))
        return any(name not in self.cells and self.data.get(name) != self.data[f"was-{name}"] for name in shown)

    def save(self) -> int:
        """Stores all changed cells and counts them, or stores none and fills `errors`."""
        edited = [cell for name, cell in self.cells.items() if self.typed[name].strip() != self.opened_with[name]]
        changed = [cell for cell in edited if self._take(cell)]
        rows = {cell.row: cell for cell in changed}
        for row, cell in rows.items():
            try:
                row.clean()
            except ValidationError as error:
                self.errors[cell.name] = " ".join(error.messages)
        if self.errors:
            return 0
        for row in rows:
            row.save()
        return len(changed)

    def _take(self, cell: Cell) -> bool:
        try:
            value = cell.field.clean(FigureField(required=False).clean(self.typed[cell.name]), cell.row)
        except ValidationError as error:
            self.errors[cell.name] = " ".join(error.messages)
            return False
        if value == cell.value:
            return False
        if as_typed(cell) != self.opened_with[cell.name]:
            reason = Text("Someone has changed this to “{value}” meanwhile. Save again to replace it.", value=cell.text)
            self.errors[cell.name], self.opened_with[cell.name] = say(reason), as_typed(cell)
            return False
        setattr(cell.row, cell.field.name, value)
        return True
