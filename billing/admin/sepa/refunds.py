from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from stdnum import iban
from unfold.decorators import action
from unfold.widgets import UnfoldAdminSelectWidget

from billing.admin.accounts import AccountAdmin
from billing.admin.sepa import entries
from billing.admin.sepa.batches import BatchAdmin
from billing.admin.sepa.steps import ROWS_SHOWN, AdminWithSteps, Step, shown_of
from billing.models import Account, Refund, RefundFile
from billing.models.sepa import PENDING
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.sepa import refunding
from billing.receivables.sepa.batches import earliest_day
from billing.receivables.sepa.credit import free_credits
from core.admin.display import Panel, admin_url, link, record_link, record_url
from core.admin.forms import DayField, FigureField
from core.db.bulk import fetch, id_list
from core.i18n import say, say_euros
from core.models import Party
from core.money import ZERO
from core.refusals import Refusal
from core.text import Text
from tariffs.models import Operator

ADD, CHANGE = "billing.add_refund", "billing.change_refund"
WRITE, SETTLE = "billing.add_refundfile", "billing.change_refundfile"
STATES = {
    Refund.State.REQUESTED: refunding.UNAPPROVED,
    Refund.State.APPROVED: refunding.UNWRITTEN,
    Refund.State.WRITTEN: entries.UNDER_WAY,
    Refund.State.PAID: entries.SETTLED,
    Refund.State.RETURNED: entries.RETURNED,
    Refund.State.WITHDRAWN: entries.WITHDRAWN,
}


class RefundForm(forms.ModelForm[Refund]):
    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if not self.errors:
            try:
                refunding.check_refund(self.instance, timezone.localdate())
            except Refusal as refusal:
                self.add_error("amount", say(refusal.reason))


class ManyRefundsForm(forms.Form):
    operator = forms.ModelChoiceField(
        Operator.objects.filter(bills_here=True).exclude(iban=""),
        label=_("Operator"),
        required=False,
        empty_label=_("All"),
        widget=UnfoldAdminSelectWidget,
    )
    least = FigureField(label=_("Credit of at least (EUR)"), min_value=0, max_digits=12, decimal_places=2)


class WritingForm(forms.Form):
    day = DayField(label=_("Transfer on"), initial=lambda: earliest_day(timezone.localdate(), is_debit=False))


def _approve(request: Any, refunds: QuerySet[Refund]) -> Text:
    count = refunding.approve_refunds(refunds, user=request.user, today=timezone.localdate())
    return Text("Refunds approved: {count}.", count=count)


def _write(request: HttpRequest, refunds: QuerySet[Refund], day: date) -> HttpResponse:
    first, *others = refunding.write_refunds(refunds, day, today=timezone.localdate())
    text = Text("Refund files written: {count}. Download each, and upload it to the bank.", count=1 + len(others))
    messages.success(request, say(text))
    return HttpResponseRedirect(admin_url(RefundFile) if others else record_url(first))


WRITING = Step(
    "write",
    _("Write the file for the bank"),
    _("The approved refunds go into one file for each operator."),
    WRITE,
    refunding.UNWRITTEN,
    _write,
    WritingForm,
)


@admin.register(Refund)
class RefundAdmin(AdminWithSteps):
    form = RefundForm
    fields = (("payer", "operator"), "amount", ("iban", "bic"), "holder", "note")
    list_display = ("payer", "operator", "amount", "iban", "requested_on", "standing")
    list_filter = (entries.state_filter(STATES),)
    list_select_related = ("payer", "operator")
    search_fields = ("payer__name", "payer__code", "iban", "holder", "end_to_end_id")
    autocomplete_fields = ("payer", "operator")
    actions_list = ("request_many",)
    seen_fields = entries.ENTRY_SEEN
    steps = (
        Step(
            "approve",
            _("Approve"),
            _("Check each amount and bank account."),
            refunding.APPROVE,
            refunding.UNAPPROVED,
            _approve,
        ),
        WRITING,
        entries.settling(SETTLE),
        entries.returning(SETTLE, entries.TransferReturnForm),
        entries.withdrawing(CHANGE),
    )

    def has_change_permission(self, request: HttpRequest, obj: Refund | None = None) -> bool:
        return super().has_change_permission(request) and (not obj or (obj.is_pending and not obj.batch_id))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Refund | None = None) -> tuple[str, ...]:
        return ("payer", "operator") if obj else ()

    @admin.display(description=_("state"))
    def standing(self, refund: Refund) -> str:
        return entries.state_badge(refund.state)

    def rows_panel(self, rows: QuerySet[Refund]) -> Panel:
        return entries.entries_panel(rows)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """A link names only the account. The bank account never comes from an address, where anyone could put one."""
        ids = [request.GET.get(name, "") for name in ("operator", "payer")]
        if not all(each.isdecimal() and len(each) < 19 for each in ids):
            return {}
        key = (int(ids[0]), int(ids[1]))
        known = refunding.known_accounts([key]).get(key)
        credit = free_credits(Q(operator=key[0], payer=key[1]), timezone.localdate()).get(key)
        return {"operator": key[0], "payer": key[1], "amount": credit, **(vars(known) if known else {})}

    def get_locks(self, request: HttpRequest, record: Refund) -> list[QuerySet[Any]]:
        lock_ledgers([record.operator_id])
        return super().get_locks(request, record)

    def save_model(self, request: Any, obj: Refund, form: Any, change: bool) -> None:
        refunding.request_refund(obj, user=request.user, today=timezone.localdate())

    def get_hint(self, request: HttpRequest, record: Refund) -> str:
        hint = say(record.state)
        if record.is_pending and refunding.lacking_credit([record], timezone.localdate()):
            hint = say(Text("{state}, but the credit for it is gone or disputed", state=record.state))
        return self.with_step_links(request, record, hint)

    def get_panels(self, request: HttpRequest, record: Refund) -> list[Panel]:
        facts = [
            (_("payer"), entries.payer_link(record)),
            (_("requested by"), f"{record.requested_by}, {say(record.requested_on)}"),
            *([(_("approved by"), str(record.approved_by))] if record.approved_by else []),
            *entries.outcome_rows(record),
        ]
        return [entries.facts_panel(_("state"), facts), *self.get_added_panels(request, record)]

    @action(description=_("Request for many"), icon="playlist_add", permissions=["add"])
    def request_many(self, request: Any) -> HttpResponse:
        today = timezone.localdate()

        def found(operator: Operator | None, least: Decimal) -> dict[Any, Any]:
            credits = refunding.refundable(Q(operator=operator) if operator else Q(), today)
            return {key: own for key, own in credits.items() if own[0] >= least}

        def perform(**values: Any) -> str:
            if not (refunds := refunding.request_refunds(found(**values), user=request.user, today=today)):
                raise Refusal(Text("No account has such a credit and a known IBAN."))
            total = say_euros(sum((each.amount for each in refunds), ZERO))
            return say(Text("Refunds requested: {count}, for {amount}.", count=len(refunds), amount=total))

        return self.confirm_preview(
            request,
            None,  # type: ignore[arg-type]
            form_class=ManyRefundsForm,
            initial={"least": "5"},
            preview=lambda **values: _credit_panels(found(**values)),
            perform=perform,
            title=_("Request the refunds"),
            text=_("Each is for the credit beyond the open debts, to the IBAN of a mandate or an earlier refund."),
        )


def _credit_panels(credits: dict[Any, Any]) -> list[Panel]:
    panels = []
    for title, is_known in ((_("refunds"), True), (_("Left out: no IBAN is known"), False)):
        own = [(key, amount, account) for key, (amount, account) in credits.items() if bool(account) == is_known]
        names = dict(
            Party.objects.filter(pk__in=[pk for row in own[:ROWS_SHOWN] for pk in row[0]]).values_list("pk", "name")
        )
        rows: list[tuple[object, ...]] = [
            (
                record_link(Account(pk=key[1]), names[key[1]]),
                names[key[0]],
                iban.format(account.iban) if account else _request_link(key),
                say_euros(amount),
            )
            for key, amount, account in own[:ROWS_SHOWN]
        ]
        rows.append(
            (say(Text("Total of {count}", count=len(own))), "", "", say_euros(sum((row[1] for row in own), ZERO)))
        )
        if own or is_known:
            headers = (_("payer"), _("operator"), _("IBAN"), _("amount"))
            panels.append(Panel(title, headers, rows, note=shown_of(len(own)), figures_from=3, has_total=True))
    return panels


def _request_link(key: tuple[int, int], text: object = _("Request a refund")) -> str:
    return link(admin_url(Refund, "add", operator=key[0], payer=key[1]), text)


@admin.register(RefundFile)
class RefundFileAdmin(BatchAdmin):
    entry_model = Refund
    steps = (entries.settling(SETTLE), entries.withdrawing(CHANGE))

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        refunds: Any = self.admin_site.get_model_admin(Refund)
        return refunds.ask(WRITING, request, Refund.objects.all(), back=admin_url(Refund))

    def get_panels(self, request: HttpRequest, record: RefundFile) -> list[Panel]:
        if not (lacking := refunding.lacking_credit(fetch(record.entries.filter(PENDING)), timezone.localdate())):
            return []
        rows = Refund.objects.filter(pk__in=id_list(each.pk for each in lacking))
        note = _("The credit for these is gone or disputed. Withdraw them if the file has not gone to the bank.")
        return [replace(entries.entries_panel(rows, title=_("Changed since the file was written")), note=note)]


def account_panel(request: HttpRequest, account: Account) -> Panel | None:
    if not request.user.has_perm("billing.view_refund"):
        return None
    credits = free_credits(Q(payer=account.pk), timezone.localdate()) if request.user.has_perm(ADD) else {}
    links = [_request_link(key, Text("Refund {amount}", amount=say_euros(amount))) for key, amount in credits.items()]
    if (refunds := Refund.objects.filter(payer=account.pk)).exists():
        return entries.entries_panel(refunds, links)
    return Panel(_("refunds"), links=links) if links else None


AccountAdmin.add_panel(account_panel)
