"""An invoice's documents as HTTP answers. The caller has checked that the request may see the invoice."""

import re

from django.http import HttpResponse

from billing.documents.archive import invoice_pdf, invoice_xml
from billing.models import Invoice
from core.web.downloads import download


def pdf_response(invoice: Invoice) -> HttpResponse:
    return download(file_name(invoice, "pdf"), invoice_pdf(invoice))


def xml_response(invoice: Invoice) -> HttpResponse:
    return download(file_name(invoice, "xml"), invoice_xml(invoice))


def file_name(invoice: Invoice, extension: str) -> str:
    """With the issuer's code, since two issuers can use the same number."""
    stem = f"{invoice.printed.issuer.code}_{invoice.number or f'draft-{invoice.pk}'}"
    return f"{re.sub(r'[^A-Za-z0-9_]+', '-', stem).strip('-')}.{extension}"
