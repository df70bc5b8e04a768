"""An invoice's PDF as an HTTP answer."""

import re

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from billing.documents.archive import invoice_pdf
from billing.models import Invoice


def pdf_response(invoice: Invoice) -> HttpResponse:
    """The caller has checked that the request may see the invoice."""
    response = HttpResponse(invoice_pdf(invoice), content_type="application/pdf")
    response["Content-Disposition"] = content_disposition_header(True, _file_name(invoice)) or "attachment"
    response["Cache-Control"] = "private, no-store"
    return response


def _file_name(invoice: Invoice) -> str:
    """With the issuer's code, since two issuers can use the same number."""
    stem = f"{invoice.printed.issuer.code}_{invoice.number or f'draft-{invoice.pk}'}"
    return re.sub(r"[^A-Za-z0-9_]+", "-", stem).strip("-") + ".pdf"
