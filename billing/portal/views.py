from http import HTTPStatus
from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from billing.documents import DamagedDocument, pdf_response
from billing.visibility import InvoiceFilter, visible_invoices
from core.access import acting_parties
from core.i18n import say
from core.models import Party
from core.text import Month, Text

PAGE_SIZE = 50


@never_cache
@login_required
@require_safe
def invoice_list(request: HttpRequest) -> HttpResponse:
    invoices = visible_invoices(request)
    filters = InvoiceFilter(request.GET, invoices.order_by("-issue_date", "-pk"), request=request)
    months = [(str(Month(day)), say(Month(day))) for day in invoices.dates("last_day", "month", "DESC")]
    filters.form.fields["month"].widget.choices = [("", _("All")), *months]
    found = filters.qs if filters.is_valid() else filters.qs.none()
    own_parties = acting_parties(request)
    context = {
        "form": filters.form,
        "page": Paginator(found, PAGE_SIZE).get_page(request.GET.get("page")),
        "has_invoices": bool(months),
        "own_parties": own_parties,
        "organisations": Party.objects.filter(pk__in=own_parties),
    }
    return render(request, "portal/invoice_list.html", context)


@never_cache
@login_required
@require_safe
def invoice_page(request: HttpRequest, uuid: UUID) -> HttpResponse:
    invoice = visible_invoices(request).filter(uuid=uuid).first()
    return render(request, "portal/invoice.html", {"invoice": invoice}) if invoice else _no_such_invoice(request)


@never_cache
@login_required
@require_safe
def invoice_download(request: HttpRequest, uuid: UUID) -> HttpResponse:
    invoice = visible_invoices(request).filter(uuid=uuid).first()
    try:
        return pdf_response(invoice) if invoice else _no_such_invoice(request)
    except DamagedDocument as damage:
        return _problem(request, Text("PDF not available"), damage.reason, HTTPStatus.INTERNAL_SERVER_ERROR)


class ChangePassword(SuccessMessageMixin, PasswordChangeView):
    template_name = "portal/password.html"
    success_url = reverse_lazy("portal:invoices")
    success_message = _("Your password has been changed.")


def _no_such_invoice(request: HttpRequest) -> HttpResponse:
    reason = Text("None of your organisations has an invoice at this address.")
    return _problem(request, Text("Invoice not found"), reason, HTTPStatus.NOT_FOUND)


def _problem(request: HttpRequest, title: Text, reason: Text, status: HTTPStatus) -> HttpResponse:
    return render(request, "portal/problem.html", {"title": say(title), "reason": say(reason)}, status=status)
