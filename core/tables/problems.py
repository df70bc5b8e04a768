"""What is wrong with a file, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.refusals import InvalidInput
from core.speech import say
from core.text import Text

#: Checking stops here, so that a file with the same mistake in every row is refused quickly.
MAX_PROBLEMS = 100


@dataclass(frozen=True)
class Problem:
    message: Text | str
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        if self.row is None:
            return say(self.message)
        if self.column:
            return say(Text("Row {row}, column “{column}”: {why}", row=self.row, column=self.column, why=self.message))
        return say(Text("Row {row}: {why}", row=self.row, why=self.message))


class InvalidFile(InvalidInput):
    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.row or 0)[:MAX_PROBLEMS]
        if len(problems) >= MAX_PROBLEMS:
            self.problems.append(Problem(Text("Checking stopped after {count} errors.", count=MAX_PROBLEMS)))
        super().__init__(Text("{problems}", problems="\n".join(map(str, self.problems))))

    @classmethod
    def because(cls, message: Text, row: int | None = None) -> "InvalidFile":
        return cls([Problem(message, row)])


def shortened(value: object) -> str:
    """A cell as a message quotes it."""
    text = "".join(char if char.isprintable() else " " for char in say(value)[:61])
    return text if len(text) <= 60 else f"{text[:59]}…"
