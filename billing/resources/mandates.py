"""Imports and exports of SEPA mandates."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from billing.models import Mandate
from billing.resources.contracts import contract_column
from core.resources import Column, Resource, Values
from core.text import Text


class MandateResource(Resource):
    payer = Column.of(Mandate, "payer", aliases=["party", _("party"), _("customer"), _("Customer number")])
    contract = contract_column(Mandate)
    reference = Column.of(Mandate, "reference", aliases=["Mandat", "Mandatsnummer", "Mandats-ID"])
    signed_on = Column.of(Mandate, "signed_on", aliases=["Mandatsdatum", "Unterschriftsdatum"])

    class Meta:
        model = Mandate
        import_id_fields = ("operator", "reference")
        import_order = ("payer", "contract", "iban", "bic", "holder", "signed_on")

    def find_stored(self, values: Values) -> list[Any]:
        return list(Mandate.objects.filter(operator=values["operator"], reference__iexact=values["reference"]))

    def build(self, stored: Any, values: Values) -> Any:
        """An older file does not know of a return or a revocation since, so it never brings a mandate back."""
        if stored and stored.state != Mandate.State.ACTIVE and values.get("state") == Mandate.State.ACTIVE:
            state = Mandate.State(stored.state)
            self.warnings.append(Text("{mandate} keeps its state: {state}.", mandate=stored.reference, state=state))
            values = {name: value for name, value in values.items() if name not in ("state", "reason")}
        return super().build(stored, values)
