"""Renders an invoice or a letter as a PDF, in its own language."""

from datetime import date
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from billing.documents import factur_x
from billing.documents.chart import chart_svg, chart_words, consumption_chart
from billing.documents.content import invoice_content, letter_content
from billing.documents.errors import DamagedDocument
from billing.documents.payment import Transfer, invoice_transfer, transfer_to
from billing.documents.typesetting import jpeg_as_svg, typeset
from billing.documents.xmp import declare_factur_x
from billing.models import Invoice
from billing.models.printed import Letter, PrintedParty
from core.text import Text
from tariffs.logos import read_logo


def render_invoice(invoice: Invoice) -> bytes:
    printed, lines = invoice.printed, list(invoice.lines.all())
    files = _pictures(printed.issuer, invoice_transfer(invoice))
    with translation.override(invoice.language):
        watermark = _("Draft") if not invoice.is_issued else _("Sample") if invoice.is_sample else ""
        data = vars(invoice_content(invoice, lines)) | _sheet(invoice.language, invoice.issue_date, watermark)
        data["labels"] |= _invoice_labels()
        if chart := consumption_chart(printed.chart):
            data["chart"], files["chart.svg"] = chart_words(chart), chart_svg(chart)
        if factur_x.applies_to(invoice):
            files[factur_x.FILE_NAME] = factur_x.factur_x_xml(invoice, lines)
    pdf = typeset("invoice.typ", data, files)
    return declare_factur_x(pdf) if factur_x.FILE_NAME in files else pdf


def render_letter(letter: Letter) -> bytes:
    transfer = None if letter.debit else transfer_to(letter.issuer, letter.amount, letter.reference)
    with translation.override(letter.language):
        watermark = _("Sample") if letter.is_sample else ""
        data = vars(letter_content(letter, transfer)) | _sheet(letter.language, letter.day, watermark)
    return typeset("letter.typ", data, _pictures(letter.issuer, transfer))


def _pictures(issuer: PrintedParty, transfer: Transfer | None) -> dict[str, bytes]:
    pictures = {"logo.svg": _logo(issuer)} if issuer.logo else {}
    if transfer and (code := transfer.qr_svg()):
        pictures["qr.svg"] = code
    return pictures


def _logo(issuer: PrintedParty) -> bytes:
    if logo := read_logo(issuer.logo):
        return jpeg_as_svg(logo)
    reason = Text(
        "The logo of {operator} is missing or altered in the storage ({file}). Upload the same picture again, or have"
        " an administrator restore it from a backup.",
        operator=issuer.name,
        file=issuer.logo,
    )
    raise DamagedDocument(reason)


def _sheet(language: str, day: date | None, watermark: str) -> dict[str, Any]:
    day = day or timezone.localdate()
    return {
        "language": language,
        "date": {"year": day.year, "month": day.month, "day": day.day},
        "watermark": watermark,
        "labels": {
            "page": _("Page {page} of {pages}"),
            "qr": _("Scan to pay"),
            "information": _("Your rights and whom to ask"),
        },
    }


def _invoice_labels() -> dict[str, str]:
    return {
        "lines": _("How the amount is calculated"),
        "position": _("No."),
        "description": _("Description and days"),
        "quantity": _("Quantity"),
        "rate": _("Rate"),
        "time_share": _("Time share"),
        "vat": _("VAT"),
        "amount": _("Amount"),
        "facts": _("Basis of this invoice"),
    }
