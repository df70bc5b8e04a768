"""Where a billing day begins on Vienna's clock."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from core.periods import Period
from core.text import Labelled, Text

VIENNA = ZoneInfo("Europe/Vienna")
HOUR = timedelta(hours=1)
QUARTER_HOUR = timedelta(minutes=15)


class Commodity(Labelled):
    GAS = "gas", Text("Gas")
    ELECTRICITY = "electricity", Text("Electricity")

    @property
    def interval(self) -> timedelta:
        """The length over which a load is measured."""
        return HOUR if self is Commodity.GAS else QUARTER_HOUR

    def day_start(self, day: date) -> datetime:
        """In UTC, so that differences count the real hours across a clock change."""
        return datetime.combine(day, time(6 if self is Commodity.GAS else 0), VIENNA).astimezone(UTC)

    def day_of(self, moment: datetime) -> date:
        day = moment.astimezone(VIENNA).date()
        return day if moment >= self.day_start(day) else day - timedelta(days=1)

    def intervals_in(self, period: Period) -> int:
        return (self.day_start(period.end) - self.day_start(period.start)) // self.interval
