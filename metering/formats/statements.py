"""What a user can state about a file that does not say it itself."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from datetime import UTC, timedelta, timezone, tzinfo
from decimal import Decimal

from core.clock import VIENNA
from core.tables import InvalidFile, Problem
from core.text import Labelled, Text
from metering.vocabulary import Register


class Unclear(InvalidFile):
    """The file can be read in several ways. `statement` names the field of `Statements` that settles it."""

    def __init__(self, statement: str, question: Text) -> None:
        super().__init__([Problem(question)])
        self.statement = statement


class TimeLabel(Labelled):
    START = "start", Text("Start of the interval")
    END = "end", Text("End of the interval")


class FileUnit(Labelled):
    KWH = "kWh", Text("kWh")
    WH = "Wh", Text("Wh")
    MWH = "MWh", Text("MWh")
    KW = "kW", Text("kW")
    W = "W", Text("W")
    MW = "MW", Text("MW")
    M3 = "m3", Text("m³")

    @property
    def is_power(self) -> bool:
        return self.endswith("W")

    @property
    def scale(self) -> Decimal:
        """To kWh, kW or m³."""
        return Decimal({"W": "0.001", "M": "1000"}.get(self[0], "1"))


class FileClock(Labelled):
    VIENNA = "vienna", Text("Vienna's clock, with summer time")
    CET = "cet", Text("Winter time all year (UTC+1)")
    UTC = "utc", Text("UTC")

    @property
    def zone(self) -> tzinfo:
        return {"vienna": VIENNA, "cet": timezone(timedelta(hours=1)), "utc": UTC}[self.value]


@dataclass(frozen=True, kw_only=True)
class Statements:
    """Each has a flag of `import_readings` and a field on the import page. Left empty, it is told from the file."""

    metering_point: str = ""
    direction: Register | None = None
    time_label: TimeLabel | None = None
    #: For times that have no offset.
    clock: FileClock | None = None
    unit: FileUnit | None = None
    #: kWh for each m³ in the file.
    kwh_per_m3: Decimal | None = None
    #: The name of the column to read, where several could be meant.
    column: str = ""
    decimal_mark: str = ""

    @classmethod
    def names(cls) -> list[str]:
        return [field.name for field in fields(cls)]

    def as_strings(self) -> dict[str, str]:
        return {name: str(value) for name, value in asdict(self).items() if value}

    @classmethod
    def from_strings(cls, given: Mapping[str, str]) -> Statements:
        kinds = {
            "direction": Register,
            "time_label": TimeLabel,
            "clock": FileClock,
            "unit": FileUnit,
            "kwh_per_m3": Decimal,
        }
        return cls(**{name: kinds.get(name, str)(value) for name, value in given.items() if value})
