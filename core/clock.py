"""Where a billing day begins on Vienna's clock."""

from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from core.periods import Period
from core.text import Labelled, Text

VIENNA = ZoneInfo("Europe/Vienna")
HOUR = timedelta(hours=1)
QUARTER_HOUR = timedelta(minutes=15)


@lru_cache(maxsize=8192)
def _instant(day: date, hour: int) -> datetime:
    return datetime.combine(day, time(hour), VIENNA).astimezone(UTC)


class Commodity(Labelled):
    GAS = "gas", Text("Gas")
    ELECTRICITY = "electricity", Text("Electricity")

    @property
    def interval(self) -> timedelta:
        """The length over which a load is measured."""
        return HOUR if self is Commodity.GAS else QUARTER_HOUR

    def day_start(self, day: date) -> datetime:
        """In UTC, so that differences count the real hours across a clock change."""
        return _instant(day, 6 if self is Commodity.GAS else 0)

    def day_of(self, moment: datetime) -> date:
        day = moment.astimezone(VIENNA).date()
        return day if moment >= self.day_start(day) else day - timedelta(days=1)

    def intervals_in(self, period: Period) -> int:
        return _intervals(self, period.start, period.end)

    def intervals_between(self, first_day: date, end: date) -> int:
        return _intervals(self, first_day, end)


@lru_cache(maxsize=8192)
def _intervals(commodity: Commodity, first_day: date, end: date) -> int:
    return (commodity.day_start(end) - commodity.day_start(first_day)) // commodity.interval
