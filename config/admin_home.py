"""The admin's first page, and what frames every page."""

from typing import Any

from django.contrib import admin
from django.db.models import Count, Model, QuerySet
from django.http import HttpRequest
from django.templatetags.static import static
from django.utils.translation import gettext as _

from billing.models import Hold, Invoice, Run
from core.admin.display import Panel, admin_url, link, record_link
from core.models import Installation, Job, JobStep
from tariffs.models import TariffVersion

RUNS_SHOWN = 6


def environment_label(request: HttpRequest) -> list[str] | None:
    return [_("Demo"), "warning"] if Installation.is_demo() else None


def stylesheet(request: HttpRequest) -> str:
    return static("core/admin.css")


def home_page(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    unfinished = JobStep.objects.filter(finished_at=None).values("job")
    waiting: list[tuple[str, QuerySet[Any], dict[str, str]]] = [
        (_("Held cases"), Hold.objects.all(), {}),
        (_("Draft invoices"), Invoice.objects.all(), {"status__exact": Invoice.Status.DRAFT}),
        (_("Draft tariff versions"), TariffVersion.objects.all(), {"status__exact": TariffVersion.Status.DRAFT}),
        (_("Unfinished jobs"), Job.objects.filter(pk__in=unfinished), {}),
    ]
    counts = [
        {"label": label, "count": records.filter(**query).count(), "url": admin_url(records.model, **query)}
        for label, records, query in waiting
        if _may_view(request, records.model)
    ]
    panels = [_latest_runs()] if _may_view(request, Run) else []
    return context | {"title": _("Overview"), "counts": counts, "panels": panels}


def _may_view(request: HttpRequest, model: type[Model]) -> bool:
    return admin.site.get_model_admin(model).has_view_permission(request)


def _latest_runs() -> Panel:
    runs = list(Run.objects.all()[:RUNS_SHOWN])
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
