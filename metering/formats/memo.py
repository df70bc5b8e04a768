"""Files repeat the same times, ids and numbers, so each distinct cell is read once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: Bounds the memory for a file in which nothing repeats.
MOST_REMEMBERED = 200_000


class Memo(dict[Any, int]):
    def __init__(self, read: Callable[[Any], int]) -> None:
        self.read = read

    def __missing__(self, cell: Any) -> int:
        if len(self) >= MOST_REMEMBERED:
            self.clear()
        value = self[cell] = self.read(cell)
        return value

    def of(self, cells: Sequence[Any]) -> NDArray[np.int64]:
        return np.fromiter(map(self.__getitem__, cells), np.int64, len(cells))


class Codes(dict[Any, int]):
    """Numbers distinct cells in the order in which they first occur."""

    def __missing__(self, cell: Any) -> int:
        code = self[cell] = len(self)
        return code


class CodedColumn:
    """A column of few distinct `cells`, held as a code for each row."""

    def __init__(self, header: str) -> None:
        self.header, self.cells = header, Codes()
        self.chunks: list[NDArray[np.int32]] = []

    def add(self, cells: Sequence[Any]) -> None:
        if cells and cells.count(cells[0]) == len(cells):
            self.chunks.append(np.full(len(cells), self.cells[cells[0]], np.int32))
        else:
            self.chunks.append(np.fromiter(map(self.cells.__getitem__, cells), np.int32, len(cells)))

    @property
    def codes(self) -> NDArray[np.int32]:
        return np.concatenate(self.chunks)

    def filled_down(self) -> NDArray[np.int32]:
        return filled_down(self.codes, self.cells.get(""))


def filled_down(codes: NDArray[Any], empty: int | None) -> NDArray[Any]:
    """Each empty code becomes the last one before it."""
    if empty is None:
        return codes
    return codes[np.maximum.accumulate(np.where(codes == empty, 0, np.arange(len(codes))))]
