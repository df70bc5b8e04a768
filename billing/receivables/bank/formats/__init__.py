"""Reads bank statements, as camt or as the tables that banks export. Nothing here knows Django."""

from billing.receivables.bank.formats.files import read_statements
from billing.receivables.bank.formats.statements import LIMITS, ReadStatement, ReadTransaction

__all__ = ["LIMITS", "ReadStatement", "ReadTransaction", "read_statements"]
