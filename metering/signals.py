"""Tells the billing that meter data has changed. Receivers run in the transaction of the change."""

from dataclasses import dataclass

from django.dispatch import Signal

from core.periods import Period


@dataclass(frozen=True)
class Replacement:
    point_id: int
    #: The days whose quantities are now other than they were.
    days: Period
    was_estimated: bool


#: Sent with `replacements`.
data_replaced = Signal()
