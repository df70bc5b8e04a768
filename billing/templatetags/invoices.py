from decimal import Decimal

from django import template

from billing.documents.chart import consumption_chart
from billing.documents.content import InvoiceContent, invoice_content
from billing.models import Invoice
from billing.models.printed import PrintedTable
from core.charts import Chart
from core.i18n import say, say_euros

register = template.Library()


@register.simple_tag
def content_of(invoice: Invoice) -> InvoiceContent:
    return invoice_content(invoice, list(invoice.lines.all()))


@register.simple_tag
def chart_of(invoice: Invoice) -> Chart | None:
    return consumption_chart(invoice.printed.chart)


@register.filter
def said(value: object) -> str:
    return say(value)


@register.filter
def euros(amount: Decimal) -> str:
    return say_euros(amount)


@register.filter
def aligned(cells: list[str], table: PrintedTable) -> list[tuple[str, bool]]:
    """Each cell of a row, and whether it is set flush right."""
    return list(zip(cells, table.numeric, strict=True))
