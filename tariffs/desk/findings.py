from dataclasses import dataclass
from typing import Any

from core.text import Labelled, Text


class Severity(Labelled):
    #: Prevents publishing.
    ERROR = "error", Text("Error")
    #: Probably a typing error. The approver has to confirm it.
    WARNING = "warning", Text("Warning")
    #: Something is unknown, so whatever needs it will be held.
    GAP = "gap", Text("Gap")


@dataclass(frozen=True)
class Finding:
    severity: Severity
    text: Text
    #: The row to correct, if there is one.
    row: Any = None
    #: The name of the figure in it.
    field: str = ""
