"""Keeps a module importable under the name that it had in a release, without leaving a file in its old place."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

#: The old name of each module that has moved, and its name today.
MOVED: dict[str, str] = {
    "billing.bookings.facts": "billing.sources.bookings.booking",
    "billing.bookings.invoicing": "billing.sources.bookings.invoicing",
    "billing.bookings.items": "billing.sources.bookings.items",
    "billing.bookings.resources": "billing.resources.bookings",
    "billing.bookings.source": "billing.sources.bookings.source",
    "billing.bookings.storage_file": "billing.resources.storage_file",
    "billing.bookings.storage_hours": "billing.sources.bookings.storage_hours",
    "billing.bookings.times": "billing.resources.times",
    "billing.commodities": "billing.contracts.commodities",
    "billing.consumption_list": "billing.reports.consumption_list",
    "billing.contracts.due": "billing.sources.contracts.due",
    "billing.contracts.facts": "billing.sources.contracts.supplies",
    "billing.contracts.inputs": "billing.sources.contracts.inputs",
    "billing.contracts.invoicing": "billing.sources.contracts.invoicing",
    "billing.contracts.part_payments": "billing.sources.contracts.part_payments",
    "billing.contracts.particulars": "billing.sources.contracts.particulars",
    "billing.contracts.records": "billing.sources.contracts.records",
    "billing.contracts.registers": "billing.sources.contracts.registers",
    "billing.contracts.replaying": "billing.sources.contracts.replaying",
    "billing.contracts.source": "billing.sources.contracts.source",
    "billing.delivery.queueing": "billing.outbox.emails",
    "billing.doubts": "billing.invoices.checks",
    "billing.drafts": "billing.invoices.drafts",
    "billing.feed": "billing.outbox.feed",
    "billing.flags": "billing.invoices.flags",
    "billing.invoice_pages": "billing.access.invoice_pages",
    "billing.invoice_sheets": "billing.reports.invoice_sheets",
    "billing.payments.journal": "billing.reports.journal",
    "billing.payments.letters": "billing.receivables.letters",
    "billing.payments.matching": "billing.receivables.matching",
    "billing.payments.references": "billing.receivables.references",
    "billing.payments.reminders": "billing.receivables.reminders",
    "billing.printed": "billing.models.printed",
    "billing.revenue": "billing.reports.revenue",
    "billing.runs.numbering": "billing.invoices.numbering",
    "billing.runs.succession": "billing.invoices.succession",
    "billing.tax_status": "billing.invoices.tax_status",
    "billing.verifying": "billing.corrections.verifying",
    "billing.visibility": "billing.access.visibility",
    "billing.wording": "billing.invoices.wording",
    "config.admin_coverage": "config.dashboard.coverage",
    "config.admin_due": "billing.reports.due",
    "config.admin_first_steps": "config.dashboard.first_steps",
    "config.admin_home": "config.dashboard.home",
    "config.admin_navigation": "config.dashboard.navigation",
    "core.bulk": "core.db.bulk",
    "core.digests": "core.db.digests",
    "core.triggers": "core.db.triggers",
    "demo.bookings": "config.demo.bookings",
    "demo.electricity": "config.demo.electricity",
    "demo.gas": "config.demo.gas",
    "demo.logins": "config.demo.logins",
    "demo.month_ends": "config.demo.month_ends",
    "demo.parties": "config.demo.parties",
    "demo.scenarios": "config.demo.scenarios",
    "demo.sites": "config.demo.sites",
    "metering.files": "metering.imports.files",
    "metering.importing": "metering.imports.importing",
    "metering.partner_readings": "metering.imports.partner_readings",
    "metering.reports": "metering.imports.reports",
    "settlements.resources": "settlements.scenarios.resources",
    "settlements.statement": "settlements.statements.yearly",
    "settlements.statement_page": "settlements.statements.page",
    "tariffs.api_rates": "tariffs.api.rates",
    "tariffs.api_rows": "tariffs.api.rows",
    "tariffs.booking_book": "tariffs.book.bookings",
    "tariffs.electricity_book": "tariffs.book.electricity",
    "tariffs.figures": "tariffs.book.figures",
    "tariffs.windows": "tariffs.book.windows",
}


class MovedModules(MetaPathFinder, Loader):
    """Python asks it last, so it never hides a module that exists."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, self)
        if any(old.startswith(f"{name}.") for old in MOVED):
            return ModuleSpec(name, self, is_package=True)
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Both names lead to one module, so that its models, jobs and receivers are registered once."""
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(MovedModules())
