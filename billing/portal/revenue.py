from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from billing.access.invoice_pages import invoiced_months
from billing.reports.revenue import NOT_REVENUE, invoiced_by_component
from core.access import scoped
from core.admin.display import Panel
from core.charts import COLOURS, Chart, Layer
from core.i18n import say
from core.periods import EARLIEST_DAY, LATEST_DAY
from core.text import Month, Text
from core.web.downloads import xlsx_download
from tariffs.models import Operator
from tariffs.vocabulary import Component

Amounts = Mapping[Component, list[Decimal]]


class RevenueForm(forms.Form):
    operator = forms.ModelChoiceField(
        Operator.objects.none(), label=_("Operator"), to_field_name="code", empty_label=None
    )
    year = forms.IntegerField(label=_("Year"), min_value=EARLIEST_DAY.year, max_value=LATEST_DAY.year)

    def __init__(self, request: HttpRequest, operators: QuerySet[Operator]) -> None:
        """Starts with the operator and year of the latest service period."""
        latest = {each.code: max(invoiced_months([each.pk], ["issuer"]), default=date.min) for each in operators}
        code = max(latest, key=latest.__getitem__)
        year = timezone.localdate().year if latest[code] == date.min else latest[code].year
        super().__init__({"operator": code, "year": year} | request.GET.dict())
        self.fields["operator"].queryset = operators  # type: ignore[attr-defined]


@never_cache
@login_required
@require_safe
def revenue_page(request: HttpRequest) -> HttpResponseBase:
    operators = scoped(Operator.objects.all(), request, "pk")
    form = RevenueForm(request, operators) if operators else None
    if form is None or not form.is_valid():
        return render(request, "portal/revenue.html", {"form": form})
    operator, year = form.cleaned_data["operator"], form.cleaned_data["year"]
    heading = say(Text("Revenue {year} of {operator}", year=year, operator=operator.name))
    months = [Month(date(year, month, 1)) for month in range(1, 13)]
    invoiced = invoiced_by_component(operator, year)
    revenue = {name: amounts for name, amounts in invoiced.items() if name not in NOT_REVENUE}
    others = {name: amounts for name, amounts in invoiced.items() if name in NOT_REVENUE}
    parts = ((Text("Revenue (EUR)"), revenue), (Text("Invoiced, but not revenue (EUR)"), others))
    tables = {say(title): _table(months, amounts) for title, amounts in parts if amounts}
    if tables and "xlsx" in request.GET:
        return xlsx_download(heading, tables)
    panels = [
        Panel(title, head, [list(map(say, row)) for row in rows], figures_from=1, has_total=True)
        for title, (head, *rows) in tables.items()
    ]
    chart = Chart(heading, "EUR", months, _layers(revenue)) if revenue else None
    return render(request, "portal/revenue.html", {"form": form, "heading": heading, "panels": panels, "chart": chart})


def _table(months: list[Month], amounts: Amounts) -> list[list[Any]]:
    columns, total = [*amounts.values(), _sums(amounts.values())], say(Text("Total"))
    return [
        [say(Text("Month")), *map(say, amounts), total],
        *([say(month), *row] for month, *row in zip(months, *columns, strict=True)),
        [total, *map(sum, columns)],
    ]


def _layers(amounts: Amounts) -> list[Layer]:
    """If the colours run out, the smallest components share the last."""
    by_size = sorted(amounts, key=lambda name: -sum(map(abs, amounts[name])))
    rest = by_size[len(COLOURS) - 1 :] if len(by_size) > len(COLOURS) else []
    layers = [Layer(name, values) for name, values in amounts.items() if name not in rest]
    return [*layers, Layer(Text("All others"), _sums(amounts[name] for name in rest))] if rest else layers


def _sums(columns: Iterable[list[Decimal]]) -> list[Decimal]:
    return [sum(row, Decimal(0)) for row in zip(*columns, strict=True)]
