"""What is known about some exports although their files do not say it. To add one, add a line."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.tables import fold
from metering.formats.statements import FileUnit, TimeLabel


@dataclass(frozen=True)
class Layout:
    name: str
    #: How the first columns' names begin, in order.
    headers: tuple[str, ...]
    time_label: TimeLabel | None = None
    unit: FileUnit | None = None


LAYOUTS = (
    Layout("EDA", ("Metercode",), TimeLabel.START),
    Layout("Netz Niederösterreich", ("Messzeitpunkt",), TimeLabel.END),
    Layout("Stromnetz Graz", ("Ablesezeitpunkt", "Zählerstand"), TimeLabel.END, FileUnit.KWH),
    Layout("IKB", ("Datum", "AT0051"), TimeLabel.END, FileUnit.KWH),
    Layout("Netz Oberösterreich", ("Datum", "kWh", "kW", "Status"), TimeLabel.START),
    Layout("Kärnten Netz", ("Datum", "Zeit", "kWh", "Status"), TimeLabel.START),
    Layout("Salzburg Netz", ("Datum und Uhrzeit", "", "Status"), TimeLabel.START),
    Layout("Salzburg Netz", ("Datum", "", "Status", "Zeitumstellung"), TimeLabel.START),
)


def layout_of(headers: Sequence[str]) -> Layout | None:
    def fits(layout: Layout) -> bool:
        pairs = zip(headers, layout.headers, strict=False)
        return len(headers) >= len(layout.headers) and all(fold(given).startswith(fold(own)) for given, own in pairs)

    return next(filter(fits, LAYOUTS), None)
