"""A version's tables as grids, which can be edited while it is a draft."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from core.admin.base import refusals_as_messages
from core.admin.display import admin_url
from core.history import changes_through
from core.i18n import say
from core.refusals import Refusal
from core.text import Text
from tariffs.admin.comparison import chart_url
from tariffs.admin.findings import grid_url
from tariffs.admin.grid_form import GridForm
from tariffs.admin.rows import VERSION_FILTER, why_version_is_frozen
from tariffs.desk.checks import check_version
from tariffs.desk.comparison import earlier_versions, pairs, previous_rows, say_change
from tariffs.desk.editing import derive_daily_rates, lock_draft
from tariffs.desk.findings import Finding
from tariffs.desk.grids import JOINED, Block, Cell, grid_rows, lay_out, models_in_grid
from tariffs.desk.tables import figure_fields, say_value, tables_of, title_of
from tariffs.models import GasBand, TariffVersion
from tariffs.vocabulary import Standing


@dataclass(frozen=True)
class ShownCell:
    name: str
    label: str
    text: str
    typed: str
    opened_with: str
    error: str
    #: A severity, or nothing.
    mark: str
    remark: str
    previous: str
    change: str
    chart_url: str


def grid_page(admin: Any, request: HttpRequest, version: TariffVersion) -> HttpResponse:
    tables = {
        model._meta.model_name: model
        for model in tables_of(version)
        if figure_fields(model) and model not in JOINED and admin.may(request, "view", model)
    }
    model = tables.get(request.GET.get("table") or next(iter(tables), ""))
    if model is None:
        raise Http404
    may_change = all(admin.may(request, "change", each) for each in models_in_grid(model))
    if request.method == "POST" and not may_change:
        raise PermissionDenied
    form = None
    if request.method == "POST":
        with refusals_as_messages(request):
            lock_draft(version)
            form = GridForm(_cells(lay_out(grid_rows(version, model))), request.POST)
            if _save(request, version, form):
                return HttpResponseRedirect(request.get_full_path())
    rows = grid_rows(version, model)
    blocks = lay_out(rows)
    shown = _Showing(version, model, rows, form or GridForm(_cells(blocks), {}))
    return admin.desk_page(
        request,
        version,
        "admin/tariffs/grid.html",
        hint=say(why_version_is_frozen(version)),
        tables=[(title_of(each), grid_url(version, each), each is model) for each in tables.values()],
        lists=[(title_of(each), admin_url(each, **{VERSION_FILTER: version.pk})) for each in models_in_grid(model)],
        blocks=[(block, shown.lines(block)) for block in blocks],
        is_editable=may_change and version.is_draft,
        has_daily_rates=model is GasBand,
        previous_version=next((row.version for row in shown.previous.values()), None),
    )


def _cells(blocks: Sequence[Block]) -> list[Cell]:
    return [cell for block in blocks for _label, cells in block.lines for cell in cells.values()]


def _save(request: HttpRequest, version: TariffVersion, form: GridForm) -> bool:
    if form.has_lost_cells:
        raise Refusal(Text("These rows have changed since you opened the page. Open it again."))
    count = form.save()
    if form.errors:
        messages.error(request, _("Nothing was saved. Correct the marked cells."))
        return False
    if "derive" in request.POST:
        with changes_through(Text("Worked out from the ordinary rates")):
            count += derive_daily_rates(version)
    messages.success(request, say(Text("Saved. Changed figures: {count}.", count=count)))
    return True


class _Showing:
    def __init__(self, version: TariffVersion, model: Any, rows: Sequence[Any], form: GridForm) -> None:
        self.form, earlier = form, earlier_versions(version)
        self.previous = {
            pair.new: pair.old
            for each in models_in_grid(model)
            for pair in pairs(previous_rows(earlier, each), [row for row in rows if isinstance(row, each)])
            if pair.old and pair.new
        }
        self.findings: dict[tuple[Any, str], Finding] = {
            (finding.row, finding.field): finding for finding in reversed(check_version(version))
        }

    def lines(self, block: Block) -> list[tuple[str, list[str], list[ShownCell | None]]]:
        """Each line's label, the notes on its doubtful rows, and its cells."""
        return [
            (
                label,
                [*{cell.row.note: None for cell in cells.values() if cell.row.standing == Standing.DOUBTFUL}],
                [
                    self._cell(cells[column], say([part for part in (block.title, label, column) if part]))
                    if column in cells
                    else None
                    for column in block.columns
                ],
            )
            for label, cells in block.lines
        ]

    def _cell(self, cell: Cell, label: str) -> ShownCell:
        old, finding = self.previous.get(cell.row), self.findings.get((cell.row, cell.field.name))
        error = self.form.errors.get(cell.name, "")
        return ShownCell(
            name=cell.name,
            label=label,
            text=cell.text,
            typed=self.form.typed.get(cell.name, ""),
            opened_with=self.form.opened_with.get(cell.name, ""),
            error=error,
            mark="error" if error else finding.severity.value if finding else "",
            remark=say(finding and finding.text),
            previous=say_value(old, cell.field),
            change=say_change(getattr(old, cell.field.name, None), cell.value),
            chart_url=chart_url(cell) if old else "",
        )
