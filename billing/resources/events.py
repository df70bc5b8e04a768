"""Imports and exports of what happens on a contract, and of tax exceptions."""

from typing import Any

from django.db.models import Model

from billing.contracts.commodities import validate_commodity
from billing.models import (
    BalancingDay,
    Charge,
    Curtailment,
    TaxException,
    ZoneOfftake,
)
from billing.resources.contracts import contract_column
from core.periods import Period
from core.resources import Column, Resource, Values
from core.resources.widgets import MonthWidget


class EventResource(Resource):
    """The base for what happens on a contract."""

    def validate(self, record: Model) -> None:
        validate_commodity(record)
        super().validate(record)


class BalancingDayResource(EventResource):
    contract = contract_column(BalancingDay)

    class Meta:
        model = BalancingDay
        import_id_fields = ("contract", "day")


class CurtailmentResource(EventResource):
    contract = contract_column(Curtailment)

    class Meta:
        model = Curtailment
        import_id_fields = ("contract", "day", "notice")


class ZoneOfftakeResource(EventResource):
    contract = contract_column(ZoneOfftake)
    day = Column.of(ZoneOfftake, "day", widget=MonthWidget)

    class Meta:
        model = ZoneOfftake
        import_id_fields = ("contract", "day")

    def read_row(self, row: dict[str, Any]) -> Values:
        """A month is stored under its first day that is billed here."""
        values = super().read_row(row)
        month = Period.month_of(values["day"])
        return values | {"day": (month & values["contract"].billable_period or month).start}


class ChargeResource(EventResource):
    TELLS_APART = ("description",)

    contract = contract_column(Charge)

    class Meta:
        model = Charge
        import_id_fields = ("contract", "day", "item", "description")


class TaxExceptionResource(Resource):
    contract = contract_column(TaxException)

    class Meta:
        model = TaxException
        import_id_fields = ("party", "contract", "levy", "first_day")
