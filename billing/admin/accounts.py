"""Each party's open items and postings, today or on any past day."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Max, OuterRef, Q, QuerySet, Subquery, Sum
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.admin.blocks import BlocksAccounts
from billing.models import Account, Payment, Posting, Reminder
from billing.models.ledger import OPEN
from billing.receivables.ledger.balances import balance, open_items
from billing.receivables.matching import offset_credit
from core.admin.base import ReadOnlyAdmin
from core.admin.display import Panel, admin_url, link, record_link, record_url, right_aligned, wrapped
from core.admin.forms import DayField
from core.admin.pages import RecordPages
from core.admin.parties import PARTY_SEARCH_FIELDS
from core.i18n import say, say_euros
from core.money import ZERO, to_cents
from core.refusals import Refusal
from core.text import Text
from core.web.downloads import csv_download
from tariffs.models import Operator

ITEMS_SHOWN, POSTINGS_SHOWN = 300, 30
OPEN_ITEMS = Posting.objects.filter(OPEN)


def _sum(condition: Q) -> Subquery:
    own = OPEN_ITEMS.filter(condition, payer=OuterRef("pk")).order_by().values("payer")
    return Subquery(own.annotate(sum=Sum("open_amount")).values("sum"))


class DayForm(forms.Form):
    day = DayField(label=_("As at the end of"), required=False)


@admin.register(Account)
class AccountAdmin(BlocksAccounts, RecordPages, ReadOnlyAdmin):
    has_history = False
    list_display = ("name", "code", "figure_open", "figure_overdue", "figure_credit")
    list_filter = ("role",)
    search_fields = PARTY_SEARCH_FIELDS
    actions = (
        "offset_chosen",
        "block",
    )
    actions_list = ("export", "export_past")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Account]:
        """A search also finds the accounts that are settled."""
        postings = Posting.objects.all() if request.GET.get("q") else OPEN_ITEMS
        return Account.objects.filter(pk__in=postings.values("payer")).annotate(
            open=_sum(Q(open_amount__gt=0)),
            overdue=_sum(Q(open_amount__gt=0, due_date__lt=timezone.localdate())),
            credit=-_sum(Q(open_amount__lt=0)),
        )

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Account | None:
        return Account.objects.filter(pk=object_id).first() if object_id.isdecimal() and len(object_id) < 19 else None

    @admin.display(description=_("open"), ordering="open")
    def figure_open(self, account: Any) -> str:
        return right_aligned(say_euros(account.open or ZERO))

    @admin.display(description=_("of which overdue"), ordering="overdue")
    def figure_overdue(self, account: Any) -> str:
        return right_aligned(say_euros(account.overdue or ZERO))

    @admin.display(description=_("credit"), ordering="credit")
    def figure_credit(self, account: Any) -> str:
        return right_aligned(say_euros(account.credit or ZERO))

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("offset"), *super().get_urls()]

    @action(description=_("Export"), icon="download", permissions=["view"])
    def export(self, request: HttpRequest) -> HttpResponseBase:
        form = DayForm(request.GET)
        if not form.is_valid():
            return HttpResponseRedirect(admin_url(Account, "export_past"))
        return _open_items_file(str(self.opts.verbose_name_plural), form.cleaned_data["day"])

    @action(description=_("Export for a past day"), icon="history", permissions=["view"])
    def export_past(self, request: HttpRequest) -> HttpResponse:
        form = DayForm(request.POST if request.method == "POST" else None)

        def perform() -> HttpResponse:
            return HttpResponseRedirect(admin_url(Account, "export", day=form.cleaned_data["day"] or ""))

        text = _("All items that were open at the end of that day, as CSV.")
        return self.confirm(request, None, title=_("Export"), text=text, form=form, perform=perform)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        account, form = self.record_or_404(request, object_id), DayForm(request.GET)
        day = form.cleaned_data["day"] if form.is_valid() else None
        panels = []
        for operator in Operator.objects.filter(pk__in=account.postings.values("operator")):
            postings = account.postings.filter(operator=operator)
            links = [] if day else self._links(request, account, operator, postings)
            panels += [_items_panel(operator, postings, day, links), self._postings_panel(request, postings, day)]
        if not panels:
            panels = [Panel(_("open items"), note=_("Nothing is booked on this account."))]
        panels += self.get_added_panels(request, account)
        page = {"panels": panels, "form": form, "media": self.media + form.media}
        return self.record_page(request, account, "admin/billing/account.html", **page)

    def _links(self, request: HttpRequest, account: Account, operator: Operator, postings: QuerySet[Any]) -> list[str]:
        links: list[str] = []
        has_both = postings.filter(open_amount__lt=0).exists() and postings.filter(OPEN, open_amount__gt=0).exists()
        if has_both and self.has_offset_permission(request):
            links.append(link(record_url(account, "offset"), _("Set the credit off")))
        if self.may(request, "add", Payment):
            url = admin_url(Payment, "add", payer=account.pk, operator=operator.pk)
            links.append(link(url, _("Enter a payment or refund")))
        return links

    def _postings_panel(self, request: HttpRequest, postings: QuerySet[Posting], day: date | None) -> Panel:
        latest = list((postings.filter(day__lte=day) if day else postings).order_by("-day", "-pk")[:POSTINGS_SHOWN])
        rows, after = [], balance(postings, day)
        for posting in latest:
            cells = (say(posting.day), record_link(posting), wrapped(posting.text))
            rows.append((*cells, say_euros(posting.amount), say_euros(after)))
            after -= posting.amount
        links = []
        if latest and self.may(request, "view", Posting):
            query = {"payer__id__exact": latest[0].payer_id, "operator__party_ptr__exact": latest[0].operator_id}
            links.append(link(admin_url(Posting, **query), _("Show all")))
        headers = (_("booked on"), _("posting"), _("text"), _("amount"), _("Balance"))
        return Panel(_("Latest postings"), headers, rows, links, figures_from=3)

    def has_offset_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.change_payment")

    def offset_view(self, request: HttpRequest, account: Account) -> HttpResponse:
        self.require(request, "billing.change_payment")

        def perform() -> str:
            if not (amount := offset_credit(account)):
                raise Refusal(Text("Nothing was set off: there is no free credit, or no debt that it may settle."))
            return _set_off(amount)

        text = _("What was paid too much settles the open invoices of the same operator, oldest first.")
        return self.confirm(request, account, title=_("Set the credit off"), text=text, perform=perform)

    @admin.action(description=_("Set the credit off"), permissions=["offset"])
    def offset_chosen(self, request: HttpRequest, accounts: QuerySet[Any]) -> None:
        self.message_user(request, _set_off(offset_credit(*accounts.filter(credit__gt=0, open__gt=0))))


def _set_off(amount: Decimal) -> str:
    return say(Text("Credit set off: {amount}.", amount=say_euros(amount)))


def _items_panel(operator: Operator, postings: QuerySet[Posting], day: date | None, links: Sequence[str]) -> Panel:
    items = open_items(postings, day).order_by("due_date", "pk")
    stands = Q(reminded__lapsed_on=None) | Q(reminded__lapsed_on__gt=day or date.max)
    stage = Max("reminded__stage", filter=stands & Q(reminded__reminder__day__lte=day or date.max))
    shown = list(items[: ITEMS_SHOWN + 1])
    stages = dict(Posting.objects.filter(pk__in=[each.pk for each in shown]).values_list("pk").annotate(stage=stage))
    rows: list[tuple[object, ...]] = [
        (
            record_link(item),
            say(item.due_date) if item.left > 0 else "",
            dict(Reminder.STAGES).get(stages[item.pk], ""),
            say_euros(item.amount),
            say_euros(item.left),
        )
        for item in shown[:ITEMS_SHOWN]
    ]
    rows.append((_("Balance"), "", "", "", say_euros(balance(postings, day))))
    is_cut = len(shown) > ITEMS_SHOWN
    note = say(Text("The first {shown} of {count}.", shown=ITEMS_SHOWN, count=items.count())) if is_cut else ""
    title = Text("Open items with {operator}", operator=operator.name)
    if day:
        title = Text("Open items with {operator} on {day}", operator=operator.name, day=day)
    headers = (_("open item"), _("due date"), _("reminder"), _("amount"), _("open"))
    return Panel(say(title), headers, rows, links, note, figures_from=3, has_total=True)


def _open_items_file(name: str, day: date | None) -> HttpResponseBase:
    titles = (_("number or code"), _("name"), _("operator"), _("invoice"), _("due date"), _("open"), _("kind"))
    names = ("payer__code", "payer__name", "operator__name", "number", "due_date", "left", "kind")
    items = open_items(Posting.objects.all(), day).order_by("payer_id", "due_date", "pk").values_list(*names)
    kinds = {kind: say(kind) for kind in Posting.Kind}
    rows = ((*cells, to_cents(left), kinds[kind]) for *cells, left, kind in items.iterator())
    return csv_download(f"{name} {day or ''}".strip(), chain([list(map(str, titles))], rows))
