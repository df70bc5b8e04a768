from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class BillingConfig(AppConfig):
    name = "billing"
    verbose_name = _("Billing")

    def ready(self) -> None:
        from billing.contracts.supplies import ContractSupplies
        from billing.invoices import inputs  # noqa: F401 - begins to watch them
        from billing.receivables.bank import booking  # noqa: F401 - begins to watch payments
        from metering.supply import provide_supplies

        provide_supplies(ContractSupplies())
