"""What an invoice or letter says, as text in the active language. The PDF and the web pages show the same."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.utils.translation import gettext as _

from billing.documents.editions import speaker_of
from billing.documents.payment import (
    Transfer,
    debit_details,
    debit_notice,
    invoice_request,
    invoice_transfer,
    is_payable,
    payment_request,
)
from billing.documents.totals import Total, say_percent, summary, totals
from billing.models import Invoice, InvoiceLine
from billing.models.printed import Letter, Printed, PrintedParty, PrintedTable
from core.i18n import say, say_euros
from core.text import Text

Pair = tuple[str, str]
NOT_AN_INVOICE = Text("This is not an invoice. Please do not pay yet.")


@dataclass(frozen=True)
class PartyContent:
    name: str
    address: list[str]
    vat_id: str
    contact: list[str]


@dataclass(frozen=True)
class LineContent:
    #: Only on the first line of a group.
    heading: str
    position: str
    description: str
    days: str
    quantity: str
    rate: str
    time_share: str
    vat: str
    amount: str
    legal_basis: str
    working: str


@dataclass(frozen=True)
class DocumentContent:
    title: str
    #: Why this is not to be paid, if it is a draft or a sample.
    warnings: list[str]
    issuer: PartyContent
    recipient: PartyContent
    references: list[Pair]
    payment: str
    bank_details: list[Pair]
    information: list[Pair]
    #: How it is to be posted, if not as usual.
    dispatch: str


@dataclass(frozen=True)
class LetterContent(DocumentContent):
    paragraphs: list[str]
    table: PrintedTable
    has_total: bool


@dataclass(frozen=True)
class InvoiceContent(DocumentContent):
    subject: str
    metering_point: str
    summary: list[Pair]
    totals: list[Total]
    net: Pair
    gross: Pair
    vat_wordings: list[str]
    lines: list[LineContent]
    how_to_check: str
    facts: list[Pair]
    tables: list[PrintedTable]
    notes: list[str]


def invoice_content(invoice: Invoice, lines: Sequence[InvoiceLine]) -> InvoiceContent:
    """Call it in the invoice's language, or its numbers will be spelt unlike those in the stored texts."""
    printed, transfer, as_drafted = invoice.printed, invoice_transfer(invoice), speaker_of(invoice)
    is_credit = invoice.gross < 0 and not (invoice.cancels or invoice.payment_terms.set_off)
    # Translators: in German "Guthaben", never "Gutschrift", which means self-billing in Austrian VAT law.
    total = _("Total, a credit in your favour") if is_credit else _("Total")
    return InvoiceContent(
        title=f"{as_drafted(Invoice.Kind(invoice.kind))} {invoice.number}".strip(),
        subject=printed.subject,
        metering_point=printed.metering_point and say(Text("Metering point {id}", id=printed.metering_point)),
        warnings=warnings_of(invoice),
        issuer=_party(printed.issuer),
        recipient=_party(printed.recipient),
        references=_references(invoice, printed),
        summary=summary(invoice, lines),
        totals=totals(invoice, printed, lines),
        net=(_("Net amount"), say_euros(invoice.net)),
        gross=(total, say_euros(invoice.gross)),
        vat_wordings=[f"{say_percent(rate.percent)}: {rate.wording}" for rate in printed.vat if rate.wording],
        payment=as_drafted(invoice_request(invoice)),
        bank_details=transfer.details() if transfer else debit_details(invoice.payment_terms.debit),
        lines=[_line(line, above) for above, line in pairwise([None, *lines]) if line],
        how_to_check=_("Each amount is quantity × rate × time share, rounded to the cent, before VAT. 100 ct = 1 €."),
        facts=printed.facts,
        tables=printed.tables,
        notes=printed.notes,
        information=printed.information,
        dispatch="",
    )


def letter_content(letter: Letter, transfer: Transfer | None) -> LetterContent:
    return LetterContent(
        title=letter.title,
        warnings=[_("Sample: this is not a real letter. Do not pay it.")] if letter.is_sample else [],
        issuer=_party(letter.issuer),
        recipient=_party(letter.recipient),
        references=_filled(
            (_("Date"), say(letter.day)),
            (_("Payment reference"), letter.reference if letter.amount > 0 else ""),
            (_("Due date"), say(letter.due_date) if letter.amount > 0 else ""),
            (_("Customer number"), letter.recipient.code),
        ),
        payment=say(_letter_request(letter)),
        bank_details=transfer.details() if transfer else debit_details(letter.debit),
        paragraphs=letter.paragraphs,
        table=letter.table,
        has_total=letter.has_total,
        information=letter.information,
        dispatch=letter.dispatch,
    )


def _letter_request(letter: Letter) -> Text:
    if letter.debit:
        return debit_notice(letter.amount, letter.debit)
    return payment_request(letter.amount, letter.due_date) if letter.due_date else NOT_AN_INVOICE


def notes_of(printed: Printed) -> list[str]:
    """For the e-invoices, which have no field for these. Where the Electricity Act applies, it wants the tables too."""
    tables = map(_as_note, printed.tables if printed.information else ())
    information = (f"{heading}: {text}" for heading, text in printed.information)
    return [*filter(None, [printed.vat_id_note]), *printed.notes, *tables, *information]


def _as_note(table: PrintedTable) -> str:
    rows = (
        ", ".join(f"{name} {cell}" for name, cell in zip(table.columns, row, strict=True) if cell) for row in table.rows
    )
    return f"{table.title}: {'; '.join(rows)}. {table.note}".strip()


def warnings_of(invoice: Invoice) -> list[str]:
    warnings = []
    if not invoice.is_issued:
        warnings.append(_("Draft: this invoice has not been issued and can still change."))
    if invoice.is_sample:
        warnings.append(_("Sample: this is not a real invoice. Do not pay it."))
    return warnings


def _party(party: PrintedParty) -> PartyContent:
    address = [line for line in (party.street, f"{party.postcode} {party.city}".strip()) if line]
    if address and party.country not in ("", "AT"):
        address.append(party.country)
    return PartyContent(
        name=party.name,
        address=address or [_("Address not on file")],
        vat_id=party.vat_id and say(Text("VAT ID {vat_id}", vat_id=party.vat_id)),
        contact=[way for way in (party.phone, party.email) if way],
    )


def _references(invoice: Invoice, printed: Printed) -> list[Pair]:
    return _filled(
        (_("Invoice number"), invoice.number or _("none yet")),
        (_("Invoice date"), say(invoice.issue_date)),
        (_("Service period"), say(invoice.period)),
        (_("Due date"), say(invoice.due_date) if is_payable(invoice) else ""),
        (_("Cancelled invoice"), invoice.cancels.number if invoice.cancels else ""),
        (_("Customer number"), printed.recipient.code if invoice.kind != Invoice.Kind.SETTLEMENT else ""),
        (_("Recipient's VAT ID"), printed.recipient.vat_id or printed.vat_id_note),
    )


def _line(line: InvoiceLine, above: InvoiceLine | None) -> LineContent:
    # Without brackets, "quantity × rate × 17/31 + 5" would give another amount.
    needs_brackets = "+" in re.sub(r"\(.*?\)", "", line.time_share)
    return LineContent(
        heading="" if above and above.heading == line.heading else line.heading,
        position=say(line.position),
        description=line.description,
        days=say(line.period),
        quantity=line.quantity_text,
        rate=line.rate_text,
        time_share=f"({line.time_share})" if needs_brackets else line.time_share,
        vat=say_percent(line.vat_percent),
        amount=say_euros(line.amount),
        legal_basis=line.legal_basis,
        working=line.working,
    )


def _filled(*pairs: Pair) -> list[Pair]:
    return [(label, value) for label, value in pairs if value]
