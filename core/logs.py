"""Log lines that carry the job and its subject, and no personal data."""

import logging
import traceback
from contextvars import ContextVar
from typing import Any

#: Such as `job=12 step=345 run=7`, while a step is worked on.
where: ContextVar[str] = ContextVar("where", default="")


class Formatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("{asctime} {levelname} {name} {where}{message}", style="{")

    def format(self, record: logging.LogRecord) -> str:
        record.where, record.exc_text = f"[{where.get()}] " if where.get() else "", None
        return super().format(record)

    def formatException(self, ei: Any) -> str:
        """Leaves out the errors' messages, in which a database or mail server quotes names and addresses."""
        error = ei[1]
        parts: list[str] = []
        while error is not None and len(parts) < 10:
            parts.append("".join(traceback.format_tb(error.__traceback__)) + _name(error))
            error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
        return "\nwhich led to\n".join(reversed(parts))


def _name(error: BaseException) -> str:
    constraint = getattr(getattr(error, "diag", None), "constraint_name", None)
    return " ".join(filter(None, [type(error).__qualname__, getattr(error, "strerror", None), constraint]))
