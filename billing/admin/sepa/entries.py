"""What the pages of debits and refunds have in common."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Count, Max, Q, QuerySet, Sum
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from stdnum import iban
from unfold.widgets import UnfoldAdminSelectWidget

from billing.admin.sepa.steps import ROWS_SHOWN, Step, shown_of
from billing.models import Account
from billing.models.sepa import PENDING
from billing.receivables.sepa.batches import mark_returned, mark_settled, withdraw
from billing.receivables.sepa.booking import Entry
from billing.receivables.sepa.returns import REASONS, reason_for
from core.admin.display import Panel, badge, record_link, wrapped
from core.admin.forms import DayField, FigureField
from core.i18n import say, say_euros
from core.money import ZERO
from core.text import Labelled, Text

UNDER_WAY = PENDING & Q(batch__isnull=False)
SETTLED = Q(payment__isnull=False, return_payment=None)
RETURNED = Q(return_payment__isnull=False)
WITHDRAWN = Q(payment=None, return_payment=None, withdrawn_on__isnull=False)
ENTRY_SEEN = ("pk", "amount", "iban", "bic", "holder")
VARIANTS = {"settled": "success", "paid": "success", "returned": "danger", "requested": "warning", "withdrawn": ""}


class SettlingForm(forms.Form):
    day = DayField(label=_("Booked by the bank on"))


class TransferReturnForm(forms.Form):
    day = DayField(label=_("Booked by the bank on"), initial=timezone.localdate)
    code = forms.ChoiceField(
        label=_("Reason"),
        required=False,
        widget=UnfoldAdminSelectWidget,
        choices=lambda: [("", "–"), *((code, say(reason_for(code))) for code in REASONS)],
    )


class DebitReturnForm(TransferReturnForm):
    fee = FigureField(
        label=_("The bank's fee for each (EUR)"), required=False, min_value=0, max_value=999, decimal_places=2
    )


def _withdraw(request: HttpRequest, rows: QuerySet[Any]) -> Text:
    return Text("Withdrawn: {count}.", count=withdraw(rows, today=timezone.localdate()))


def _settle(request: HttpRequest, rows: QuerySet[Any], day: date) -> Text:
    return Text("Booked as paid: {count}.", count=mark_settled(rows, day, today=timezone.localdate()))


def _return(request: HttpRequest, rows: QuerySet[Any], day: date, code: str, fee: Decimal | None = None) -> Text:
    count = mark_returned(rows, day, code=code, fee=fee or ZERO, today=timezone.localdate())
    return Text("Booked as having come back: {count}.", count=count)


def withdrawing(permission: str) -> Step:
    text = _(
        "This frees the open items or the credit. It does not reach the bank: if the file has gone there, recall it"
        " there too. If it has not, download it again."
    )
    return Step("withdraw", _("Withdraw"), text, permission, PENDING, _withdraw, danger=True)


def settling(permission: str) -> Step:
    def initial(rows: QuerySet[Any]) -> dict[str, object]:
        return {"day": min(rows.aggregate(day=Max("batch__day"))["day"], timezone.localdate())}

    text = _("For when the bank has carried it out. A statement that is imported later does not book it again.")
    return Step("settle", _("Book as paid"), text, permission, UNDER_WAY, _settle, SettlingForm, initial)


def returning(permission: str, form: type[forms.Form]) -> Step:
    text = _("The account then stands as it did before. A statement that is imported later does not book it again.")
    return Step("return", _("Book a return"), text, permission, UNDER_WAY | SETTLED, _return, form, danger=True)


def state_filter(states: dict[Any, Q]) -> type[admin.SimpleListFilter]:
    class StateFilter(admin.SimpleListFilter):
        title = _("state")
        parameter_name = "state"

        def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
            return [(state.value, say(state)) for state in states]

        def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
            return queryset.filter(states.get(self.value(), Q()))

    return StateFilter


def state_badge(state: Labelled) -> str:
    return badge(state, VARIANTS.get(state.value, "info"))


def payer_link(record: Any) -> str:
    return record_link(Account(pk=record.payer_id), record.payer.name)


def bank_account(record: Any) -> str:
    """With its holder, where that is not the payer."""
    holder = record.holder if record.holder != record.payer.name else ""
    return wrapped(", ".join(filter(None, (iban.format(record.iban).replace(" ", "\xa0"), holder))))


def entries_panel(rows: QuerySet[Any], links: Sequence[str] = (), title: StrOrPromise = "") -> Panel:
    """What has come back stands first."""
    found = rows.aggregate(count=Count("pk"), sum=Sum("amount", default=ZERO))
    ordered = rows.alias(is_back=RETURNED).order_by("-is_back", "-batch", "pk").select_related("payer")
    cells: list[tuple[object, ...]] = [
        (
            wrapped_link(each),
            bank_account(each),
            wrapped(reason_for(each.return_code) if each.return_payment_id else each.text or getattr(each, "note", "")),
            state_badge(each.state),
            say_euros(each.amount),
        )
        for each in ordered[:ROWS_SHOWN]
    ]
    cells.append((say(Text("Total of {count}", count=found["count"])), "", "", "", say_euros(found["sum"])))
    headers = (_("payer"), _("IBAN"), _("text"), _("state"), _("amount"))
    title = title or rows.model._meta.verbose_name_plural
    return Panel(title, headers, cells, links, shown_of(found["count"]), figures_from=4, has_total=True)


def wrapped_link(entry: Entry) -> str:
    return format_html('<span class="block whitespace-normal">{}</span>', record_link(entry, entry.payer.name))


def outcome_rows(entry: Entry) -> list[tuple[object, object]]:
    """Its file, and what the bank has made of it."""
    rows: list[tuple[object, object]] = []
    if entry.batch:
        rows += [(entry.batch._meta.verbose_name, record_link(entry.batch)), (_("bank day"), say(entry.batch.day))]
        rows += [(_("reference"), entry.end_to_end_id), (_("payment reference"), entry.text)]
    if entry.withdrawn_on:
        rows.append((_("withdrawn on"), say(entry.withdrawn_on)))
    for label, payment in ((_("payment"), entry.payment), (_("returned payment"), entry.return_payment)):
        if payment:
            rows.append((label, record_link(payment, f"{say(payment.day)}: {say_euros(payment.amount)}")))
    if entry.return_payment_id:
        rows.append((_("reason"), say(reason_for(entry.return_code))))
    return rows


def facts_panel(title: StrOrPromise, facts: Sequence[tuple[Any, object]], links: Sequence[str] = ()) -> Panel:
    (first, *rows) = [(capfirst(label), value) for label, value in facts]
    return Panel(title, first, rows, links)  # type: ignore[arg-type]
