"""An invoice's documents as HTTP answers. The caller has checked that the request may see the invoice."""

import re

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from billing.documents.archive import invoice_pdf
from billing.documents.ebinterface import invoice_xml
from billing.models import Invoice


def pdf_response(invoice: Invoice) -> HttpResponse:
    return _attachment(invoice_pdf(invoice), "application/pdf", file_name(invoice, "pdf"))


def xml_response(invoice: Invoice) -> HttpResponse:
    return _attachment(invoice_xml(invoice), "application/xml", file_name(invoice, "xml"))


def file_name(invoice: Invoice, extension: str) -> str:
    """With the issuer's code, since two issuers can use the same number."""
    stem = f"{invoice.printed.issuer.code}_{invoice.number or f'draft-{invoice.pk}'}"
    return f"{re.sub(r'[^A-Za-z0-9_]+', '-', stem).strip('-')}.{extension}"


def _attachment(content: bytes, content_type: str, name: str) -> HttpResponse:
    response = HttpResponse(content, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    response["Cache-Control"] = "private, no-store"
    return response
