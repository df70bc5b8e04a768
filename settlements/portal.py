from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from core.access import scoped
from settlements.statements.page import StatementForm, statement_context, statement_download
from tariffs.models import Operator


@never_cache
@login_required
@require_safe
def statement_page(request: HttpRequest) -> HttpResponseBase:
    operators = scoped(Operator.objects.all(), request, "pk")
    if not operators.exists():
        return render(request, "portal/statement.html")
    form = StatementForm(request, operators)
    statement = form.statement()
    if statement and "xlsx" in request.GET:
        return statement_download(statement)
    return render(request, "portal/statement.html", statement_context(form, statement))
