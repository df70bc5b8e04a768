"""The admin's first page, and what frames every page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

from django.contrib import admin
from django.db.models import Count, Model, QuerySet, Sum
from django.http import HttpRequest
from django.templatetags.static import static
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.admin.holds import gaps_link
from billing.admin.reminder_runs import account_link
from billing.models import (
    Contract,
    Hold,
    Invoice,
    Posting,
    Reminder,
    ReminderTally,
    Run,
)
from billing.reports import due
from billing.reports.tariff_gaps import find_gaps
from config.dashboard.counts import count_waiting
from config.dashboard.coverage import Coverage
from config.dashboard.first_steps import first_steps
from config.dashboard.gaps import gap_notices
from core import jobs
from core.admin.display import EMPTY, Panel, admin_url, badge, link, record_link
from core.admin.jobs import STATE_COLOURS, progress_of, with_progress
from core.i18n import say, say_euros
from core.models import Installation, Job, Party
from core.refusals import NoTariff
from core.text import Month, Text
from tariffs.models import GapFilling, TariffVersion

ROWS_SHOWN, ROWS_OF_A_WHOLE_LIST = 5, 1000

Found = tuple[int, Sequence[Sequence[object]]]


@dataclass(frozen=True)
class WorkList:
    """The home page counts it and shows its first rows. `?list=<name>` shows it alone."""

    name: str
    title: str
    #: Whoever may view it sees the list.
    model: type[Model]
    headers: Sequence[str]
    #: Gives the number of all rows, and the cells of at most so many.
    find: Callable[[int], Found]
    figures_from: int | None = None

    def panel(self, count: int, rows: Sequence[Sequence[object]]) -> Panel:
        most = len(rows)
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
    lists = [each for each in _work_lists(today) if _may_view(request, each.model)]
    for each in lists:
        if each.name == request.GET.get("list"):
            return context | {"title": each.title, "panels": [each.panel(*each.find(ROWS_OF_A_WHOLE_LIST))]}
    counts, panels = count_waiting(request, today, partial(_may_view, request)), []
    for each in lists:
        count, rows = each.find(ROWS_SHOWN)
        counts.append({"label": each.title, "count": count, "url": f"?list={each.name}"})
        if count:
            panels.append(each.panel(count, rows))
        if count and each.model is Posting:
            counts[-1]["amount"] = say_euros(due.overdue_items(today).aggregate(total=Sum("open_amount"))["total"])
    gaps = find_gaps(today, may_be_recalled=True) if _may_view(request, GapFilling) else None
    incomplete = {cell.version for cell in gaps.cells} if gaps else set()
    return context | {
        "title": _("Overview"),
        "notices": list(gap_notices(request, gaps)) if gaps else [],
        "first_steps": list(filter(None, [first_steps(partial(_may_view, request))])),
        "counts": counts,
        "coverage": Coverage(today, incomplete) if _may_view(request, TariffVersion) else None,
        "panels": [*panels, _latest_runs()] if _may_view(request, Run) else panels,
    }


def _may_view(request: HttpRequest, model: type[Model]) -> bool:
    return admin.site.get_model_admin(model).has_view_permission(request)


def _work_lists(today: date) -> list[WorkList]:
    return [
        WorkList(
            "deadlines",
            _("Invoices near their legal deadline"),
            Contract,
            (_("concerns"), _("customer"), _("counted from"), _("to be issued by"), _("held cases")),
            partial(_deadlines, today),
        ),
        WorkList(
            "readings",
            _("Missing readings"),
            Contract,
            (_("contract"), _("customer"), _("metering point"), _("latest data")),
            partial(_first, due.contracts_lacking_readings(today), _unread_cells),
        ),
        WorkList(
            "overdue",
            _("Overdue items"),
            Posting,
            (_("open item"), _("payer"), _("due date"), _("reminder"), _("open")),
            partial(_first, due.overdue_items(today), _overdue_cells),
            figures_from=4,
        ),
        WorkList(
            "jobs",
            _("Unfinished jobs"),
            Job,
            (_("job"), _("started at"), _("state"), _("progress")),
            partial(_first, with_progress(jobs.unfinished_jobs()).order_by("-pk"), _job_cells),
            figures_from=3,
        ),
    ]


def _first(records: QuerySet[Any], cells: Callable[[Any], Sequence[object]], most: int) -> Found:
    count = records.count()
    return count, [cells(record) for record in records[:most]] if count else []


def _deadlines(today: date, most: int) -> Found:
    found, storage = due.deadlines_near(today), due.storage_deadlines_near(today)
    contracts = Contract.objects.select_related("customer").in_bulk([each.contract_id for each in found[:most]])
    rows: list[tuple[date, date, Model, Party]] = [
        *((day, read_on, contracts[key], contracts[key].customer) for day, read_on, key in found[:most]),
        *((day, month.last_day, facility, facility.storage_operator) for day, month, facility in storage),
    ]
    held = dict(Hold.objects.filter(contract__in=contracts).order_by().values_list("contract", "code"))

    def hold_link(record: Model) -> str:
        if not isinstance(record, Contract) or record.pk not in held:
            return EMPTY
        return gaps_link() if held[record.pk] == NoTariff.code else link(admin_url(Hold, q=record.number), _("Show"))

    return len(found) + len(storage), [
        (
            record_link(record),
            party.name,
            say(start),
            badge(day, "danger" if day < today else "warning"),
            hold_link(record),
        )
        for day, start, record, party in sorted(rows, key=lambda row: row[0])[:most]
    ]


def _overdue_cells(item: Any) -> tuple[object, ...]:
    stage = dict(Reminder.STAGES).get(item.stage, EMPTY)
    state = say(ReminderTally.Outcome(item.suspension)) if item.suspension else stage
    payer = account_link(item.payer_id, item.payer.name)
    return record_link(item), payer, say(item.due_date), state, say_euros(item.open_amount)


def _unread_cells(contract: Any) -> tuple[object, ...]:
    month = contract.latest_month and Month(contract.latest_month)
    latest = say(month if contract.uses_intervals else contract.latest_reading) or EMPTY
    return record_link(contract), contract.customer.name, record_link(contract.metering_point), latest


def _job_cells(job: Job) -> tuple[object, ...]:
    progress = progress_of(job)
    name = record_link(job, jobs.label_of(job))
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
