"""Keeps one PDF for each issued invoice, and hands out only that one."""

import logging
from hashlib import sha256

from django.db import transaction

from billing.documents.errors import DamagedDocument
from billing.documents.pdf import render_invoice
from billing.models import Invoice, InvoiceDocument
from core.storage import NotStored, discard, read_stored, store_whole
from core.text import Text

logger = logging.getLogger(__name__)


def invoice_pdf(invoice: Invoice) -> bytes:
    """An issued invoice is rendered at first use and read from storage ever after. A draft is never stored."""
    if not invoice.is_issued:
        return render_invoice(invoice)
    document = InvoiceDocument.objects.filter(invoice=invoice).first() or store_pdf(invoice)[0]
    return _read(document, invoice.number)


def store_pdf(invoice: Invoice) -> tuple[InvoiceDocument, bool]:
    """Returns the invoice's document, and whether this call made it."""
    pdf = render_invoice(invoice)
    with transaction.atomic():
        # Of two first downloads, the second waits here and then finds the document of the first.
        Invoice.objects.select_for_update().only("pk").get(pk=invoice.pk)
        if document := InvoiceDocument.objects.filter(invoice=invoice).first():
            return document, False
        digest = sha256(pdf).hexdigest()
        name = _write(invoice, pdf, digest)
        try:
            return InvoiceDocument.objects.create(invoice=invoice, file=name, sha256=digest), True
        except Exception:
            discard(name)
            raise


def _write(invoice: Invoice, pdf: bytes, digest: str) -> str:
    # With the hash in its name, it cannot replace a PDF that a restored database has forgotten.
    name = f"invoices/{invoice.number_year}/{invoice.uuid.hex[:2]}/{invoice.uuid}-{digest[:12]}.pdf"
    try:
        return store_whole(name, pdf)
    except NotStored as error:
        reason = Text(
            "The PDF of invoice {number} could not be stored. An administrator must check the storage.",
            number=invoice.number,
        )
        raise DamagedDocument(reason) from error


def _read(document: InvoiceDocument, number: str) -> bytes:
    name = str(document.file)
    try:
        pdf = read_stored(name)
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
