"""Renders an invoice as a PDF, in its own language."""

from dataclasses import asdict

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from billing.documents.content import invoice_content
from billing.documents.typesetting import typeset
from billing.models import Invoice


def render_invoice(invoice: Invoice) -> bytes:
    day = invoice.issue_date or timezone.localdate()
    with translation.override(invoice.language):
        data = asdict(invoice_content(invoice)) | {
            "language": invoice.language,
            "date": {"year": day.year, "month": day.month, "day": day.day},
            "watermark": _watermark(invoice),
            "labels": _labels(),
        }
    return typeset("invoice.typ", data)


def _watermark(invoice: Invoice) -> str:
    if not invoice.is_issued:
        return _("Draft")
    return _("Sample") if invoice.is_sample else ""


def _labels() -> dict[str, str]:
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
        "notes": _("Notes"),
        "page": _("Page {page} of {pages}"),
    }
