from http import HTTPStatus
from typing import Any
from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from billing.access import invoice_pages
from billing.access.visibility import PortalFilter, visible_invoices
from billing.documents import DamagedDocument, pdf_response, xml_response
from billing.portal.exports import FORMATS, export_response
from core.access import acting_parties
from core.i18n import say
from core.models import Party
from core.refusals import Refusal
from core.text import Month, Text
from core.web.limits import count_request, too_many_requests
from core.web.problems import problem_page

PAGE_SIZE = 50
DOWNLOADS = {"pdf": pdf_response, "xml": xml_response}


@never_cache
@login_required
@require_safe
def invoice_list(request: HttpRequest) -> HttpResponse:
    parties = acting_parties(request)
    organisations = list(Party.objects.filter(pk__in=parties))
    months = [(str(Month(day)), say(Month(day))) for day in invoice_pages.invoiced_months(parties)]
    filters = _filters(request, organisations)
    filters.form.fields["month"].widget.choices = [("", _("All")), *months]
    context = {"form": filters.form, "has_invoices": bool(months), "own_parties": parties}
    context |= {"organisations": organisations, "page": invoice_pages.InvoicePage([])}
    if filters.is_valid():
        try:
            place = {name: request.GET.get(name, "") for name in ("cursor", "direction")}
            context["page"] = invoice_pages.invoice_page(filters.qs, parties, size=PAGE_SIZE, **place)
        except invoice_pages.BadCursor as refusal:
            return problem_page(request, Text("Page not found"), refusal.reason, HTTPStatus.NOT_FOUND)
    return render(request, "portal/invoice_list.html", context)


@never_cache
@login_required
@require_safe
def invoice_export(request: HttpRequest) -> HttpResponseBase:
    """Takes the list's filters, among which a month or a collective statement must be."""
    filters = _filters(request, list(Party.objects.filter(pk__in=acting_parties(request))))
    title, file_format = Text("Download not possible"), request.GET.get("format", "")
    chosen = filters.form.cleaned_data if filters.is_valid() else {}
    if not ((chosen.get("month") or chosen.get("statement")) and file_format in FORMATS):
        advice = Text("Choose a month in the list of invoices, and then one of the downloads.")
        return problem_page(request, title, advice, HTTPStatus.BAD_REQUEST)
    if seconds := count_request("export", request.user.pk):
        return too_many_requests(request, seconds)
    try:
        return export_response(filters.qs, month=chosen["month"], file_format=file_format)
    except Refusal as refusal:
        reason = Text("{reason} The CSV file has no such limit.", reason=refusal.reason)
        return problem_page(request, title, reason, HTTPStatus.BAD_REQUEST)


@never_cache
@login_required
@require_safe
def invoice_page(request: HttpRequest, uuid: UUID) -> HttpResponse:
    invoice = visible_invoices(request).filter(uuid=uuid).first()
    return render(request, "portal/invoice.html", {"invoice": invoice}) if invoice else _no_such_invoice(request)


@never_cache
@login_required
@require_safe
def invoice_download(request: HttpRequest, uuid: UUID, extension: str) -> HttpResponse:
    invoice = visible_invoices(request).filter(uuid=uuid).first()
    try:
        return DOWNLOADS[extension](invoice) if invoice else _no_such_invoice(request)
    except DamagedDocument as damage:
        return problem_page(request, Text("Download not possible"), damage.reason, HTTPStatus.INTERNAL_SERVER_ERROR)


def _filters(request: HttpRequest, organisations: list[Party]) -> Any:
    filters = PortalFilter(request.GET, visible_invoices(request), request=request)
    filters.form.fields["organisation"].choices = [(party.code, party.name) for party in organisations]
    return filters


def _no_such_invoice(request: HttpRequest) -> HttpResponse:
    reason = Text("None of your organisations has an invoice at this address.")
    return problem_page(request, Text("Invoice not found"), reason, HTTPStatus.NOT_FOUND)
