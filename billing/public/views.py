from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from billing.public.calculator import CalculatorForm, explain
from billing.public.price_sheets import PriceSheet, publishing_operators, versions_for
from core.i18n import say
from core.models import Installation
from core.refusals import Refusal


def _page(request: HttpRequest, template: str, **context: object) -> HttpResponse:
    return render(request, f"public/{template}.html", {"is_demo": Installation.is_demo(), **context})


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return _page(request, "index", operators=publishing_operators())


@require_safe
def price_sheet(request: HttpRequest, code: str) -> HttpResponse:
    operator = get_object_or_404(publishing_operators(), code=code)
    versions, today = versions_for(operator), timezone.localdate()
    if wanted := request.GET.get("version"):
        shown = [version for version in versions if version.code == wanted]
        if not shown:
            raise Http404
    else:
        shown = [version for version, parts in versions.items() if any(today in part for part in parts)]
    offered = [(version, say(parts)) for version, parts in versions.items()]
    sheets = [PriceSheet(operator, version, versions[version]) for version in shown]
    return _page(request, "prices", operator=operator, offered=offered, shown=shown, sheets=sheets)


@require_safe
def band_calculator(request: HttpRequest) -> HttpResponse:
    form, steps = CalculatorForm(request.GET or None), []
    if form.is_valid():
        try:
            steps = explain(**form.cleaned_data)
        except Refusal as refusal:
            form.add_error(None, say(refusal.reason))
    return _page(request, "bands", form=form, panels=steps)
