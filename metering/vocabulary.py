"""What files and stored meter data have in common. It needs no Django."""

import re
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from core.text import Labelled, Text


class Register(Labelled):
    CONSUMPTION = "consumption", Text("Consumption")
    FEED_IN = "feed-in", Text("Feed-in")
    #: These two are parts of the consumption.
    COMMUNITY = "community", Text("Covered by an energy community")
    BALANCING = "balancing", Text("Drawn as balancing energy")

    @property
    def direction(self) -> "Register":
        return self if self is Register.FEED_IN else Register.CONSUMPTION


class Quality(IntEnum):
    MISSING = 0
    MEASURED = 1
    ESTIMATED = 2


@dataclass(frozen=True, eq=False)
class Delivery:
    """Consecutive intervals of the point's own length from `start`, none negative. A missing one changes nothing."""

    start: datetime
    micro_kwh: NDArray[np.int64]
    qualities: NDArray[np.uint8]


def normalise_point_code(text: str) -> str:
    """Invoices print the id in groups, with dots or spaces between them."""
    return re.sub(r"[\s.]", "", text).upper()
