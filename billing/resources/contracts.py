"""Imports and exports of contracts and their terms."""

from typing import Any

from django.db.models import Model, prefetch_related_objects

from billing.contracts.operations import AGREED, change_contract, change_terms, day_before_next, start_contract
from billing.models import (
    Contract,
    ContractTerms,
)
from core.models.editing import differences
from core.resources import Column, Resource, Values
from metering.resources import point_column


def contract_column(model: type[Model]) -> Column:
    return Column.of(model, "contract", aliases=[Contract._meta.get_field("number").verbose_name])


class FirstTermsColumn(Column):
    def get_value(self, instance: Contract) -> Any:
        return getattr(_first_terms(instance), self.attribute, None)


class ContractResource(Resource):
    """A row may carry the contract's first terms, so that a simple contract is one row."""

    number = Column.of(Contract, "number", aliases=[Contract._meta.verbose_name])
    metering_point = point_column(Contract)

    class Meta:
        model = Contract
        import_id_fields = ("number",)
        import_order = ("customer", "metering_point", "first_day", "last_day", "tariff", "contracted_capacity")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for name in AGREED:
            self.fields[name] = FirstTermsColumn.of(ContractTerms, name, optional=True)
            self.fields[name].column_name = name

    def filter_export(self, queryset: Any, **options: Any) -> Any:
        return super().filter_export(queryset).prefetch_related("terms__supplier")

    def read_row(self, row: dict[str, Any]) -> Values:
        has_terms = any(row.get(name) not in (None, "") for name in AGREED)
        return super().read_row({name: cell for name, cell in row.items() if has_terms or name not in AGREED})

    def find_stored(self, values: Values) -> list[Any]:
        return _with_terms(super().find_stored(values))

    def is_unchanged(self, stored: Any, values: Values) -> bool:
        terms, agreed = _first_terms(stored), _agreed(values)
        return super().is_unchanged(stored, values) and not (differences(terms, agreed) if terms else agreed)

    def store(self, record: Any, values: Values) -> Any:
        self.require_columns(record)
        if record.pk:
            return _with_terms([change_contract(record, values, first_terms=_agreed(values))])[0]
        return _with_terms([start_contract(record, first_terms=_agreed(values))])[0]


class ContractTermsResource(Resource):
    """Terms without a last day hold until the next terms begin."""

    contract = contract_column(ContractTerms)

    class Meta:
        model = ContractTerms
        import_id_fields = ("contract", "first_day")

    def read_row(self, row: dict[str, Any]) -> Values:
        values = super().read_row(row)
        if "last_day" in values and values["last_day"] is None:
            values["last_day"] = day_before_next(values["contract"].terms.all(), values["first_day"])
        return values

    def store(self, record: Any, values: Values) -> Any:
        return change_terms(values["contract"], values["first_day"], values)


def _with_terms(contracts: list[Contract]) -> list[Contract]:
    prefetch_related_objects(contracts, "terms__supplier")
    return contracts


def _first_terms(contract: Contract) -> ContractTerms | None:
    return min(contract.terms.all(), key=lambda terms: terms.first_day, default=None)


def _agreed(values: Values) -> Values:
    return {name: values[name] for name in AGREED if name in values}
