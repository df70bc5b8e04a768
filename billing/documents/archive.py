"""Keeps one PDF for each issued invoice, and hands out only that one."""

import logging
from hashlib import sha256

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction

from billing.documents.pdf import render_invoice
from billing.models import Invoice, InvoiceDocument
from core.refusals import Refusal
from core.text import Text

logger = logging.getLogger(__name__)


class DamagedDocument(Refusal):
    code = "damaged-document"


def invoice_pdf(invoice: Invoice) -> bytes:
    """An issued invoice is rendered at first use and read from storage ever after. A draft is never stored."""
    if not invoice.is_issued:
        return render_invoice(invoice)
    document = InvoiceDocument.objects.filter(invoice=invoice).first() or _store(invoice, render_invoice(invoice))
    return _read(document, invoice.number)


@transaction.atomic
def _store(invoice: Invoice, pdf: bytes) -> InvoiceDocument:
    # Of two first downloads, the second waits here and then finds the document of the first.
    Invoice.objects.select_for_update().only("pk").get(pk=invoice.pk)
    if document := InvoiceDocument.objects.filter(invoice=invoice).first():
        return document
    name = default_storage.save(
        f"invoices/{invoice.number_year}/{invoice.uuid.hex[:2]}/{invoice.uuid}.pdf", ContentFile(pdf)
    )
    return InvoiceDocument.objects.create(invoice=invoice, file=name, sha256=sha256(pdf).hexdigest())


def _read(document: InvoiceDocument, number: str) -> bytes:
    name = str(document.file)
    try:
        with default_storage.open(name) as file:
            pdf: bytes = file.read()
    except OSError as error:
        logger.error("The document %s of invoice %s cannot be read: %s", name, number, error)
        reason = Text(
            "The stored PDF of invoice {number} is missing or unreadable. An administrator must restore it from a"
            " backup.",
            number=number,
        )
        raise DamagedDocument(reason) from error
    if sha256(pdf).hexdigest() != document.sha256:
        logger.error("The document %s of invoice %s does not match its SHA-256", name, number)
        reason = Text(
            "The stored PDF of invoice {number} has been altered. An administrator must restore it from a backup.",
            number=number,
        )
        raise DamagedDocument(reason)
    return pdf
