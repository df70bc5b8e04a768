from collections.abc import Sequence
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextInputWidget

from billing.admin.accounts import AccountAdmin
from billing.admin.sepa.entries import bank_account, entries_panel, payer_link
from billing.admin.sepa.steps import ROWS_SHOWN, AdminWithSteps, Step, shown_of
from billing.models import Account, AccountSettings, Debit, Mandate
from billing.models.mandates import in_use
from billing.receivables.sepa.mandates import change_state
from billing.resources import MandateResource
from core.admin.display import Panel, admin_url, badge, link, record_link, wrapped
from core.admin_imports import ImportExportAdmin
from core.i18n import say
from core.text import Text

State = Mandate.State
CHANGE = "billing.change_mandate"
LAPSED = Text("Lapsed")


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=200, widget=UnfoldAdminTextInputWidget)


class StateFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [*((state.value, say(state)) for state in State), ("lapsed", say(LAPSED))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.value() in ("lapsed", State.ACTIVE):
            return queryset.filter(state=State.ACTIVE, is_in_use=self.value() != "lapsed")
        return queryset.filter(state=self.value()) if self.value() else queryset


def _change(state: State, request: HttpRequest, mandates: QuerySet[Mandate], reason: str = "") -> Text:
    return Text("Mandates changed: {count}.", count=change_state(mandates, state, reason))


def _with_use(mandates: QuerySet[Mandate]) -> QuerySet[Any]:
    return mandates.annotate(is_in_use=Case(When(in_use(timezone.localdate()), then=True), default=False))


def _badge(mandate: Any) -> str:
    if mandate.state == State.ACTIVE:
        return badge(State.ACTIVE, "success") if mandate.is_in_use else badge(LAPSED, "warning")
    return badge(State(mandate.state), "danger" if mandate.state == State.SUSPENDED else "")


@admin.register(Mandate)
class MandateAdmin(ImportExportAdmin, AdminWithSteps):
    resource_classes = (MandateResource,)
    fields = (
        ("payer", "operator"),
        "contract",
        ("reference", "scheme"),
        ("iban", "bic"),
        "holder",
        ("signed_on", "last_used_elsewhere"),
    )
    list_display = ("reference", "payer", "operator", "iban", "signed_on", "standing")
    list_filter = (StateFilter, ("operator", admin.RelatedOnlyFieldListFilter))
    list_select_related = ("payer", "operator")
    search_fields = ("reference", "iban", "holder", "payer__name", "payer__code", "contract__number")
    autocomplete_fields = ("payer", "operator", "contract")
    steps = (
        Step(
            "suspend",
            _("Suspend"),
            _("Nothing more is collected, and open items are reminded of. Debits that are under way go on."),
            CHANGE,
            Q(state=State.ACTIVE),
            partial(_change, State.SUSPENDED),
            ReasonForm,
        ),
        Step(
            "reactivate",
            _("Reactivate"),
            _("First make sure that the reason for suspending it is gone."),
            CHANGE,
            Q(state=State.SUSPENDED),
            partial(_change, State.ACTIVE),
        ),
        Step(
            "revoke",
            _("Revoke for good"),
            _("A revoked mandate cannot be reactivated. Debits that are under way go on until you withdraw them."),
            CHANGE,
            ~Q(state=State.REVOKED),
            partial(_change, State.REVOKED),
            ReasonForm,
            danger=True,
        ),
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Mandate]:
        return _with_use(super().get_queryset(request))

    @admin.display(description=_("state"), ordering="state")
    def standing(self, mandate: Mandate) -> str:
        return _badge(mandate)

    def rows_panel(self, rows: QuerySet[Mandate]) -> Panel:
        return _mandates_panel(rows)

    def get_hint(self, request: HttpRequest, record: Any) -> str:
        parts = [say(State(record.state)), record.reason]
        if record.state == State.ACTIVE and not record.is_in_use:
            parts = [say(Text("It has lapsed after 36 months without a debit. Revoke it, and ask for a new one."))]
        elif record.state == State.ACTIVE and not AccountSettings.of(record.operator_id).creditor_id:
            parts.append(say(Text("It is not used until the operator's account settings have a creditor ID.")))
        return self.with_step_links(request, record, ": ".join(filter(None, parts)))

    def get_panels(self, request: HttpRequest, record: Mandate) -> list[Panel]:
        has_debits = self.may(request, "view", Debit) and record.debits.exists()
        own = [entries_panel(record.debits.all(), [payer_link(record)])] if has_debits else []
        return [*own, *self.get_added_panels(request, record)]


def _mandates_panel(mandates: QuerySet[Mandate], links: Sequence[str] = ()) -> Panel:
    rows = [
        (
            record_link(each),
            wrapped(each.payer.name),
            wrapped(", ".join(filter(None, (each.operator.name, each.contract and each.contract.number)))),
            bank_account(each),
            _badge(each),
            wrapped(each.reason),
        )
        for each in _with_use(mandates).select_related("payer", "operator", "contract")[:ROWS_SHOWN]
    ]
    headers = (_("mandate reference"), _("payer"), _("operator"), _("IBAN"), _("state"), _("reason"))
    return Panel(_("SEPA mandates"), headers if rows else (), rows, links, shown_of(mandates.count()))


def account_panel(request: HttpRequest, account: Account) -> Panel | None:
    if not request.user.has_perm("billing.view_mandate"):
        return None
    links = []
    if request.user.has_perm("billing.add_mandate"):
        operators = list(account.postings.order_by().values_list("operator", flat=True).distinct()[:2])
        chosen = {"operator": operators[0]} if len(operators) == 1 else {}
        links.append(link(admin_url(Mandate, "add", payer=account.pk, **chosen), _("Enter a mandate")))
    mandates = Mandate.objects.filter(payer=account.pk)
    if not (has_any := mandates.exists()) and not links:
        return None
    if has_any and request.user.has_perm("billing.view_debit"):
        links.append(link(admin_url(Debit, payer__id__exact=account.pk), _("Show the debits")))
    return _mandates_panel(mandates, links)


AccountAdmin.add_panel(account_panel)
