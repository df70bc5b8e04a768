"""Invoices and letters as documents: what they say, how they are typeset, and where they are kept."""

from billing.documents.archive import invoice_pdf, invoice_xml
from billing.documents.download import pdf_response, xml_response
from billing.documents.errors import DamagedDocument, NotIssued
from billing.documents.pdf import render_letter

__all__ = [
    "DamagedDocument",
    "NotIssued",
    "invoice_pdf",
    "invoice_xml",
    "pdf_response",
    "render_letter",
    "xml_response",
]
