"""Shows calculated tables on a page or in a worksheet."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from billing.rating.lines import WorkingTable
from core.admin.display import Panel
from core.i18n import say
from core.tables.writing import Heading
from settlements.cascade.results import TOTAL


def as_panel(table: WorkingTable) -> Panel:
    figures = [index for row in table.rows for index, cell in enumerate(row) if isinstance(cell, Decimal)]
    return Panel(
        say(table.title),
        list(map(say, table.columns)),
        [list(map(say, row)) for row in table.rows],
        note=say(table.note),
        figures_from=min(figures, default=None),
        has_total=say(table.rows[-1][0]) == say(TOTAL),
    )


def as_sheet_rows(tables: Iterable[WorkingTable]) -> Iterator[Sequence[object]]:
    for table in tables:
        yield from ([], [Heading(say(table.title))], [Heading(say(column)) for column in table.columns])
        yield from ([cell if isinstance(cell, Decimal) else say(cell) for cell in row] for row in table.rows)
        if table.note:
            yield [say(table.note)]
