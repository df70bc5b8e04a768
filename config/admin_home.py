"""The admin's first page, and what frames every page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.contrib import admin
from django.db.models import Count, Model, Q, QuerySet, Sum
from django.http import HttpRequest
from django.templatetags.static import static
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.models import Hold, Invoice, InvoiceFlag, Run
from config import admin_due as due
from config.admin_coverage import Coverage
from core import jobs
from core.admin.display import EMPTY, Panel, admin_url, badge, link, record_link
from core.admin.jobs import STATE_COLOURS, progress_of, with_progress
from core.i18n import say, say_euros
from core.models import Installation, Job, JobStep
from core.text import Month, Text
from tariffs.models import TariffVersion

ROWS_SHOWN, ROWS_OF_A_WHOLE_LIST = 5, 1000


@dataclass(frozen=True)
class WorkList:
    """The home page counts it and shows its first rows. `?list=<name>` shows it alone."""

    name: str
    title: str
    records: QuerySet[Any]
    headers: Sequence[str]
    cells: Callable[[Any], Sequence[object]]
    figures_from: int | None = None

    def panel(self, count: int, most: int) -> Panel:
        rows = [self.cells(record) for record in self.records[:most]]
        is_cut = count > most
        links = [link(f"?list={self.name}", _("Show all"))] if is_cut and most == ROWS_SHOWN else []
        note = say(Text("The first {shown} of {count}.", shown=most, count=count)) if is_cut else ""
        return Panel(self.title, self.headers, rows, links, note, self.figures_from)


def environment_label(request: HttpRequest) -> list[str] | None:
    return [_("Demo"), "warning"] if Installation.is_demo() else None


def stylesheet(request: HttpRequest) -> str:
    return static("core/admin.css")


def home_page(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    today = timezone.localdate()
    lists = [each for each in _work_lists(today) if _may_view(request, each.records.model)]
    for each in lists:
        if each.name == request.GET.get("list"):
            return context | {"title": each.title, "panels": [each.panel(each.records.count(), ROWS_OF_A_WHOLE_LIST)]}
    counts, panels = _counts(request), []
    for each in lists:
        count = each.records.count()
        counts.append({"label": each.title, "count": count, "url": f"?list={each.name}"})
        if count:
            panels.append(each.panel(count, ROWS_SHOWN))
        if count and each.records.model is Invoice:
            counts[-1]["amount"] = say_euros(each.records.aggregate(total=Sum("open_amount"))["total"])
    return context | {
        "title": _("Overview"),
        "counts": counts,
        "coverage": Coverage(today) if _may_view(request, TariffVersion) else None,
        "panels": [*panels, _latest_runs()] if _may_view(request, Run) else panels,
    }


def _may_view(request: HttpRequest, model: type[Model]) -> bool:
    return admin.site.get_model_admin(model).has_view_permission(request)


def _counts(request: HttpRequest) -> list[dict[str, object]]:
    waiting: list[tuple[str, Any, Q, dict[str, object]]] = [
        (_("Held cases"), Hold, Q(), {}),
        (_("Draft invoices"), Invoice, Q(status="draft"), {"status__exact": "draft"}),
        (_("Flagged invoices"), InvoiceFlag, Q(closed_at=None), {"closed_at__isempty": 1}),
        (_("Draft tariff versions"), TariffVersion, Q(status="draft"), {"status__exact": "draft"}),
    ]
    return [
        {"label": label, "count": model.objects.filter(condition).count(), "url": admin_url(model, **query)}
        for label, model, condition, query in waiting
        if _may_view(request, model)
    ]


def _work_lists(today: date) -> list[WorkList]:
    unfinished = Job.objects.filter(pk__in=JobStep.objects.filter(finished_at=None).values("job"))
    return [
        WorkList(
            "deadlines",
            _("Invoices near their legal deadline"),
            due.contracts_near_deadline(today),
            (_("contract"), _("customer"), _("read on"), _("to be issued by")),
            lambda contract: (
                record_link(contract),
                contract.customer.name,
                say(contract.read_on),
                badge(day := due.deadline_of(contract), "danger" if day < today else "warning"),
            ),
        ),
        WorkList(
            "readings",
            _("Missing readings"),
            due.contracts_lacking_readings(today),
            (_("contract"), _("customer"), _("metering point"), _("latest data")),
            lambda contract: (
                record_link(contract),
                contract.customer.name,
                record_link(contract.metering_point),
                _latest_data(contract),
            ),
        ),
        WorkList(
            "overdue",
            _("Overdue invoices"),
            due.overdue_invoices(today),
            (_("invoice"), _("recipient"), _("due date"), _("open")),
            lambda each: (record_link(each), each.recipient.name, say(each.due_date), say_euros(each.open_amount)),
            figures_from=3,
        ),
        WorkList(
            "jobs",
            _("Unfinished jobs"),
            with_progress(unfinished).order_by("-pk"),
            (_("job"), _("started at"), _("state"), _("progress")),
            _job_cells,
            figures_from=3,
        ),
    ]


def _latest_data(contract: Any) -> str:
    latest = (
        contract.latest_month and Month(contract.latest_month) if contract.uses_intervals else contract.latest_reading
    )
    return say(latest) or EMPTY


def _job_cells(job: Job) -> tuple[object, ...]:
    progress = progress_of(job)
    name = record_link(job, jobs.KINDS[job.kind].label if job.kind in jobs.KINDS else job.kind)
    return name, say(job.started_at), badge(progress.state, STATE_COLOURS[progress.state]), f"{progress.percent} %"


def _latest_runs() -> Panel:
    runs = list(Run.objects.all()[:ROWS_SHOWN])
    invoices = Invoice.objects.filter(run__in=runs)
    columns = [
        dict(records.order_by().values_list("run").annotate(Count("pk")))
        for records in (
            Hold.objects.filter(run__in=runs),
            invoices.filter(status=Invoice.Status.DRAFT),
            invoices.filter(status=Invoice.Status.ISSUED),
        )
    ]
    rows = [(record_link(run), *(counts.get(run.pk, 0) for counts in columns)) for run in runs]
    headers = (_("billing run"), _("held cases"), _("Drafts"), _("Issued"))
    return Panel(_("Latest billing runs"), headers, rows, [link(admin_url(Run), _("Show all"))])
