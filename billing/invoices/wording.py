"""Words rating's results in the active language, for quotes and invoices alike."""

from collections.abc import Callable
from decimal import Decimal
from types import NoneType
from typing import Any

from billing.models.printed import PrintedTable
from billing.rating.lines import Line, WorkingTable
from core.i18n import say
from core.money import trimmed
from tariffs.book import Vat

LINE_CODE_HELP = "The levy's or fee item's code, or else one for the charge with its band or window."


def line_fields(line: Line, vat: Vat, say: Callable[[object], str] = say) -> dict[str, Any]:
    """Named as the fields of `InvoiceLine`."""
    return {
        "component": line.component.value,
        "code": line.code,
        "heading": say(line.heading),
        "description": say(line.description),
        "first_day": line.period.start,
        "last_day": line.period.last_day,
        "quantity": line.quantity,
        "unit": line.unit.value,
        "rate": f"{trimmed(line.rate, 2):f}",
        "per": line.share.per.value if line.share.per else "",
        "time_share": str(line.share),
        "amount": line.amount,
        "vat_percent": vat.percent,
        "legal_basis": line.legal_basis,
        "working": say(line.working),
    }


def printed_table(table: WorkingTable, say: Callable[[object], str] = say) -> PrintedTable:
    """Leaves out columns that are empty throughout."""
    titles, numeric, columns = [], [], []
    for title, cells in zip(table.columns, zip(*table.rows, strict=True), strict=False):
        kinds = set(map(type, cells))
        if kinds != {NoneType}:
            titles.append(say(title))
            numeric.append(Decimal in kinds)
            columns.append(map(say, cells))
    rows = list(map(list, zip(*columns, strict=True)))
    return PrintedTable(say(table.title), titles, numeric, rows, say(table.note))
