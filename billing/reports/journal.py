"""The journal for bookkeeping: each issued invoice by component and tax rate, with its VAT in rows of its own."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from billing.models import Invoice, InvoiceLine
from core.i18n import say
from core.money import ZERO, to_cents, trimmed
from core.periods import Period
from core.refusals import Refusal
from core.tables.writing import Sheet
from core.text import Text
from tariffs.models import Operator
from tariffs.vocabulary import Component

VAT = "vat"
#: A workbook is built in memory. CSV is streamed, and has no limit.
MOST_IN_WORKBOOK = 20_000
CHUNK = 1000
ABOUT_INVOICE = (
    Text("Issuer"),
    Text("Invoice date"),
    Text("Invoice"),
    Text("Kind"),
    Text("Recipient's number"),
    Text("Recipient"),
    Text("From"),
    Text("To"),
    Text("Due date"),
)
ABOUT_AMOUNT = (Text("Component code"), Text("Component"), Text("VAT rate (%)"), Text("Amount (EUR)"))


def issued_in(days: Period, issuer: Operator | None = None) -> QuerySet[Invoice]:
    invoices = Invoice.objects.filter(issue_date__range=(days.start, days.last_day))
    return (invoices.filter(issuer=issuer) if issuer else invoices).order_by("issuer_id", "number_year", "sequence")


def journal_rows(invoices: QuerySet[Invoice]) -> Iterator[list[Any]]:
    """The header first. An invoice's amounts add up to its gross."""
    yield [say(title) for title in (*ABOUT_INVOICE, *ABOUT_AMOUNT)]
    names = {component.value: say(component) for component in Component} | {VAT: say(Text("VAT"))}
    kinds, stream = {kind.value: say(kind) for kind in Invoice.Kind}, invoices.iterator(CHUNK)
    while chunk := list(islice(stream, CHUNK)):
        sums: dict[int, dict[tuple[str, Decimal], Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        lines = InvoiceLine.objects.filter(invoice__in=chunk)
        for invoice_id, component, percent, amount in lines.values_list(
            "invoice", "component", "vat_percent", "amount"
        ):
            sums[invoice_id][component, percent] += amount
        for invoice in chunk:
            printed, own = invoice.printed, sums[invoice.pk]
            for rate in printed.vat:
                own[VAT, rate.percent] += rate.amount
            head = [printed.issuer.code, invoice.issue_date, invoice.number, kinds[invoice.kind]]
            head += [
                printed.recipient.code,
                printed.recipient.name,
                invoice.first_day,
                invoice.last_day,
                invoice.due_date,
            ]
            yield from (
                [*head, code, names[code], trimmed(percent), to_cents(amount)]
                for (code, percent), amount in own.items()
            )


def journal_sheets(invoices: QuerySet[Invoice]) -> dict[str, Sheet]:
    if invoices.count() > MOST_IN_WORKBOOK:
        reason = Text("A workbook takes {limit} invoices. Choose fewer days, or CSV.", limit=Decimal(MOST_IN_WORKBOOK))
        raise Refusal(reason)
    header, *rows = journal_rows(invoices)
    totals = [[header[0], *header[-4:]], *_totals(rows)]
    return {say(Text("Journal")): [header, *rows], say(Text("Totals")): totals}


def _totals(rows: Iterable[list[Any]]) -> list[list[Any]]:
    sums: dict[tuple[Any, ...], Decimal] = defaultdict(lambda: ZERO)
    for row in rows:
        sums[row[0], *row[-4:-1]] += row[-1]
    return [[*key, amount] for key, amount in sorted(sums.items())]
