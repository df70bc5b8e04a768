"""Keeps one PDF and one XML for each issued invoice, and hands out only those."""

import logging
from hashlib import sha256

from django.db import transaction

from billing.documents.ebinterface import render_xml
from billing.documents.errors import DamagedDocument
from billing.documents.pdf import render_invoice
from billing.models import Invoice, InvoiceDocument, InvoiceXml
from billing.models.documents import ArchivedFile
from core.db.locks import lock_rows
from core.storage import NotStored, discard, read_stored, store_whole
from core.text import Text

logger = logging.getLogger(__name__)


class Archive:
    """The invoices' files of one format."""

    name: str
    model: type[InvoiceDocument | InvoiceXml]

    def render(self, invoice: Invoice) -> bytes:
        raise NotImplementedError

    def content(self, invoice: Invoice) -> bytes:
        """An issued invoice is rendered at first use and read from storage ever after. A draft is never stored."""
        if not invoice.is_issued:
            return self.render(invoice)
        return self.read(self._record(invoice) or self.store(invoice)[0], invoice.number)

    def store(self, invoice: Invoice) -> tuple[ArchivedFile, bool]:
        """Returns the file's record, and whether this call made it."""
        content = self.render(invoice)
        with transaction.atomic():
            # Of two first downloads, the second waits here and then finds the file of the first.
            lock_rows(Invoice, [invoice.pk])
            if record := self._record(invoice):
                return record, False
            digest = sha256(content).hexdigest()
            name = self._write(invoice, content, digest)
            try:
                return self.model.objects.create(invoice=invoice, file=name, sha256=digest), True
            except Exception:
                discard(name)
                raise

    def read(self, record: ArchivedFile, number: str) -> bytes:
        name = str(record.file)
        try:
            content = read_stored(name)
        except OSError as error:
            logger.error("The document %s of invoice %s cannot be read: %s", name, number, error)
            reason = Text(
                "The stored {format} of invoice {number} is missing or unreadable. An administrator must restore it"
                " from a backup.",
                format=self.name,
                number=number,
            )
            raise DamagedDocument(reason) from error
        if sha256(content).hexdigest() != record.sha256:
            logger.error("The document %s of invoice %s does not match its SHA-256", name, number)
            reason = Text(
                "The stored {format} of invoice {number} has been altered. An administrator must restore it from a"
                " backup.",
                format=self.name,
                number=number,
            )
            raise DamagedDocument(reason)
        return content

    def _record(self, invoice: Invoice) -> ArchivedFile | None:
        return self.model.objects.filter(invoice=invoice).first()

    def _write(self, invoice: Invoice, content: bytes, digest: str) -> str:
        # With the hash in its name, it cannot replace a file that a restored database has forgotten.
        folder = f"invoices/{invoice.number_year}/{invoice.uuid.hex[:2]}"
        try:
            return store_whole(f"{folder}/{invoice.uuid}-{digest[:12]}.{self.name.lower()}", content)
        except NotStored as error:
            reason = Text(
                "The {format} of invoice {number} could not be stored. An administrator must check the storage.",
                format=self.name,
                number=invoice.number,
            )
            raise DamagedDocument(reason) from error


class PdfArchive(Archive):
    name, model = "PDF", InvoiceDocument

    def render(self, invoice: Invoice) -> bytes:
        return render_invoice(invoice)


class XmlArchive(Archive):
    name, model = "XML", InvoiceXml

    def render(self, invoice: Invoice) -> bytes:
        return render_xml(invoice)


ARCHIVES = (PdfArchive(), XmlArchive())


def invoice_pdf(invoice: Invoice) -> bytes:
    return PdfArchive().content(invoice)


def invoice_xml(invoice: Invoice) -> bytes:
    """Raises `NotIssued` for a draft."""
    return XmlArchive().content(invoice)
