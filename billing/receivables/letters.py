"""Collective statements as PDFs and worksheets."""

from decimal import Decimal
from typing import Any

from django.db.models import Sum
from django.http import HttpResponse
from django.utils import translation

from billing.documents import render_letter
from billing.invoices.drafts import printed_party
from billing.invoices.wording import printed_table
from billing.models import CollectiveStatement, Posting
from billing.models.invoices import CONTENT
from billing.models.printed import AnnouncedDebit, Letter, PaymentTerms
from billing.rating.lines import WorkingTable
from core.i18n import say, say_euros
from core.money import ZERO, to_cents
from core.tables.writing import Sheet, write_xlsx
from core.text import Text
from core.web.downloads import download

#: A longer statement prints its totals alone, and lists its invoices in the workbook.
MOST_PRINTED = 2000
STATEMENT_COLUMNS = (
    Text("Invoice"),
    Text("Metering point"),
    Text("From"),
    Text("To"),
    Text("Net (EUR)"),
    Text("Gross (EUR)"),
    Text("Open (EUR)"),
)


def statement_sheets(statement: CollectiveStatement) -> dict[str, Sheet]:
    return {statement.reference: [[say(title) for title in STATEMENT_COLUMNS], *_rows(statement)]}


def statement_pdf(statement: CollectiveStatement) -> bytes:
    """It is no invoice, so it is rendered afresh and shows what is open now."""
    rows, latest = _rows(statement), statement.invoices.defer(*CONTENT).latest("pk")
    net, gross, still_open = (sum((row[index] for row in rows), ZERO) for index in (-3, -2, -1))
    with translation.override(statement.recipient.language):
        figures = {"run": str(statement.run), "count": Decimal(len(rows)), "gross": say_euros(gross)}
        summary = Text(
            "{run}. Number of invoices: {count}, for {gross} gross. Please pay what is open in one amount, and"
            " quote the reference.",
            **figures,
        )
        if debit := _debit(statement) if still_open > 0 else None:
            summary = Text("{run}. Number of invoices: {count}, for {gross} gross.", **figures)
        paragraphs = [summary, Text("This is not an invoice. VAT is shown on each of the invoices.")]
        if credit := _other_credit(statement):
            paragraphs.append(
                Text("Apart from these invoices, you have a credit of {amount}.", amount=say_euros(credit))
            )
        if len(rows) > MOST_PRINTED:
            paragraphs.append(Text("The workbook that goes with this statement lists them."))
        listed = [
            *(rows if len(rows) <= MOST_PRINTED else ()),
            [Text("Total"), None, None, None, net, gross, still_open],
        ]
        letter = Letter(
            issuer=printed_party(statement.issuer),
            recipient=printed_party(statement.recipient),
            language=statement.recipient.language,
            is_sample=latest.is_sample,
            title=say(Text("Collective statement")),
            day=latest.issue_date or statement.run.month,
            paragraphs=[say(paragraph) for paragraph in paragraphs],
            table=printed_table(WorkingTable(Text("Invoices"), STATEMENT_COLUMNS, listed)),
            amount=still_open,
            due_date=latest.due_date or statement.run.month,
            reference=statement.reference,
            has_total=True,
            debit=debit,
        )
    return render_letter(letter)


def _other_credit(statement: CollectiveStatement) -> Decimal:
    """Such as what a correction has left of a payment. A supplier's invoices do not tell it."""
    credits = Posting.objects.filter(operator=statement.issuer_id, payer=statement.recipient_id, open_amount__lt=0)
    others = credits.exclude(invoice__run=statement.run_id)
    return to_cents(-others.aggregate(sum=Sum("open_amount", default=ZERO))["sum"])


def _debit(statement: CollectiveStatement) -> AnnouncedDebit | None:
    """The last one that its open invoices have announced, if they all have."""
    terms = statement.invoices.filter(open_amount__gt=0).values_list("payment_data", flat=True)
    debits = [PaymentTerms.from_json(data).debit for data in terms]
    return max(filter(None, debits), key=lambda debit: debit.day) if debits and all(debits) else None


def _rows(statement: CollectiveStatement) -> list[list[Any]]:
    names = ("number", "contract__metering_point__code", "first_day", "last_day", "net", "gross", "open_amount")
    return [
        [*(cell or "" for cell in row[:4]), *map(to_cents, row[4:])] for row in statement.invoices.values_list(*names)
    ]


def statement_response(statement: CollectiveStatement, extension: str) -> HttpResponse:
    content = statement_pdf(statement) if extension == "pdf" else write_xlsx(statement_sheets(statement))
    return download(f"{statement.reference}.{extension}", content)
