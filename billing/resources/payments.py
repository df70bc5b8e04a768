"""Imports and exports of payments received."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from billing.models import (
    Invoice,
    Payment,
)
from billing.receivables.matching import record_payment
from core.refusals import InvalidInput
from core.resources import Column, Resource, Values
from core.resources.widgets import in_any_case
from core.text import Text


class PaymentResource(Resource):
    """A bank's export needs only the day, the amount and the reference."""

    day = Column.of(Payment, "day", aliases=[_("day"), _("date"), "Buchungsdatum", "Buchungstag"])
    reference = Column.of(Payment, "reference", aliases=["Verwendungszweck", "Zahlungsreferenz", "Buchungstext"])
    invoice = Column.of(
        Invoice, "number", attribute="invoice__number", optional=True, aliases=[Invoice._meta.verbose_name]
    )
    operator = Column.of(Payment, "operator", aliases=[Invoice._meta.get_field("issuer").verbose_name])

    TELLS_APART = ("reference", "bank_id", "invoice", "operator")

    class Meta:
        model = Payment
        import_id_fields = ("day", "amount", "reference", "bank_id", "invoice", "operator")

    def read_row(self, row: dict[str, Any]) -> Values:
        """An empty operator or payer is found by matching, and so is no difference from a stored payment."""
        values = {
            name: value for name, value in super().read_row(row).items() if value or name not in ("operator", "payer")
        }
        if not (number := values.get("invoice")):
            return values | ({"invoice": None} if "invoice" in values else {})
        invoices = Invoice.objects.filter(status=Invoice.Status.ISSUED, number__in=in_any_case(number))
        match list((invoices.filter(issuer=values["operator"]) if "operator" in values else invoices)[:2]):
            case [invoice]:
                return values | {"invoice": invoice}
            case []:
                raise InvalidInput(Text("There is no issued invoice “{number}”. Check the number.", number=number))
        raise InvalidInput(Text("Several issuers have an invoice “{number}”. Add the column Issuer.", number=number))

    def store(self, record: Any, values: Values) -> Any:
        if record_payment(record).unassigned:
            warning = Text(
                "{payment}: {amount} EUR is not assigned to an invoice.", payment=str(record), amount=record.unassigned
            )
            self.warnings.append(warning)
        return record
