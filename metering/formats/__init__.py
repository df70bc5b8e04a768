"""Reads files of interval data. Each format is a module that turns a file's bytes into `FileSeries`."""

from metering.formats import plain
from metering.formats.series import LIMITS, FileSeries

__all__ = ["LIMITS", "FileSeries", "read_series"]


def read_series(content: bytes, *, decimal_mark: str = "") -> list[FileSeries]:
    """Raises `InvalidFile`. It needs no database."""
    return plain.read(content, decimal_mark=decimal_mark)
