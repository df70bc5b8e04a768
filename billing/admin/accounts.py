"""Open items by party."""

from datetime import date
from decimal import Decimal
from itertools import chain
from typing import Any

from django.contrib import admin
from django.db.models import OuterRef, Q, QuerySet, Subquery, Sum
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.models import Account, Invoice, Payment
from billing.models.invoices import CONTENT
from billing.receivables.matching import offset_credit
from billing.receivables.reminders import overdue_invoices
from core.admin.base import ReadOnlyAdmin
from core.admin.display import Panel, admin_url, link, record_link, record_url, right_aligned
from core.admin.pages import RecordPages
from core.admin.parties import PARTY_SEARCH_FIELDS
from core.i18n import say, say_euros
from core.money import ZERO
from core.text import Text
from core.web.downloads import csv_download

ITEMS_SHOWN = 300
OPEN_INVOICES = Invoice.objects.exclude(open_amount=0)
CREDITS = Payment.objects.exclude(unassigned=0)


def _sum(rows: QuerySet[Any], party: str, amount: str) -> Subquery:
    return Subquery(
        rows.filter(**{party: OuterRef("pk")}).order_by().values(party).annotate(sum=Sum(amount)).values("sum")
    )


@admin.register(Account)
class AccountAdmin(RecordPages, ReadOnlyAdmin):
    has_history = False
    list_display = ("name", "code", "figure_open", "figure_overdue", "figure_credit")
    list_filter = ("role",)
    search_fields = PARTY_SEARCH_FIELDS
    actions_list = ("export",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Account]:
        with_items = Q(pk__in=OPEN_INVOICES.values("recipient")) | Q(pk__in=CREDITS.values("payer"))
        return Account.objects.filter(with_items).annotate(
            open=_sum(OPEN_INVOICES, "recipient", "open_amount"),
            overdue=_sum(overdue_invoices(timezone.localdate()), "recipient", "open_amount"),
            credit=_sum(CREDITS, "payer", "unassigned"),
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
        titles = (_("number or code"), _("name"), _("operator"), _("invoice"), _("due date"), _("open"))
        invoices = OPEN_INVOICES.order_by("recipient_id", "due_date").values_list(
            "recipient__code", "recipient__name", "issuer__name", "number", "due_date", "open_amount"
        )
        credits = CREDITS.exclude(payer=None).values_list(
            "payer__code", "payer__name", "operator__name", "day", "unassigned"
        )
        label = str(_("credit"))
        paid = ((*parties, label, day, -amount) for *parties, day, amount in credits.iterator())
        return csv_download(
            str(self.opts.verbose_name_plural), chain([list(map(str, titles))], invoices.iterator(), paid)
        )

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        account = self.record_or_404(request, object_id)
        invoices, credits = OPEN_INVOICES.filter(recipient=account), CREDITS.filter(payer=account)
        listed = invoices.select_related("issuer").defer(*CONTENT).prefetch_related("reminders").order_by("due_date")
        rows = [
            _row(
                record_link(row),
                row.issuer,
                row.due_date,
                row.open_amount,
                *(each.get_stage_display() for each in row.reminders.all()[:1]),
            )
            for row in listed[:ITEMS_SHOWN]
        ]
        rows += [
            _row(
                record_link(row, Text("Left over from the payment of {day}", day=row.day)),
                row.operator,
                None,
                -row.unassigned,
            )
            for row in credits.select_related("operator")[:ITEMS_SHOWN]
        ]
        owed, credit = (
            each.aggregate(sum=Sum(name, default=0))["sum"]
            for each, name in ((invoices, "open_amount"), (credits, "unassigned"))
        )
        rows.append(_row(say(_("Balance")), None, None, owed - credit))
        may_offset = owed > 0 and credit > 0 and request.user.has_perm("billing.change_payment")
        links = [link(record_url(account, "offset"), _("Set the credit off"))] if may_offset else []
        if self.may(request, "add", Payment):
            links.append(link(admin_url(Payment, "add", payer=account.pk), _("Enter a payment or refund")))
        headers = (_("invoice"), _("operator"), _("due date"), _("reminder"), _("open"))
        panel = Panel(_("open items"), headers, rows, links, figures_from=4, has_total=True)
        return self.record_page(request, account, "admin/billing/panels.html", panels=[panel])

    def offset_view(self, request: HttpRequest, account: Account) -> HttpResponse:
        self.require(request, "billing.change_payment")

        def perform() -> str:
            offset_credit(account)
            return str(_("The credit is set off."))

        text = _("What was paid too much settles the open invoices of the same operator, oldest first.")
        return self.confirm(request, account, title=_("Set the credit off"), text=text, perform=perform)


def _row(what: str, operator: object, day: date | None, amount: Decimal, reminder: str = "") -> tuple[str, ...]:
    return what, say(operator), say(day), reminder, say_euros(amount)
