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
    """Numbers the distinct cells of a column in the order in which they first occur."""

    def __missing__(self, cell: Any) -> int:
        code = self[cell] = len(self)
        return code

    def of(self, cells: Sequence[Any]) -> NDArray[np.int64]:
        return np.fromiter(map(self.__getitem__, cells), np.int64, len(cells))
