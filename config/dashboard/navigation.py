"""The sidebar, in the order of a clerk's work. It shows only what the user may open."""

from dataclasses import dataclass
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.admin.display import admin_url


@dataclass(frozen=True)
class Section:
    title: StrOrPromise
    #: The icon of each model's list, by the model's label.
    icons: dict[str, str]
    folded: bool = False


SECTIONS = (
    Section(
        _("Month end"),
        {
            "billing.Run": "event_repeat",
            "billing.Hold": "pan_tool",
            "billing.Invoice": "receipt_long",
            "billing.InvoiceFlag": "flag",
            "billing.Correction": "edit_document",
        },
    ),
    Section(
        _("Money in"),
        {
            "billing.BankStatement": "account_balance",
            "billing.BankTransaction": "checklist",
            "billing.Payment": "payments",
            "billing.Account": "account_balance_wallet",
            "billing.Collection": "savings",
            "billing.Refund": "currency_exchange",
            "billing.Reminder": "notifications",
        },
    ),
    Section(
        _("Money in: more"),
        {
            "billing.InstalmentPlan": "calendar_month",
            "billing.Block": "block",
            "billing.Mandate": "approval",
            "billing.Debit": "list_alt",
            "billing.RefundFile": "file_save",
            "billing.Posting": "menu_book",
            "billing.AccountSettings": "tune",
            "billing.OddAccount": "troubleshoot",
        },
        folded=True,
    ),
    Section(
        _("Between operators"),
        {
            "settlements.YearlyStatement": "account_balance_wallet",
            "settlements.InstalmentCap": "vertical_align_top",
            "settlements.Scenario": "account_tree",
        },
    ),
    Section(
        _("Master data"),
        {
            "billing.Contract": "contract",
            "billing.Customer": "person",
            "metering.MeteringPoint": "location_on",
            "metering.Meter": "gas_meter",
        },
    ),
    Section(
        _("Billing data"),
        {
            "metering.Reading": "pin",
            "metering.MeterFile": "upload_file",
            "metering.SeriesMonth": "show_chart",
            "billing.Charge": "handyman",
            "tariffs.PublishedCalorificValue": "local_fire_department",
        },
    ),
    Section(
        _("Booked capacity"),
        {
            "billing.Booking": "swap_horiz",
            "billing.BookedEnergy": "gas_meter",
            "billing.Overrun": "trending_up",
            "billing.Outage": "block",
            "billing.ConnectionCharge": "cable",
            "billing.StorageFacility": "propane_tank",
            "billing.StorageMonth": "show_chart",
        },
        folded=True,
    ),
    Section(
        _("Tariffs and partners"),
        {
            "tariffs.TariffVersion": "gavel",
            "tariffs.GapFilling": "edit_note",
            "tariffs.Operator": "domain",
            "tariffs.OperatorPrice": "sell",
            "tariffs.OperatorProration": "date_range",
            "billing.Supplier": "local_shipping",
        },
    ),
    Section(
        _("Issuing and sending"),
        {
            "billing.Email": "mail",
            "billing.CollectiveStatement": "stacks",
            "billing.NumberSeries": "tag",
            "billing.HoldLimits": "rule",
            "billing.StandingText": "notes",
            "billing.AverageConsumption": "bar_chart",
        },
        folded=True,
    ),
    Section(
        _("Contract details"),
        {
            "billing.ContractTerms": "list_alt",
            "metering.Equipment": "memory",
            "billing.BalancingDay": "balance",
            "billing.Curtailment": "do_not_disturb_on",
            "billing.ZoneOfftake": "hub",
            "billing.TaxException": "money_off",
        },
        folded=True,
    ),
    Section(
        _("Gas tables"),
        {
            "tariffs.GasBand": "table",
            "tariffs.CalorificValue": "table",
            "tariffs.PointRate": "table",
            "tariffs.ProductFactor": "table",
            "tariffs.CrossBorderRate": "table",
            "tariffs.UsageRate": "table",
            "tariffs.ProjectMarkup": "table",
        },
        folded=True,
    ),
    Section(
        _("Electricity tables"),
        {
            "tariffs.ElectricityRate": "table",
            "tariffs.TimeWindow": "table",
            "tariffs.WindowRate": "table",
            "tariffs.CapacityBand": "table",
            "tariffs.SystemSwitch": "table",
            "tariffs.LossRate": "table",
            "tariffs.TransmissionRate": "table",
            "tariffs.CommunityReduction": "table",
            "tariffs.GrossShare": "table",
        },
        folded=True,
    ),
    Section(
        _("Tables for both"),
        {
            "tariffs.Fee": "table",
            "tariffs.ProvisionRate": "table",
            "tariffs.Parameter": "table",
            "tariffs.OrdainedPayment": "table",
        },
        folded=True,
    ),
    Section(
        _("Levies and VAT"),
        {
            "tariffs.Levy": "account_balance",
            "tariffs.LevyRate": "percent",
            "tariffs.LevyExemption": "money_off",
            "tariffs.VatTreatment": "account_balance",
            "tariffs.VatRate": "percent",
            "tariffs.Municipality": "location_city",
        },
        folded=True,
    ),
    Section(
        _("Reference data"),
        {
            "tariffs.Ordinance": "menu_book",
            "tariffs.FeeItem": "category",
            "tariffs.MarketArea": "map",
            "tariffs.NetworkArea": "map",
            "tariffs.CalorificDistrict": "map",
            "tariffs.NetworkPoint": "pin_drop",
            "metering.LoadProfile": "ssid_chart",
            "metering.LoadProfileWeight": "ssid_chart",
        },
        folded=True,
    ),
    Section(
        _("Administration"),
        {
            "core.ChangeHistory": "history",
            "core.Job": "pending_actions",
            "core.User": "badge",
            "auth.Group": "group",
            "core.ApiKey": "key",
        },
        folded=True,
    ),
)


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    permitted = {
        model._meta.label: model
        for model, model_admin in admin.site._registry.items()
        if model_admin.has_view_permission(request)
    }
    groups: list[dict[str, Any]] = [
        {"items": [{"title": _("Overview"), "icon": "home", "link": reverse("admin:index")}]}
    ]
    for section in SECTIONS:
        items = [
            {"title": capfirst(model._meta.verbose_name_plural), "icon": icon, "link": admin_url(model)}
            for label, icon in section.icons.items()
            if (model := permitted.get(label))
        ]
        groups.append({"title": section.title, "collapsible": section.folded, "items": items})
    return [*groups, {"items": [{"title": _("Public pages"), "icon": "public", "link": reverse("public:index")}]}]
