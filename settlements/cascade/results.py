"""What the calculators take and return."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import Any

from billing.rating.lines import WorkingTable
from core.money import ZERO
from core.refusals import InvalidInput
from core.text import Text
from tariffs.vocabulary import PaymentKind

TOTAL = Text("Sum")


@dataclass(frozen=True, order=True)
class Named:
    """An area or a party. Sorting by the code makes results independent of the order of the inputs."""

    code: str
    name: object = field(compare=False)


@dataclass(frozen=True)
class Flow:
    """A year's money from one party to another. Negative: it flows the other way."""

    #: None for what is recovered through the rates rather than ordained as a payment.
    kind: PaymentKind | None
    area: Named
    payer: Named
    payee: Named
    amount: Decimal


@dataclass
class Outcome:
    tables: list[WorkingTable] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)

    def add(self, other: "Outcome") -> None:
        self.tables += other.tables
        self.flows += other.flows


def totalled(
    title: Text,
    columns: Sequence[Any],
    rows: Iterable[Sequence[object]],
    note: Text | None = None,
    *,
    skip: Sequence[int] = (),
) -> WorkingTable:
    """A table that closes with the sum of each column of figures, but for the columns to `skip`."""
    body = [tuple(row) for row in rows]
    sums = [
        sum(cells, ZERO) if index not in skip and all(isinstance(cell, Decimal) for cell in cells) else None
        for index, cells in enumerate(zip(*body, strict=True))
    ]
    return WorkingTable(title, columns, [*body, (TOTAL, *sums[1:])], note)


def require_not_negative(inputs: Any, of: object) -> None:
    for name, value in ((each.name, getattr(inputs, each.name)) for each in fields(inputs)):
        if isinstance(value, Decimal) and value < 0:
            reason = Text(
                "{of}: {field} is {value}. Costs, revenues, loads and energy cannot be negative.",
                of=of,
                field=name,
                value=value,
            )
            raise InvalidInput(reason)


def require_distinct(keys: Sequence[Named], within: object) -> None:
    for index, key in enumerate(keys):
        if key in keys[:index]:
            raise InvalidInput(Text("{within}: {name} is entered twice. Keep one.", within=within, name=key.name))
