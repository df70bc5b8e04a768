from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.admin.sepa import entries
from billing.admin.sepa.batches import BatchAdmin
from billing.admin.sepa.previews import CollectionForm, TellingForm, preview_panels, waiting_panel
from billing.admin.sepa.steps import ROWS_SHOWN, AdminWithSteps, shown_of
from billing.models import Collection, Debit
from billing.models.mandates import Scheme
from billing.receivables.sepa.batches import earliest_day
from billing.receivables.sepa.collecting import overtaken_debits, store_collection
from billing.receivables.sepa.previewing import preview_collection
from core.admin.base import ReadOnlyAdmin
from core.admin.display import Panel, admin_url, record_link, record_url
from core.admin.pages import RecordPages
from core.admin.paging import BoundedPaginator
from core.i18n import say, say_euros
from core.refusals import Refusal
from core.text import Text

ADD, CHANGE = "billing.add_collection", "billing.change_collection"
STATES = {
    Debit.State.UNDER_WAY: entries.UNDER_WAY,
    Debit.State.SETTLED: entries.SETTLED,
    Debit.State.RETURNED: entries.RETURNED,
    Debit.State.WITHDRAWN: entries.WITHDRAWN,
}


@admin.register(Collection)
class CollectionAdmin(BatchAdmin):
    entry_model = Debit
    steps = (entries.settling(CHANGE), entries.withdrawing(CHANGE))

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.preview_view)
        return [path("preview/", view, name="billing_collection_preview"), *super().get_urls()]

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        self.require(request, ADD)
        today = timezone.localdate()
        initial = {"day": earliest_day(today, is_debit=True), "scheme": Scheme.CORE.value, **request.GET.dict()}
        form = CollectionForm(request.POST if request.method == "POST" else None, initial=initial)

        def perform() -> HttpResponse:
            chosen = form.cleaned_data | {"operator": form.cleaned_data["operator"].pk}
            return HttpResponseRedirect(admin_url(Collection, "preview", **chosen))

        text = _("The next page shows what would be collected, and what is left out. Nothing is stored yet.")
        panels = [waiting_panel(today)]
        return self.confirm(request, None, title=_("Preview"), text=text, form=form, panels=panels, perform=perform)

    def preview_view(self, request: HttpRequest) -> HttpResponse:
        self.require(request, ADD)
        choice = CollectionForm(request.GET)
        chosen = {name: request.GET.get(name, "") for name in choice.fields}
        if not choice.is_valid():
            return HttpResponseRedirect(admin_url(Collection, "add"))
        ids = {int(each) for each in request.GET.getlist("told") if each.isdecimal() and len(each) < 19}
        told = None if request.GET.get("all_told") else ids
        options = {**choice.cleaned_data, "today": timezone.localdate(), "told": told}
        try:
            preview = preview_collection(**options)
        except Refusal as refusal:
            messages.error(request, say(refusal.reason))
            return HttpResponseRedirect(admin_url(Collection, "add", **chosen))
        data = request.POST.copy() if request.method == "POST" else None
        if data is not None:  # a refusal shows the preview as it is now, so the next answer is about that
            data["digest"] = preview.digest
        form = TellingForm(data, preview, told)

        def perform() -> HttpResponse:
            if (now_told := form.told_payers) != told:
                messages.info(request, _("Check the preview for these values, then confirm."))
                more: dict[str, Any] = {"all_told": 1} if now_told is None else {"told": sorted(now_told)}
                return HttpResponseRedirect(f"{request.path}?{urlencode(chosen | more, doseq=True)}")
            collection = store_collection(digest=request.POST.get("digest", ""), **options)
            messages.success(request, _("The collection is stored. Download its file, and upload it to the bank."))
            return HttpResponseRedirect(record_url(collection))

        text = Text(
            "{operator} collects {amount} on {day}. Debits: {count}. Items left out: {left_out}.",
            operator=options["operator"].name,
            amount=say_euros(preview.total),
            day=options["day"],
            count=len(preview.debits),
            left_out=len(preview.left_out),
        )
        page: dict[str, Any] = {"title": _("Store the collection"), "text": say(text), "form": form}
        return self.confirm(request, None, panels=preview_panels(preview), perform=perform, **page)

    def get_panels(self, request: HttpRequest, record: Collection) -> list[Panel]:
        if not (overtaken := overtaken_debits(record, timezone.localdate())).exists():
            return []
        panel = entries.entries_panel(overtaken, title=_("Changed since the file was written"))
        note = _(
            "An item has been paid, cancelled or disputed, or the mandate has changed. Withdraw such a debit if the"
            " file has not gone to the bank. Otherwise what it brings in too much becomes the payer's credit."
        )
        return [replace(panel, note=note)]


@admin.register(Debit)
class DebitAdmin(RecordPages, AdminWithSteps, ReadOnlyAdmin):
    has_history = False
    seen_fields = entries.ENTRY_SEEN
    steps = (entries.settling(CHANGE), entries.returning(CHANGE, entries.DebitReturnForm), entries.withdrawing(CHANGE))
    list_display = ("end_to_end_id", "payer", "bank_day", "amount", "standing", "return_code")
    list_filter = (entries.state_filter(STATES),)
    list_select_related = ("payer", "batch")
    search_fields = ("end_to_end_id", "mandate_reference", "iban", "text", "payer__name", "payer__code")
    paginator = BoundedPaginator
    show_full_result_count = False

    @admin.display(description=_("bank day"), ordering="batch__day")
    def bank_day(self, debit: Debit) -> str:
        return say(debit.batch.day)

    @admin.display(description=_("state"))
    def standing(self, debit: Debit) -> str:
        return entries.state_badge(debit.state)

    def rows_panel(self, rows: QuerySet[Debit]) -> Panel:
        return entries.entries_panel(rows)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        debit = self.record_or_404(request, object_id)
        facts = [
            (_("payer"), entries.payer_link(debit)),
            (_("state"), entries.state_badge(debit.state)),
            (_("amount"), say_euros(debit.amount)),
            (_("SEPA mandate"), record_link(debit.mandate)),
            (_("IBAN"), entries.bank_account(debit)),
            *entries.outcome_rows(debit),
        ]
        items = debit.items.select_related("posting")
        rows = [
            (
                record_link(each.posting),
                say(each.posting.due_date),
                *map(say_euros, (each.amount, each.posting.open_amount)),
            )
            for each in items[:ROWS_SHOWN]
        ]
        headers = (_("open item"), _("due date"), _("amount"), _("open"))
        panels = [
            entries.facts_panel(self.opts.verbose_name, facts, self.step_links(request, debit)),
            Panel(_("What it takes"), headers, rows, note=shown_of(items.count()), figures_from=2),
        ]
        return self.record_page(request, debit, "admin/billing/panels.html", panels=panels)
