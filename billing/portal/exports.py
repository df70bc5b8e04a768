"""A month's invoices in one file. The ZIP and the CSV are streamed, so their size has no limit."""

import io
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import QuerySet
from django.http import HttpResponseBase

from billing.access.invoice_pages import in_chunks
from billing.documents import invoice_pdf, invoice_xml
from billing.documents.download import file_name
from billing.models import Invoice
from billing.reports.invoice_sheets import invoice_sheets
from core.i18n import say
from core.refusals import Refusal
from core.text import Text
from core.web.downloads import csv_download, streamed_download, xlsx_download

DOCUMENTS: dict[str, Callable[[Invoice], bytes]] = {"pdf": invoice_pdf, "xml": invoice_xml}
FORMATS = (*DOCUMENTS, "xlsx", "csv")
COLUMNS = (
    *(Text("Invoice number"), Text("Kind"), Text("Issuer"), Text("Recipient"), Text("Customer number")),
    *(Text("Metering point"), Text("First day"), Text("Last day"), Text("Invoice date"), Text("Due date")),
    *(Text("Net"), Text("VAT"), Text("Gross"), Text("Open")),
)


def export_response(invoices: QuerySet[Invoice], *, month: str, file_format: str) -> HttpResponseBase:
    name = "-".join(filter(None, [say(Text("Invoices")).lower(), month]))
    if file_format == "xlsx":
        return xlsx_download(name, invoice_sheets(invoices.order_by("issue_date", "pk")))
    if file_format == "csv":
        rows = (_row(invoice) for chunk in in_chunks(invoices) for invoice in chunk)
        return csv_download(name, chain([list(map(say, COLUMNS))], rows))
    return streamed_download(f"{name}-{file_format}.zip", _zip(invoices, file_format))


def _row(invoice: Invoice) -> list[object]:
    printed = invoice.printed
    return [
        *(invoice.number, say(Invoice.Kind(invoice.kind)), printed.issuer.name, printed.recipient.name),
        *(printed.recipient.code, printed.metering_point, invoice.first_day, invoice.last_day),
        *(invoice.issue_date, invoice.due_date, invoice.net, invoice.vat, invoice.gross, invoice.open_amount),
    ]


class _Pipe(io.RawIOBase):
    """It cannot seek, so the archive never goes back to what has been sent."""

    def __init__(self) -> None:
        self.parts: list[bytes] = []

    def write(self, data: Any) -> int:
        self.parts.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        parts, self.parts = self.parts, []
        return b"".join(parts)


def _zip(invoices: QuerySet[Invoice], extension: str) -> Iterator[bytes]:
    """The answer has begun before a document can fail, so a text file in the archive names what is missing."""
    pipe, missing = _Pipe(), []
    with ZipFile(pipe, "w", ZIP_DEFLATED) as archive:
        for chunk in in_chunks(invoices):
            for invoice in chunk:
                try:
                    archive.writestr(file_name(invoice, extension), DOCUMENTS[extension](invoice))
                except Refusal as refusal:
                    missing.append(f"{invoice.number}: {say(refusal.reason)}\r\n")
                yield pipe.drain()
        if missing:
            archive.writestr(say(Text("Missing invoices")) + ".txt", "".join(missing))
    yield pipe.drain()
