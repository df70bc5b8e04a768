"""Storage facilities, how many of their hours are delivered, and the page that uploads more."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.admin.bookings import BilledAdmin
from billing.models import StorageAccount, StorageFacility, StorageMonth
from billing.resources.storage_file import COLUMNS, LIMITS, REQUIRED, AccountReport, import_movements, summarise
from core.admin.base import ReadOnlyAdmin, TabularInline
from core.admin.display import Panel, admin_url, badge, link, record_link
from core.admin_uploads import Outcome, Upload, UploadPage
from core.clock import Commodity
from core.i18n import say
from core.money import trimmed
from core.periods import Period, add_months
from core.resources.columns import Headers
from core.tables.writing import TEXT_FORMAT, write_xlsx
from core.text import Month, Text

MONTHS_SHOWN = 12
NOMINATION_HELP = _("The confirmed nomination. If empty: 0.")
COLUMN_HELP = {
    "facility": _("Its code or name."),
    "account": _("As entered on the facility's page."),
    "start": _("When the hour begins: 01.03.2020 06:00 on Vienna's clock, or 2020-03-01T06:00+01:00."),
    "actual_change": _("How the account's balance changed in the hour. Negative if it fell. Empty is not zero."),
}


class MovementsUploadPage(UploadPage):
    limits = LIMITS
    columns_hint = _("Their order does not matter. A row replaces all the stored figures of its hour.")

    def columns(self) -> list[list[str]]:
        headers, yes = Headers(COLUMNS), say(Text("yes"))
        return [
            [say(Text("Column")), say(Text("Required")), say(Text("Content"))],
            *(
                [headers.header_for(name), yes * (name in REQUIRED), str(COLUMN_HELP.get(name, NOMINATION_HELP))]
                for name in COLUMNS
            ),
        ]

    def template(self) -> bytes:
        explanations = self.columns()
        return write_xlsx(
            {say(Text("Data")): [[row[0] for row in explanations[1:]]], say(Text("Explanations")): explanations},
            column_formats=[TEXT_FORMAT, TEXT_FORMAT, "DD.MM.YYYY hh:mm", *["General"] * 5],
        )

    def run(self, upload: Upload, *, dry_run: bool) -> Outcome:
        reports = import_movements(upload.content, decimal_mark=upload.decimal_mark, dry_run=dry_run)
        reports.sort(key=lambda report: not report.counts["replaced"])  # keeps them inside a shortened preview
        headers = [_("Storage facility"), _("Account"), _("First hour"), _("Last hour"), _("Actual change (kWh)")]
        return Outcome(
            summary=summarise(reports),
            changes_anything=any(report.counts["added"] or report.counts["replaced"] for report in reports),
            headers=[str(header) for header in (*headers, _("New"), _("Replaced"))],
            rows=[_preview(report) for report in reports],
        )


class AccountInline(TabularInline):
    model = StorageAccount
    fields = ("code", "kind", "first_day", "last_day")


@admin.register(StorageFacility)
class StorageFacilityAdmin(BilledAdmin):
    list_display = ("name", "code", "storage_operator", "point", "first_day", "last_day")
    list_select_related = ("storage_operator", "point")
    search_fields = ("name", "code", "storage_operator__name", "storage_operator__code")
    autocomplete_fields = ("storage_operator", "transmission_operator", "distribution_operator")
    inlines = (AccountInline,)
    fields = (
        ("name", "code"),
        ("storage_operator", "point"),
        ("transmission_operator", "distribution_operator"),
        ("first_day", "last_day"),
    )

    def get_panels(self, request: HttpRequest, record: StorageFacility) -> list[Panel]:
        links = [link(admin_url(StorageMonth, q=record.code), _("Show all"))]
        if self.may(request, "import", StorageMonth):
            links.append(link(admin_url(StorageMonth, "upload"), _("Import movements")))
        headers = (_("month"), _("account"), _("delivered hours"), _("state"))
        delivered = Panel(_("storage movements"), headers, list(_deliveries(record)), links)
        shown = [delivered] if self.may(request, "view", StorageMonth) else []
        return [*shown, *super().get_panels(request, record)]


@admin.register(StorageMonth)
class StorageMonthAdmin(ReadOnlyAdmin):
    list_display = ("account", "facility", "month_shown", "hours", "is_current")
    list_filter = ("is_current", "account__facility")
    list_select_related = ("account__facility",)
    search_fields = ("account__code", "account__facility__code", "account__facility__name")
    date_hierarchy = "month"
    fields = readonly_fields = ("facility", "account", "month_shown", "hours", "is_current", "updated_at")
    actions_list = ("upload",)

    @action(description=_("Import"), icon="upload", permissions=["import"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        return MovementsUploadPage(self, request).respond()

    def has_import_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.add_storagemonth")

    def get_hint(self, request: HttpRequest, record: StorageMonth) -> Any:
        return "" if record.is_current else _("A later import changed values of this month. This is the earlier state.")

    @admin.display(description=_("storage facility"), ordering="account__facility__name")
    def facility(self, row: StorageMonth) -> str:
        return record_link(row.account.facility)

    @admin.display(description=_("month"), ordering="month")
    def month_shown(self, row: StorageMonth) -> str:
        return say(Month(row.month))

    @admin.display(description=_("delivered hours"))
    def hours(self, row: StorageMonth) -> str:
        return _out_of(*_delivered_and_due(row.account, Period.month_of(row.month), row))


def _deliveries(facility: StorageFacility) -> Iterator[tuple[str, ...]]:
    """Every open account in the latest months, so that one for which nothing came shows too."""
    stored = StorageMonth.objects.filter(account__facility=facility, is_current=True).defer("values")
    latest = next(iter(stored.values_list("month", flat=True)[:1]), facility.first_day.replace(day=1))
    months = Period(add_months(latest, 1 - MONTHS_SHOWN), add_months(latest, 1))
    rows = {(row.account_id, row.month): row for row in stored.filter(month__gte=months.start)}
    accounts = list(facility.accounts.all())
    for month in reversed(months.by_month()):
        for account in accounts:
            delivered, due = _delivered_and_due(account, month, rows.get((account.pk, month.start)))
            if due:
                state = badge(_("complete"), "success") if delivered == due else badge(_("incomplete"), "warning")
                yield say(Month(month.start)), account.code, _out_of(delivered, due), state


def _delivered_and_due(account: StorageAccount, month: Period, row: StorageMonth | None) -> tuple[int, int]:
    days = month & account.period & account.facility.period
    if not days:
        return 0, 0
    first, end = (Commodity.GAS.intervals_in(Period(month.start, day)) for day in (days.start, days.end))
    return sum(bytes(row.delivered)[first:end]) if row else 0, end - first


def _out_of(delivered: int, due: int) -> str:
    return say(Text("{delivered} of {due}", delivered=delivered, due=due))


def _preview(report: AccountReport) -> list[str]:
    account, counts = report.account, report.counts
    cells = (account.facility, account, report.first_hour, report.last_hour, trimmed(report.actual_change))
    return [say(cell) for cell in (*cells, counts["added"], counts["replaced"])]
