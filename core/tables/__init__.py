"""Reads and writes the tables that people keep in Excel."""

from core.tables.cells import Notation, fold, parse_day, parse_number, parse_text
from core.tables.problems import InvalidFile, Problem
from core.tables.reading import Limits, Table, read_table

__all__ = [
    "InvalidFile",
    "Limits",
    "Notation",
    "Problem",
    "Table",
    "fold",
    "parse_day",
    "parse_number",
    "parse_text",
    "read_table",
]
