"""An invoice as a document: what it says, how it is typeset, and where it is kept."""

from billing.documents.archive import DamagedDocument, invoice_pdf
from billing.documents.download import pdf_response

__all__ = ["DamagedDocument", "invoice_pdf", "pdf_response"]
