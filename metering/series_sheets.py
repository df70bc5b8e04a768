"""Interval data as worksheets that import again unchanged."""

from collections.abc import Iterator

import numpy as np
from django.db.models import QuerySet

from core.clock import VIENNA, Commodity
from core.i18n import say
from core.money import trimmed
from core.refusals import Refusal
from core.series import to_kwh
from core.tables.writing import Sheet
from core.text import Text
from metering.models import SeriesMonth
from metering.series import unpack
from metering.vocabulary import Quality, Register

MAX_MONTHS = 36
COLUMNS = {
    Text("Metering point"): Text("The id of 33 characters."),
    Text("Start"): Text(
        "When the hour (gas) or quarter hour (electricity) begins: 01.03.2020 06:00 on Vienna's clock,"
        " or 2020-03-01T06:00+01:00."
    ),
    Text("kWh"): Text("The energy in the interval. An empty value is missing, not zero."),
    Text("Direction"): Text(
        "Consumption or feed-in. If empty: consumption. For electricity also “community” or “balancing”: the part"
        " of the consumption that an energy community covered, or that was drawn as balancing energy."
    ),
    Text("Quality"): Text("Measured or estimated. If empty: measured."),
}
QUALITY_WORDS = {Quality.MEASURED: Text("measured"), Quality.ESTIMATED: Text("estimated")}


def template_sheets() -> dict[str, Sheet]:
    explanations = [(Text("Column"), Text("Content")), *COLUMNS.items()]
    return {
        say(Text("Data")): [[say(name) for name in COLUMNS]],
        say(Text("Explanations")): [[say(cell) for cell in row] for row in explanations],
    }


def series_sheets(months: QuerySet[SeriesMonth]) -> dict[str, Sheet]:
    """Replaced months are left out, since importing them would bring them back."""
    current = months.filter(is_current=True).select_related("metering_point")
    if current.count() > MAX_MONTHS:
        raise Refusal(Text("Export at most {limit} months at once.", limit=MAX_MONTHS))
    rows = [row for month in current.order_by("metering_point", "register", "month") for row in _rows(month)]
    return {say(Text("Data")): [[say(name) for name in COLUMNS], *rows]}


def _rows(month: SeriesMonth) -> Iterator[list[object]]:
    commodity, (values, qualities) = Commodity(month.metering_point.commodity), unpack(month)
    start, register = commodity.day_start(month.month), say(Register(month.register))
    words = {quality: say(word) for quality, word in QUALITY_WORDS.items()}
    for place in np.flatnonzero(qualities).tolist():
        time = (start + commodity.interval * place).astimezone(VIENNA).isoformat(timespec="minutes")
        yield [month.metering_point.code, time, trimmed(to_kwh(values[place])), register, words[qualities[place]]]
