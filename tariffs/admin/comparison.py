"""Two versions side by side, and one figure over the years."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget

from core.admin.display import EMPTY, Panel, badge, link, record_link, record_url
from core.charts import Chart, Layer
from core.i18n import say
from core.periods import Period, Timeline
from core.text import Text
from tariffs.desk.comparison import Pair, course_of, earlier_versions, pairs, say_change
from tariffs.desk.grids import Cell
from tariffs.desk.tables import dated, figure_fields, row_models, rows_of, say_value, tables_of, title_of
from tariffs.models import TariffVersion


class ComparisonForm(forms.Form):
    other = forms.ModelChoiceField(
        TariffVersion.objects.none(), label=_("compare with"), empty_label=None, widget=UnfoldAdminSelectWidget
    )
    show = forms.ChoiceField(
        label=_("figures"),
        required=False,
        choices=[("", _("Only those that differ")), ("all", _("All"))],
        widget=UnfoldAdminSelectWidget,
    )


def chart_url(cell: Cell) -> str:
    return f"{record_url(cell.row.version, 'chart')}?figure={cell.name}"


def comparison_page(admin: Any, request: HttpRequest, version: TariffVersion) -> HttpResponse:
    others = TariffVersion.objects.filter(ordinance__commodity=version.ordinance.commodity).exclude(pk=version.pk)
    nearest = next(iter(earlier_versions(version)), None) or others.last()
    if nearest is None:
        return admin.desk_page(request, version, hint=_("There is no other version to compare this one with."))
    form: Any = ComparisonForm({"other": nearest.pk} | request.GET.dict())
    form.fields["other"].queryset = others
    panels, hint = [], ""
    if form.is_valid():
        other, show_all = form.cleaned_data["other"], bool(form.cleaned_data["show"])
        tables = [model for model in tables_of(version) if admin.may(request, "view", model)]
        panels = [panel for model in tables if (panel := _table(model, other, version, show_all)).rows]
        hint = "" if panels else str(_("The two versions have the same figures."))
    return admin.desk_page(request, version, filters=list(form), panels=panels, hint=hint)


def _table(model: Any, old: TariffVersion, new: TariffVersion, show_all: bool) -> Panel:
    rows = [row for pair in pairs(rows_of(old, model), rows_of(new, model)) for row in _rows(pair, show_all)]
    headers = (_("row"), _("figure"), str(old), str(new), _("change"))
    return Panel(title_of(model), headers, rows, figures_from=2)


def _rows(pair: Pair, show_all: bool) -> Iterator[tuple[object, ...]]:
    name = dated(pair.row, pair.old if pair.old and not (pair.row.first_day or pair.row.last_day) else pair.row)
    for field in pair.filled_fields():
        old, new = pair.values(field)
        is_figure = field in figure_fields(type(pair.row))
        if (old == new and not show_all) or not (is_figure or (pair.old and pair.new) or show_all):
            continue
        title = capfirst(field.verbose_name)
        change = say_change(old, new)
        if not (pair.old and pair.new):
            change = badge(Text("new"), "success") if pair.new else badge(Text("dropped"), "danger")
        yield (
            name,
            link(chart_url(Cell(pair.row, field)), title) if is_figure else title,
            say_value(pair.old, field) or EMPTY,
            say_value(pair.new, field) or EMPTY,
            change,
        )


def chart_page(admin: Any, request: HttpRequest, version: TariffVersion) -> HttpResponse:
    cell = _named_cell(version, request.GET.get("figure", ""))
    admin.require(request, f"tariffs.view_{cell.row._meta.model_name}")
    course, name, unit = course_of(cell.row), cell.field.name, capfirst(cell.field.verbose_name)
    values = Timeline((days, getattr(row, name)) for days, row in course)
    months = Period.around([version.period, *(days for days, _row in course)]).by_month()
    chart = Chart(
        Text("{figure} over time", figure=unit),
        unit,
        [str(month.start.year) if month.start.month == 1 else "" for month in months],
        [Layer(str(cell.row), [values.on(month.last_day) for month in months], is_line=True)],
    )
    before = [None, *(getattr(row, name) for _days, row in course)]
    rows = [
        (say(days), record_link(row.version), say_value(row, cell.field) or EMPTY, say_change(old, getattr(row, name)))
        for (days, row), old in zip(course, before, strict=False)
    ]
    headers = (_("Days"), _("tariff version"), unit, _("change"))
    return admin.desk_page(request, version, panels=[Panel(str(cell.row), headers, rows, figures_from=2, chart=chart)])


def _named_cell(version: TariffVersion, name: str) -> Cell:
    for model in (model for model in row_models() if name.startswith(f"{model._meta.model_name}-")):
        for cell in (Cell(row, field) for row in rows_of(version, model) for field in figure_fields(model)):
            if cell.name == name:
                return cell
    raise Http404
