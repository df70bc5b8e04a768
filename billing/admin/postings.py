"""The ledger's entries, and what a clerk books by hand: opening balances, write-offs and reversals."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import Count, Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextInputWidget

from billing.models import Account, Clearing, Invoice, Payment, Posting
from billing.models.ledger import OPEN
from billing.receivables.ledger.adjusting import REVERSIBLE, book_opening_balance, reverse_entry, write_off
from billing.resources import OpenItemResource
from billing.resources.open_items import ENTERED
from core.admin.base import ReadOnlyAdmin
from core.admin.display import Panel, link, record_link, record_url, wrapped
from core.admin.forms import FigureField
from core.admin.pages import RecordPages
from core.admin_imports import ImportExportAdmin
from core.i18n import say, say_euros
from core.money import ZERO
from core.refusals import Refusal
from core.text import Text

CLEARINGS_SHOWN, MOST_WRITTEN_OFF = 200, 10_000


def _clearing_rows(posting: Posting) -> Sequence[Sequence[str]]:
    """The day, the other side, a remark, and how much of the posting it has settled."""
    clearings = Clearing.objects.filter(Q(debit=posting) | Q(credit=posting)).select_related("debit", "credit")
    rows = []
    for row in clearings[:CLEARINGS_SHOWN]:
        other = row.credit if row.debit_id == posting.pk else row.debit
        remark = _("Taken back") if row.amount < 0 else other.text
        rows.append((say(row.day), record_link(other), wrapped(remark), say_euros(row.amount)))
    return rows


def clearings_panel(posting: Posting, links: Sequence[str]) -> Panel:
    rows = _clearing_rows(posting)
    note = say(Text("Only the first {count} are shown.", count=CLEARINGS_SHOWN)) if len(rows) == CLEARINGS_SHOWN else ""
    headers = (_("day"), _("cleared with"), _("text"), _("amount"))
    total = (_("Open"), "", "", say_euros(posting.open_amount))
    return Panel(_("Payments and set-offs"), headers, [*rows, total], links, note, figures_from=3, has_total=True)


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=200, widget=UnfoldAdminTextInputWidget)


class WriteOffForm(ReasonForm):
    amount = FigureField(label=_("Amount (EUR)"), max_digits=15, decimal_places=2, help_text=_("Gross."))
    vat_percent = FigureField(
        label=_("VAT rate of opening balances (%)"), min_value=Decimal(0), max_value=100, decimal_places=2
    )

    def __init__(self, request: HttpRequest, items: QuerySet[Posting], amount: Decimal | None = None) -> None:
        """Without an amount, it takes all that is open on the selection, which it passes on to the confirmation."""
        super().__init__(request.POST if "reason" in request.POST else None, initial={"amount": amount})
        if not items.filter(kind=Posting.Kind.OPENING).exists():
            del self.fields["vat_percent"]
        if amount is None:
            del self.fields["amount"]
            for name in ("action", "select_across", ACTION_CHECKBOX_NAME):
                self.fields[name] = forms.Field(widget=forms.MultipleHiddenInput, required=False)
                self.initial[name] = request.POST.getlist(name)

    @property
    def options(self) -> dict[str, Any]:
        return {name: self.cleaned_data.get(name) for name in ("reason", "amount", "vat_percent")}


class OpenFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "open"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [
            ("debt", _("Open debts")),
            ("overdue", _("Overdue")),
            ("small", _("Debts below 5 EUR")),
            ("credit", _("Open credits")),
        ]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Posting]) -> QuerySet[Posting]:
        conditions = {
            "debt": Q(open_amount__gt=0),
            "overdue": Q(open_amount__gt=0, due_date__lt=timezone.localdate()),
            "small": Q(open_amount__gt=0, open_amount__lt=5),
            "credit": Q(open_amount__lt=0),
        }
        return queryset.filter(OPEN, conditions[self.value() or ""]) if self.value() in conditions else queryset


@admin.register(Posting)
class PostingAdmin(RecordPages, ImportExportAdmin, ReadOnlyAdmin):
    resource_classes = (OpenItemResource,)
    list_display = ("day", "kind", "number", "payer", "operator", "amount", "open_amount")
    list_filter = (OpenFilter, "kind", ("operator", admin.RelatedOnlyFieldListFilter))
    list_select_related = autocomplete_fields = ("payer", "operator")
    search_fields = ("number", "text", "payer__name", "payer__code")
    import_title = _("Import opening balances")
    actions = ("write_off_chosen",)
    show_full_result_count = False

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.add_posting")

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return lookup == "payer__id__exact" or super().lookup_allowed(lookup, value, request)

    def get_fields(self, request: HttpRequest, obj: Posting | None = None) -> Any:
        entered = (("operator", "payer"), ("number", "amount"), ("day", "due_date"), "text")
        return ("kind", *entered, ("entered_at", "entered_by")) if obj else entered

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("write_off", "reverse"), *super().get_urls()]

    def add_view(self, request: Any, *args: Any, **options: Any) -> HttpResponse:
        self.require(request, "billing.add_posting")
        form = self.get_form(request)(request.POST or None, initial=self.get_changeform_initial_data(request))
        form.fields["number"].required = True

        def perform() -> HttpResponse:
            entered = {name: form.cleaned_data[name] for name in ENTERED}
            posting = book_opening_balance(form.instance.account, today=timezone.localdate(), **entered)
            self.message_user(request, _("The opening balance is booked."))
            return HttpResponseRedirect(record_url(Account(pk=posting.payer_id)))

        text = _("An open item from the old system. Import a list of them from the page of all postings.")
        return self.confirm(request, None, title=_("Book an opening balance"), text=text, form=form, perform=perform)

    def get_panels(self, request: HttpRequest, record: Posting) -> list[Panel]:
        links = [record_link(Account(pk=record.payer_id), _("open items"))]
        if record.invoice_id and self.may(request, "view", Invoice):
            links.append(record_link(Invoice(pk=record.invoice_id), _("Show the invoice")))
        if self.may(request, "view", Payment) and Payment.objects.filter(pk=record.payment_id or 0).exists():
            links.append(record_link(Payment(pk=record.payment_id), _("Show the payment")))
        if self.has_add_permission(request):
            if record.open_amount > 0:
                links.append(link(record_url(record, "write_off"), _("Write off")))
            if record.kind in REVERSIBLE and not record.sequels.filter(kind=Posting.Kind.REVERSAL).exists():
                links.append(link(record_url(record, "reverse"), _("Reverse")))
        panels = [clearings_panel(record, links)]
        if record.vat_shares:
            figures = ([Decimal(row[name]) for name in ("percent", "net", "vat")] for row in record.vat_shares)
            rows = [(f"{say(percent)} %", say_euros(net), say_euros(vat)) for percent, net, vat in figures]
            panels.append(Panel(_("VAT"), (_("VAT rate"), _("net"), _("VAT")), rows, figures_from=1))
        return [*panels, *self.get_added_panels(request, record)]

    def write_off_view(self, request: HttpRequest, item: Posting) -> HttpResponse:
        self.require(request, "billing.add_posting")
        items = Posting.objects.filter(pk=item.pk)
        return self._write_off(request, item, items, WriteOffForm(request, items, item.open_amount))

    @admin.action(description=_("Write off"), permissions=["add"])
    def write_off_chosen(self, request: HttpRequest, postings: QuerySet[Posting]) -> HttpResponse:
        return self._write_off(request, None, postings, WriteOffForm(request, postings))

    def _write_off(
        self, request: HttpRequest, record: Posting | None, postings: QuerySet[Posting], form: WriteOffForm
    ) -> HttpResponse:
        debts = postings.filter(open_amount__gt=0)
        found = debts.aggregate(count=Count("pk"), sum=Sum("open_amount", default=ZERO))

        def perform() -> str:
            if found["count"] > MOST_WRITTEN_OFF:
                raise Refusal(Text("Write off at most {limit} at once. Narrow the filter.", limit=MOST_WRITTEN_OFF))
            booked = write_off(list(debts), today=timezone.localdate(), **form.options)
            total = say_euros(-sum((each.amount for each in booked), ZERO))
            return say(Text("Items written off: {count}, for {amount}.", count=len(booked), amount=total))

        text = Text(
            "Open debts chosen: {count}, for {amount}. A write-off takes back its share of the VAT, and is undone if"
            " the item is paid after all.",
            count=found["count"],
            amount=say_euros(found["sum"]),
        )
        return self.confirm(
            request, record, title=_("Write off"), text=say(text), form=form, perform=perform, danger=True
        )

    def reverse_view(self, request: HttpRequest, posting: Posting) -> HttpResponse:
        self.require(request, "billing.add_posting")
        form = ReasonForm(request.POST if request.method == "POST" else None)

        def perform() -> str:
            reverse_entry(posting, today=timezone.localdate(), **form.cleaned_data)
            return str(_("The reversal is booked."))

        text = _("The posting stays, and today's reversal undoes it. What it had settled is open again.")
        return self.confirm(request, posting, title=_("Reverse"), text=text, form=form, perform=perform, danger=True)
