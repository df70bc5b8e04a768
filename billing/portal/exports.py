"""A month's invoices in one file. The ZIP and the CSV are streamed, so their size has no limit."""

import io
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import QuerySet
from django.http import HttpResponseBase, StreamingHttpResponse
from django.utils import translation
from django.utils.http import content_disposition_header

from billing.documents import invoice_pdf, invoice_xml
from billing.documents.download import file_name
from billing.invoice_pages import in_chunks
from billing.invoice_sheets import invoice_sheets
from billing.models import Invoice
from core.admin.display import xlsx_download
from core.i18n import say
from core.refusals import Refusal
from core.tables.writing import stream_csv
from core.text import Text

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
        return _streamed(_csv(invoices), f"{name}.csv", "text/csv; charset=utf-8")
    return _streamed(_zip(invoices, file_format), f"{name}-{file_format}.zip", "application/zip")


def _streamed(parts: Iterator[bytes], name: str, content_type: str) -> StreamingHttpResponse:
    def in_language(language: str | None) -> Iterator[bytes]:
        with translation.override(language):
            yield from parts

    response = StreamingHttpResponse(in_language(translation.get_language()), content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response


def _csv(invoices: QuerySet[Invoice]) -> Iterator[bytes]:
    rows = (_row(invoice) for chunk in in_chunks(invoices) for invoice in chunk)
    return stream_csv(chain([list(map(say, COLUMNS))], rows))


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
