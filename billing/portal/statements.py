"""The collective statements between operators and suppliers."""

from http import HTTPStatus
from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from billing.access.visibility import visible_statements
from billing.portal.views import PAGE_SIZE
from billing.receivables.letters import statement_response
from core.text import Text
from core.web.problems import problem_page


@never_cache
@login_required
@require_safe
def statement_list(request: HttpRequest) -> HttpResponse:
    page = Paginator(visible_statements(request), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "portal/collective_statements.html", {"page": page})


@never_cache
@login_required
@require_safe
def statement_download(request: HttpRequest, uuid: UUID, extension: str) -> HttpResponseBase:
    if statement := visible_statements(request).filter(uuid=uuid).first():
        return statement_response(statement, extension)
    reason = Text("None of your organisations has a collective statement at this address.")
    return problem_page(request, Text("Page not found"), reason, HTTPStatus.NOT_FOUND)
