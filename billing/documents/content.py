"""An invoice's figures as text in the active language. The PDF and the web pages show the same ones."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from operator import attrgetter

from django.utils.translation import gettext as _

from billing.models import Invoice, InvoiceLine
from billing.printed import Printed, PrintedParty, PrintedTable
from core.i18n import say, say_euros
from core.money import trimmed
from core.text import Text
from tariffs.vocabulary import Component

MOST_SUMMARY_ROWS = 9

Pair = tuple[str, str]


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
class InvoiceContent:
    title: str
    subject: str
    metering_point: str
    #: Why this is not an invoice to pay, if it is a draft or a sample.
    warnings: list[str]
    issuer: PartyContent
    recipient: PartyContent
    references: list[Pair]
    #: The lines, added up into the few rows that fit on page one.
    summary: list[Pair]
    net: Pair
    vat: list[Pair]
    gross: Pair
    vat_wordings: list[str]
    payment: str
    bank_details: list[Pair]
    lines: list[LineContent]
    how_to_check: str
    facts: list[Pair]
    tables: list[PrintedTable]
    notes: list[str]


def invoice_content(invoice: Invoice) -> InvoiceContent:
    """Call it in the invoice's language, or its numbers will be spelt unlike those in the stored texts."""
    printed, lines = invoice.printed, list(invoice.lines.all())
    # Translators: in German "Guthaben", never "Gutschrift", which means self-billing in Austrian VAT law.
    total = _("Total, a credit in your favour") if invoice.gross < 0 else _("Total")
    return InvoiceContent(
        title=f"{say(Invoice.Kind(invoice.kind))} {invoice.number}".strip(),
        subject=printed.subject,
        metering_point=printed.metering_point and say(Text("Metering point {id}", id=printed.metering_point)),
        warnings=_warnings(invoice),
        issuer=_party(printed.issuer),
        recipient=_party(printed.recipient),
        references=_references(invoice, printed),
        summary=_summary(lines),
        net=(_("Net amount"), say_euros(invoice.net)),
        vat=[
            (
                say(Text("VAT at {rate} on {net}", rate=_percent(rate.percent), net=say_euros(rate.net))),
                say_euros(rate.amount),
            )
            for rate in printed.vat
        ],
        gross=(total, say_euros(invoice.gross)),
        vat_wordings=[f"{_percent(rate.percent)}: {rate.wording}" for rate in printed.vat if rate.wording],
        payment=say(_payment(invoice)),
        bank_details=_bank_details(invoice, printed.issuer),
        lines=[_line(line, above) for above, line in pairwise([None, *lines]) if line],
        how_to_check=_("Each amount is quantity × rate × time share, rounded to the cent, before VAT. 100 ct = 1 €."),
        facts=printed.facts,
        tables=printed.tables,
        notes=printed.notes,
    )


def _warnings(invoice: Invoice) -> list[str]:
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
        (_("Due date"), say(invoice.due_date) if invoice.gross > 0 else ""),
        (_("Customer number"), printed.recipient.code if invoice.kind != Invoice.Kind.SETTLEMENT else ""),
        (_("Recipient's VAT ID"), printed.recipient.vat_id),
    )


def _summary(lines: Sequence[InvoiceLine]) -> list[Pair]:
    def by_component(line: InvoiceLine) -> str:
        return say(Component(line.component))

    def with_levies_apart(line: InvoiceLine) -> str:
        return line.description if line.component == Component.LEVY else by_component(line)

    for label in (attrgetter("description"), with_levies_apart):
        if len(rows := _sums(lines, label)) <= MOST_SUMMARY_ROWS:
            return rows
    return _sums(lines, by_component)


def _sums(lines: Sequence[InvoiceLine], label: Callable[[InvoiceLine], str]) -> list[Pair]:
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for line in lines:
        sums[label(line)] += line.amount
    return [(name, say_euros(amount)) for name, amount in sums.items()]


def _payment(invoice: Invoice) -> Text:
    amount = say_euros(abs(invoice.gross))
    if invoice.gross < 0:
        # Translators: in German "Guthaben", never "Gutschrift", which means self-billing in Austrian VAT law.
        return Text("You have a credit of {amount}. There is nothing to pay.", amount=amount)
    if invoice.gross == 0:
        return Text("There is nothing to pay.")
    if invoice.due_date is None:
        return Text("{amount} will be due once the invoice is issued.", amount=amount)
    return Text("Please pay {amount} by {day}.", amount=amount, day=invoice.due_date)


def _bank_details(invoice: Invoice, issuer: PrintedParty) -> list[Pair]:
    if invoice.gross <= 0 or not issuer.iban:
        return []
    iban = "".join(issuer.iban.split()).upper()
    return _filled(
        (_("Account holder"), issuer.name),
        (_("IBAN"), " ".join(iban[start : start + 4] for start in range(0, len(iban), 4))),
        (_("BIC"), issuer.bic),
        (_("Payment reference"), invoice.number),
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
        vat=_percent(line.vat_percent),
        amount=say_euros(line.amount),
        legal_basis=line.legal_basis,
        working=line.working,
    )


def _percent(percent: Decimal) -> str:
    return f"{say(trimmed(percent))}\N{NO-BREAK SPACE}%"


def _filled(*pairs: Pair) -> list[Pair]:
    return [(label, value) for label, value in pairs if value]
