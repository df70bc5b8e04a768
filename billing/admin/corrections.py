from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Count, Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextInputWidget

from billing.corrections.jobs import jobs_of, open_correction, start_applying, start_preview
from billing.models import Correction, CorrectionCase, Invoice, InvoiceFlag
from core import jobs
from core.admin.base import ModelAdmin, ReadOnlyAdmin, refusals_as_messages
from core.admin.display import Panel, badge, link, record_link, record_url
from core.admin.pages import RecordPages
from core.admin.progress import job_view, progress_response
from core.i18n import say, say_euros
from core.periods import Period
from core.text import Text
from core.web.downloads import csv_download, xlsx_download
from tariffs.admin.versions import TariffVersionAdmin
from tariffs.models import TariffVersion
from tariffs.vocabulary import Component

State = CorrectionCase.State
COLOURS = {State.READY: "info", State.HELD: "warning", State.DONE: "success"}
CASES_SHOWN, CASES_IN_DETAIL, CASES_IN_WORKBOOK = 100, 5, 20_000


class CorrectionForm(forms.ModelForm[Correction]):
    class Meta:
        model = Correction
        fields = ("reason", "manner")
        widgets = {"reason": UnfoldAdminTextInputWidget, "manner": UnfoldAdminSelectWidget}  # noqa: RUF012


def start_page(model_admin: ModelAdmin, request: Any, invoice: Invoice | None) -> HttpResponse:
    """For one invoice, or for all that are flagged."""
    model_admin.require(request, "billing.add_correction")
    flagged = InvoiceFlag.objects.filter(closed_at=None).values_list("invoice", flat=True)
    is_flagged = not invoice or flagged.filter(invoice=invoice).exists()
    manner = Correction.Manner.WHERE_DIFFERENT if is_flagged else Correction.Manner.ALWAYS
    form = CorrectionForm(request.POST if request.method == "POST" else None, initial={"manner": manner})

    def perform() -> HttpResponse:
        correction = open_correction([invoice.pk] if invoice else flagged, user=request.user, **form.cleaned_data)
        jobs.enqueue(start_preview(correction, user=request.user))
        return HttpResponseRedirect(record_url(correction))

    which = (
        Text("Invoice {number}", number=invoice.number)
        if invoice
        else Text("Flagged invoices: {count}", count=flagged.order_by().distinct().count())
    )
    text = Text(
        "{which}. Later invoices that build on these are worked out too. Nothing is cancelled before you have seen"
        " the difference.",
        which=which,
    )
    return model_admin.confirm(
        request, invoice, title=_("Show the difference"), text=say(text), form=form, perform=perform
    )


@admin.register(Correction)
class CorrectionAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("__str__", "started_at", "started_by", "ready", "held", "done")
    search_fields = ("reason",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Correction]:
        counts = {f"{state}_count": Count("cases", filter=Q(cases__state=state)) for state in State}
        return Correction.objects.select_related("started_by").annotate(**counts).order_by("-pk")

    @admin.display(description=_("Ready"))
    def ready(self, correction: Any) -> int:
        return correction.ready_count

    @admin.display(description=_("Held"))
    def held(self, correction: Any) -> int:
        return correction.held_count

    @admin.display(description=_("Corrected"))
    def done(self, correction: Any) -> int:
        return correction.done_count

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.add_correction")

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("preview", "apply", "export", "progress"), *super().get_urls()]

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        return start_page(self, request, None)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        correction = self.record_or_404(request, object_id)
        job = job_view(jobs_of(correction).first(), record_url(correction, "progress"))
        idle, may = job is None or job.progress.state != "running", request.user.has_perm
        is_open = correction.ready_count or correction.held_count or not correction.done_count
        return self.record_page(
            request,
            correction,
            "admin/billing/correction/page.html",
            job=job,
            is_empty=idle and not correction.cases.exists(),
            panels=list(_panels(correction)),
            may_apply=idle and correction.ready_count and may("billing.issue_run"),
            may_preview=idle and is_open and may("billing.add_correction"),
            urls={page: record_url(correction, page) for page in ("preview", "apply", "export")},
        )

    def progress_view(self, request: HttpRequest, correction: Correction) -> HttpResponse:
        return progress_response(jobs_of(correction).first())

    def preview_view(self, request: Any, correction: Correction) -> HttpResponse:
        self.require(request, "billing.add_correction")
        if request.method == "POST":
            with refusals_as_messages(request):
                jobs.enqueue(start_preview(correction, user=request.user))
        return HttpResponseRedirect(record_url(correction))

    def apply_view(self, request: Any, correction: Correction) -> HttpResponse:
        self.require(request, "billing.issue_run")

        def perform() -> HttpResponse:
            jobs.enqueue(start_applying(correction, today=timezone.localdate(), user=request.user))
            return HttpResponseRedirect(record_url(correction))

        text = _("The cancellations and the new invoices get their numbers and today's date. This cannot be undone.")
        page: dict[str, Any] = {"title": _("Carry out the correction"), "text": text, "panels": [_totals(correction)]}
        return self.confirm(request, correction, perform=perform, **page)

    def export_view(self, request: HttpRequest, correction: Correction) -> HttpResponseBase:
        if correction.cases.count() > CASES_IN_WORKBOOK:
            return csv_download(str(correction), _exported(correction))
        return xlsx_download(str(correction), {str(_("Difference")): list(_exported(correction))})


AMOUNTS = (_("net so far"), _("net now"), _("Difference"))


def _differences(case: CorrectionCase) -> Iterator[tuple[Period, str, Decimal, Decimal, Decimal]]:
    for first, last, component, old, new in case.differences:
        days = Period.of(date.fromisoformat(first), date.fromisoformat(last))
        yield days, say(Component(component)), Decimal(old), Decimal(new), Decimal(new) - Decimal(old)


def _exported(correction: Correction) -> Iterator[list[object]]:
    """A case without a difference, such as a held one, still has a row."""
    titles = (_("recipient"), _("invoices"), _("state"), _("first day"), _("last day"), _("component"))
    yield [str(title) for title in (*titles, *AMOUNTS, _("reason"))]
    for case in correction.cases.select_related("party").iterator():
        head = [case.party.name, say([number for _id, number in case.cancelled]), say(State(case.state))]
        details = [[days.start, days.last_day, *rest] for days, *rest in _differences(case)]
        yield from ([*head, *cells, str(case)] for cells in details or [[""] * 6])


def _euros(old: Decimal, new: Decimal) -> list[str]:
    return [say_euros(amount) for amount in (old, new, new - old)]


def _invoice_links(listed: Iterable[tuple[int, str]]) -> str:
    links = ((link(record_url(Invoice(pk=pk)), number),) for pk, number in listed)
    return format_html_join("", '<span class="block whitespace-nowrap">{}</span>', links)


def _result(case: CorrectionCase) -> str:
    """The cancellations are listed first, one for each invoice that is cancelled."""
    if not case.issued:
        return str(case) or str(_("Not carried out yet"))
    cancellations = len(case.cancelled)
    documents = (
        (Invoice.Kind.CANCELLATION if index < cancellations else Text("New invoice"), pk, number)
        for index, (pk, number) in enumerate(case.issued)
    )
    links = ((say(kind), link(record_url(Invoice(pk=pk)), number)) for kind, pk, number in documents)
    return format_html_join("", '<span class="block">{} <span class="whitespace-nowrap">{}</span></span>', links)


def _totals(correction: Correction) -> Panel:
    sums = correction.cases.order_by("state").values_list("state").annotate(Count("pk"), Sum("old_net"), Sum("new_net"))
    rows = [(say(State(state)), count, *_euros(old, new)) for state, count, old, new in sums]
    return Panel(_("Totals"), (_("state"), _("Cases"), *AMOUNTS), rows, figures_from=1)


def _panels(correction: Correction) -> Iterator[Panel]:
    cases = list(correction.cases.select_related("party").order_by("-state", "pk")[:CASES_SHOWN])
    if not cases:
        return
    yield _totals(correction)
    rows = [
        (
            case.party.name,
            badge(State(case.state), COLOURS[State(case.state)]),
            _invoice_links(case.cancelled),
            _result(case),
            *_euros(case.old_net, case.new_net),
        )
        for case in cases
    ]
    headers = (_("recipient"), _("state"), _("invoices"), _("Result"), *AMOUNTS)
    yield Panel(
        _("Cases"),
        headers,
        rows,
        note=_("The export lists all of them.") if len(cases) == CASES_SHOWN else "",
        figures_from=4,
    )
    for case in cases[:CASES_IN_DETAIL]:
        if details := [(say(days), name, *_euros(old, new)) for days, name, old, new, _change in _differences(case)]:
            title = say(Text("What changes for {party}", party=case.party.name))
            yield Panel(title, (_("days"), _("component"), *AMOUNTS), details, figures_from=2)


def affected_invoices(request: HttpRequest, version: TariffVersion) -> Panel | None:
    correction = Correction.objects.filter(version=version).first()
    if not correction or not request.user.has_perm("billing.view_correction"):
        return None
    start = record_link(correction, _("List them and correct them"))
    return replace(_totals(correction), title=_("Issued invoices that this version affects"), links=[start])


TariffVersionAdmin.add_panel(affected_invoices)
