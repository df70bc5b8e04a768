from typing import Any

from django.contrib import admin
from django.db.models import Count, Sum
from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.admin.bank_upload import StatementUploadPage
from billing.models import BankStatement, BankTransaction
from billing.receivables.bank.gaps import warnings_of
from core.admin.base import ReadOnlyAdmin
from core.admin.display import EMPTY, Panel, admin_url, badge, link
from core.admin.pages import RecordPages
from core.db.bulk import id_list
from core.i18n import say, say_euros
from core.text import Text

State = BankTransaction.State


@admin.register(BankStatement)
class BankStatementAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("__str__", "operator", "format", "closing_balance", "to_do")
    list_filter = (("operator", admin.RelatedOnlyFieldListFilter),)
    list_select_related = ("operator",)
    search_fields = ("account", "identifier", "file_name")
    actions_list = ("upload",)

    @action(description=_("Import"), icon="upload", permissions=["import"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        return StatementUploadPage(self, request).respond()

    def has_import_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perms(["billing.add_bankstatement", "billing.add_payment"])

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listing = super().get_changelist_instance(request)
        statements = list(listing.result_list)
        rows = BankTransaction.objects.filter(statement__in=id_list(each.pk for each in statements)).order_by()
        found = (
            rows.filter(state__in=(State.NEW, State.WAITING)).values_list("statement", "state").annotate(Count("pk"))
        )
        counts = {(key, state): count for key, state, count in found}
        for each, warnings in zip(statements, warnings_of(statements), strict=True):
            each.has_warnings = bool(warnings)
            each.new, each.waiting = (counts.get((each.pk, state), 0) for state in (State.NEW, State.WAITING))
        return listing

    @admin.display(description=_("state"))
    def to_do(self, statement: Any) -> str:
        parts = [badge(Text("Check the warning"), "danger")] if statement.has_warnings else []
        if statement.new:
            parts.append(badge(State.NEW, "info"))
        if statement.waiting:
            waiting = Text("Waiting: {count}", count=statement.waiting)
            parts.append(link(admin_url(BankTransaction, statement__id__exact=statement.pk), waiting))
        return format_html_join(" ", "{}", zip(parts)) if parts else badge(Text("Done"), "success")

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        statement = self.record_or_404(request, object_id)
        return self.record_page(
            request,
            statement,
            "admin/billing/bank/record.html",
            warnings=[say(each) for each in warnings_of([statement])[0]],
            facts=_facts(statement),
            panels=[_transactions(statement)] if self.may(request, "view", BankTransaction) else [],
        )


def _facts(statement: BankStatement) -> list[tuple[object, object]]:
    balances = [(name, getattr(statement, name)) for name in ("opening_balance", "closing_balance")]
    values = {
        "operator": statement.operator.name,
        "account": statement.account,
        "format": statement.format,
        **{name: say(amount) for name, amount in balances if amount is not None},
        "file_name": statement.file_name,
        "imported_at": say(statement.imported_at),
        "imported_by": statement.imported_by,
    }
    return [(getattr(BankStatement, name).field.verbose_name, value) for name, value in values.items() if value]


def _transactions(statement: BankStatement) -> Panel:
    sums = statement.transactions.order_by("state").values_list("state").annotate(Count("pk"), Sum("amount"))
    own = {"statement__id__exact": statement.pk}
    rows: list[tuple[object, ...]] = [
        (link(admin_url(BankTransaction, shown=state, **own), State(state)), count, say_euros(amount))
        for state, count, amount in sums
    ]
    if statement.repeats:
        rows.append((_("Known already"), statement.repeats, EMPTY))
    links = [link(admin_url(BankTransaction, shown="all", **own), _("Show all"))]
    return Panel(_("bank transactions"), (_("state"), _("how many"), _("amount")), rows, links, figures_from=1)
