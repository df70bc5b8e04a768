"""The pages that collections and refund files have in common."""

from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import Count, OuterRef, Q, QuerySet, Subquery, Sum
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _
from stdnum import iban

from billing.admin.sepa.entries import ENTRY_SEEN, RETURNED, UNDER_WAY, WITHDRAWN, entries_panel, facts_panel
from billing.admin.sepa.steps import AdminWithSteps
from billing.models import Debit, Refund
from billing.receivables.sepa.batches import write_file
from core.admin.base import ReadOnlyAdmin, refusals_as_messages
from core.admin.display import Panel, admin_url, badge, link, record_url, right_aligned
from core.admin.pages import RecordPages
from core.i18n import say, say_euros
from core.money import ZERO
from core.text import Text
from core.web.downloads import download


class BatchAdmin(RecordPages, AdminWithSteps, ReadOnlyAdmin):
    """A file for the bank. Its steps are done to its entries."""

    entry_model: ClassVar[type[Debit | Refund]]
    seen_fields = ENTRY_SEEN
    has_history = False
    list_display = ("message_id", "operator", "day", "figure_count", "figure_total", "progress")
    list_filter = (("operator", admin.RelatedOnlyFieldListFilter),)
    list_select_related = ("operator",)
    search_fields = ("message_id",)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(f"billing.add_{self.opts.model_name}")

    def rows_of(self, records: QuerySet[Any]) -> QuerySet[Any]:
        return self.entry_model.objects.filter(batch__in=records.values("pk"))

    def rows_panel(self, rows: QuerySet[Any]) -> Panel:
        return entries_panel(rows)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        def of_entries(condition: Q, figure: Any) -> Subquery:
            own = self.entry_model.objects.filter(condition, batch=OuterRef("pk")).order_by().values("batch")
            return Subquery(own.annotate(figure=figure).values("figure"))

        return self.model.objects.annotate(
            count=of_entries(~WITHDRAWN, Count("pk")),
            total=of_entries(~WITHDRAWN, Sum("amount")),
            under_way=of_entries(UNDER_WAY, Count("pk")),
            returned=of_entries(RETURNED, Count("pk")),
        )

    @admin.display(description=_("count"))
    def figure_count(self, batch: Any) -> str:
        return right_aligned(say(batch.count or 0))

    @admin.display(description=_("amount"))
    def figure_total(self, batch: Any) -> str:
        return right_aligned(say_euros(batch.total or ZERO))

    @admin.display(description=_("state"))
    def progress(self, batch: Any) -> str:
        if batch.under_way:
            return badge(Text("Under way: {count}", count=batch.under_way), "info")
        if batch.returned:
            return badge(Text("Booked, and came back: {count}", count=batch.returned), "warning")
        return badge(Text("Booked as paid"), "success") if batch.count else badge(Text("Withdrawn"))

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("file"), *super().get_urls()]

    def file_view(self, request: HttpRequest, batch: Any) -> HttpResponse:
        with refusals_as_messages(request):
            return download(f"{batch.message_id}.xml", write_file(batch))
        return HttpResponseRedirect(record_url(batch))

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        batch = self.record_or_404(request, object_id)
        links = [link(record_url(batch, "file"), _("Download the file for the bank"))] if batch.count else []
        facts = [
            (_("operator"), f"{batch.holder}, {iban.format(batch.iban)}"),
            (_("bank day"), say(batch.day)),
            (_("entered at"), ", ".join(say(each) for each in (batch.created_at, batch.created_by) if each)),
            (_("state"), self.progress(batch)),
        ]
        all_link = link(admin_url(self.entry_model, batch__id__exact=batch.pk), _("Show all"))
        panels = [
            facts_panel(self.opts.verbose_name, facts, [*links, *self.step_links(request, batch)]),
            *self.get_panels(request, batch),
            *self.get_added_panels(request, batch),
            entries_panel(batch.entries.all(), [all_link] if self.may(request, "view", self.entry_model) else []),
        ]
        return self.record_page(request, batch, "admin/billing/panels.html", panels=panels)
