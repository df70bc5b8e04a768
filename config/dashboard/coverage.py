"""Which days the tariff versions cover, as a timeline and as warnings."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from core.admin.display import record_url
from core.clock import Commodity
from core.i18n import say
from core.periods import Period
from core.text import Text
from tariffs.in_force import days_in_force
from tariffs.models import GasBand, TariffVersion

WARNING_TIME = timedelta(days=60)
MOST_YEARS = 15
WIDTH, LEFT, LANE = 1000, 80, 52
#: What a letter of a bar's label takes, roughly.
LETTER_WIDTH = 5.8


@dataclass(frozen=True)
class Bar:
    x: int
    y: int
    width: int
    label: str
    title: str
    url: str
    status: str


class Coverage:
    def __init__(self, today: date) -> None:
        self.today = today
        drafts = TariffVersion.objects.filter(status=TariffVersion.Status.DRAFT).select_related("ordinance")
        self.published = [(version, part) for version, parts in days_in_force().items() for part in parts]
        self.spans = [*self.published, *((draft, draft.period) for draft in drafts)]
        first_year = min([today.year, *(days.start.year for _, days in self.spans)])
        self.years = range(max(first_year, today.year + 2 - MOST_YEARS), today.year + 2)
        self.shown = Period(date(self.years.start, 1, 1), date(self.years.stop, 1, 1))
        self.width, self.height = WIDTH, LANE * len(Commodity) + 20

    def warnings(self) -> Iterator[str]:
        for commodity in Commodity:
            covered = [days for version, days in self.published if version.ordinance.commodity == commodity]
            for gap in Period.of(self.today, self.today + WARNING_TIME).without(covered)[:1]:
                if gap.start == self.today:
                    yield say(Text("{kind}: no published version covers today. Publish one.", kind=commodity))
                else:
                    last_day = gap.start - timedelta(days=1)
                    reason = Text(
                        "{kind}: the tariffs end on {day}. Enter the next ordinance.", kind=commodity, day=last_day
                    )
                    yield say(reason)

    def _x(self, day: date) -> int:
        return LEFT + (WIDTH - LEFT) * (day - self.shown.start).days // self.shown.days

    def today_x(self) -> int:
        return self._x(self.today)

    def axis(self) -> list[tuple[int, str]]:
        return [(self._x(date(year, 1, 1)), str(year)) for year in self.years]

    def lanes(self) -> list[tuple[int, str]]:
        return [(index * LANE, say(commodity)) for index, commodity in enumerate(Commodity)]

    def bars(self) -> Iterator[Bar]:
        with_bands = set(GasBand.objects.order_by().values_list("version", flat=True).distinct())
        for version, days in self.spans:
            if part := days & self.shown:
                is_partial = version.ordinance.commodity == Commodity.GAS and version.pk not in with_bands
                remarks = [Text("no distribution rates")] if is_partial else []
                width = max(self._x(part.end) - self._x(part.start) - 1, 2)
                yield Bar(
                    x=self._x(part.start),
                    y=list(Commodity).index(Commodity(version.ordinance.commodity)) * LANE + 23 * version.is_draft,
                    width=width,
                    label=str(version) if len(str(version)) * LETTER_WIDTH < width else "",
                    title=say([version, days, TariffVersion.Status(version.status), *remarks]),
                    url=record_url(version),
                    status="partial" if is_partial and not version.is_draft else version.status,
                )
