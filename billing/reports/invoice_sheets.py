"""Invoices and their lines as worksheets, for a review in Excel."""

from decimal import Decimal

from django.db.models import QuerySet

from billing.models import Invoice, InvoiceLine
from billing.rating.vocabulary import Unit
from core.i18n import say
from core.refusals import Refusal
from core.tables.writing import Sheet
from core.text import Text
from tariffs.vocabulary import Component

MAX_INVOICES = 10_000
INVOICE_FIELDS = ("issuer", "recipient", "contract", "first_day", "last_day", "issue_date", "net", "vat", "gross")
LINE_FIELDS = (
    "description",
    "first_day",
    "last_day",
    "quantity",
    "unit",
    "rate",
    "time_share",
    "amount",
    "legal_basis",
    "heading",
    "code",
)


def invoice_sheets(invoices: QuerySet[Invoice]) -> dict[str, Sheet]:
    if invoices.count() > MAX_INVOICES:
        raise Refusal(Text("Export at most {limit} invoices at once. Narrow the filter.", limit=MAX_INVOICES))
    heads = [_titles(Invoice, "number", "status", *INVOICE_FIELDS)]
    lines = [_titles(Invoice, "number") + _titles(InvoiceLine, "component", *LINE_FIELDS)]
    for invoice in invoices.select_related("issuer", "recipient", "contract").prefetch_related("lines"):
        parties = map(say, (Invoice.Status(invoice.status), invoice.issuer, invoice.recipient, invoice.contract))
        days = (invoice.first_day, invoice.last_day, invoice.issue_date or "")
        heads.append([str(invoice), *parties, *days, invoice.net, invoice.vat, invoice.gross])
        for line in invoice.lines.all():
            cells = {**vars(line), "unit": say(Unit(line.unit)), "rate": Decimal(line.rate)}
            lines.append([str(invoice), say(Component(line.component)), *(cells[name] for name in LINE_FIELDS)])
    return {say(Invoice._meta.verbose_name_plural): heads, say(InvoiceLine._meta.verbose_name_plural): lines}


def _titles(model: type[Invoice | InvoiceLine], *names: str) -> list[object]:
    labels = {field.name: field.verbose_name for field in model._meta.fields}
    return [say(labels[name]) for name in names]
