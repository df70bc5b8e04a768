"""Imports and exports of records, built on django-import-export."""

from core.resources.base import LIMITS, Resource, Values
from core.resources.columns import Column

__all__ = ["LIMITS", "Column", "Resource", "Values"]
