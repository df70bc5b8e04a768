"""How each operator keeps its accounts, and the accounts that the upgrade to the ledger found odd."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.models import Account, AccountSettings, OddAccount
from billing.receivables.matching import offset_freed_credit
from core.admin.base import ModelAdmin, ReadOnlyAdmin
from core.admin.display import Panel, admin_url, link, record_link, wrapped
from core.i18n import say, say_euros
from core.text import Text
from tariffs.admin.operators import OperatorAdmin
from tariffs.models import Operator

Cause = OddAccount.Cause
REMEDIES = {
    Cause.UNCLEARED: Text("Set the credit off, or refund it."),
    Cause.MONEY_BACK: Text("If it was a refund, set the credit off. If a payment came back, correct its reference."),
    Cause.TWICE: Text("Compare with the bank statement, and delete the second payment."),
    Cause.FUTURE: Text("Correct the payment's day."),
    Cause.OTHER_PAYER: Text("Compare with the bank statement, and choose the right invoice on the payment."),
    Cause.RESTATED: Text("The balance is unchanged. Check which items are open."),
}


@admin.register(AccountSettings)
class AccountSettingsAdmin(ModelAdmin):
    list_display = ("operator", "sets_off_credit", "least_reminded", "creditor_id")
    list_select_related = autocomplete_fields = ("operator",)
    search_fields = ("operator__name", "operator__code")
    fieldsets = (
        (None, {"fields": ("operator", "sets_off_credit", "least_reminded")}),
        (_("Direct debits"), {"fields": ("creditor_id", "notice_days", "passes_on_bank_fees", "uses_older_sepa")}),
    )

    def get_readonly_fields(self, request: HttpRequest, obj: AccountSettings | None = None) -> Any:
        return ("operator",) if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """The defaults would start setting credit off without a word."""
        return False

    def save_model(self, request: HttpRequest, obj: AccountSettings, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if "sets_off_credit" in form.changed_data and (
            amount := offset_freed_credit(timezone.localdate(), [obj.operator_id])
        ):
            self.message_user(request, say(Text("Credit set off: {amount}.", amount=say_euros(amount))))


@admin.register(OddAccount)
class OddAccountAdmin(ReadOnlyAdmin):
    list_display = fields = readonly_fields = ("account", "operator", "finding", "remedy")
    list_display_links = None
    list_filter = ("cause",)
    list_select_related = ("operator", "payer")
    search_fields = ("payer__name", "payer__code", "concerns")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("billing.delete_oddaccount")

    @admin.display(description=_("payer"), ordering="payer__name")
    def account(self, odd: OddAccount) -> str:
        return record_link(Account(pk=odd.payer_id), odd.payer.name)

    @admin.display(description=_("cause"), ordering="cause")
    def finding(self, odd: OddAccount) -> str:
        return wrapped(f"{say(Cause(odd.cause))}: {odd.concerns}")

    @admin.display(description=_("What to do"))
    def remedy(self, odd: OddAccount) -> str:
        return wrapped(REMEDIES[Cause(odd.cause)])


def _settings_of_operator(request: HttpRequest, operator: Operator) -> Panel | None:
    page = admin.site.get_model_admin(AccountSettings)
    if not page.has_view_permission(request):
        return None
    settings = AccountSettings.of(operator.pk)
    links = [record_link(settings, _("Show"))] if settings.pk else []
    if not settings.pk and page.has_add_permission(request):
        links = [link(admin_url(AccountSettings, "add", operator=operator.pk), _("Change"))]
    headers = (_("sets credit off automatically"), _("remind from (EUR)"), _("creditor ID"))
    row = (
        say(Text("yes") if settings.sets_off_credit else Text("no")),
        say_euros(settings.least_reminded),
        settings.creditor_id,
    )
    return Panel(_("account settings"), headers, [row], links)


OperatorAdmin.add_panel(_settings_of_operator)
