"""Seasons and times of day on Vienna's clock, free of Django."""

from dataclasses import dataclass
from datetime import date, time

from core.periods import Period
from core.text import Name

QUARTERS_A_DAY = 96
LEAP_YEAR = Period.year_of(date(2000, 1, 1))


def quarter_of(clock: time) -> int:
    return clock.hour * 4 + clock.minute // 15


@dataclass(frozen=True)
class Window:
    """Both the season and the hours may run over the end of the year or day."""

    code: str
    name: Name
    #: Month and day, both included.
    season_start: tuple[int, int]
    season_end: tuple[int, int]
    #: The end is not included. Equal times mean the whole day.
    starts_at: time
    ends_at: time
    #: The register of a dual-rate meter that counts these hours, if any.
    register: str = ""

    def in_season(self, day: date) -> bool:
        after_start, before_end = self.season_start <= (day.month, day.day), (day.month, day.day) <= self.season_end
        return after_start and before_end if self.season_start <= self.season_end else after_start or before_end

    @property
    def quarters(self) -> list[int]:
        """The quarter hours of the clock face, 0 for the one from midnight."""
        first = quarter_of(self.starts_at)
        count = (quarter_of(self.ends_at) - first) % QUARTERS_A_DAY or QUARTERS_A_DAY
        return [(first + offset) % QUARTERS_A_DAY for offset in range(count)]

    def overlaps(self, other: "Window") -> bool:
        shares_hours = not set(self.quarters).isdisjoint(other.quarters)
        return shares_hours and any(self.in_season(day) and other.in_season(day) for day in LEAP_YEAR.each_day())
