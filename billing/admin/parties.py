from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from billing.models import Contract, Customer, Supplier, TaxException
from billing.resources import CustomerResource, SupplierResource, TaxExceptionResource
from core.admin.base import ModelAdmin, StackedInline
from core.admin.display import Panel, admin_url, link, record_link
from core.admin.parties import ADDRESS_FIELDS, PARTY_SEARCH_FIELDS, VAT_ID_FIELDS
from core.admin_imports import ImportExportAdmin

CONTRACTS_SHOWN = 50


class TaxExceptionInline(StackedInline):
    model = TaxException
    fields: Any = (("levy", "vat_treatment"), ("first_day", "last_day"), "reason")
    tab = True


class ContractTaxExceptionInline(TaxExceptionInline):
    """Only a contract's levies can be capped."""

    fields = (("levy", "vat_treatment"), ("yearly_cap", "second_levy"), ("first_day", "last_day"), "reason")


@admin.register(Customer)
class CustomerAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (CustomerResource,)
    list_display = ("name", "code", "street", "postcode", "city", "is_business")
    list_filter = ("is_business", "has_no_vat_id", "language")
    search_fields = PARTY_SEARCH_FIELDS
    inlines = (TaxExceptionInline,)
    fields = ("code", "name", *ADDRESS_FIELDS, ("email", "gets_email"), "language", "is_business", VAT_ID_FIELDS)

    def get_panels(self, request: HttpRequest, record: Customer) -> list[Panel]:
        if not self.may(request, "view", Contract):
            return []
        rows = [
            (record_link(contract), contract.metering_point, contract.metering_point.address, contract.days_text)
            for contract in record.contracts.select_related("metering_point")[:CONTRACTS_SHOWN]
        ]
        links = [link(admin_url(Contract, customer__id__exact=record.pk), _("Show all"))]
        if self.may(request, "add", Contract):
            links.append(link(admin_url(Contract, "add", customer=record.pk), _("Add a contract")))
        headers = (_("contract number"), _("metering point"), _("address"), _("days"))
        return [Panel(_("contracts"), headers, rows, links)]


@admin.register(Supplier)
class SupplierAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (SupplierResource,)
    list_display = ("name", "code", "city", "vat_id", "email")
    search_fields = PARTY_SEARCH_FIELDS
    inlines = (TaxExceptionInline,)
    fields = ("code", "name", *ADDRESS_FIELDS, ("email", "gets_email"), "language", VAT_ID_FIELDS, "ec_number")


@admin.register(TaxException)
class TaxExceptionAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (TaxExceptionResource,)
    list_display = ("holder", "levy", "yearly_cap", "vat_treatment", "first_day", "last_day", "reason")
    list_filter = ("levy", "vat_treatment")
    list_select_related = ("party", "contract", "levy", "vat_treatment")
    search_fields = ("party__name", "party__code", "contract__number", "reason")
    autocomplete_fields = ("party", "contract")
    fields = (("party", "contract"), *ContractTaxExceptionInline.fields)

    @admin.display(description=_("party or contract"))
    def holder(self, exception: TaxException) -> str:
        return str(exception.party or exception.contract)
