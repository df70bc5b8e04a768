"""Imports and exports of contracts and their terms."""

from typing import Any

from django.db.models import Model, prefetch_related_objects

from billing.contracts.commodities import validate_move
from billing.models import (
    Contract,
    ContractTerms,
)
from core.models.editing import differences, updated
from core.periods import DAY
from core.resources import Column, Resource, Values
from metering.resources import point_column

#: What terms agree, apart from whose they are and when they hold.
AGREED = [
    field.name for field in ContractTerms._meta.fields if field.name not in ("id", "contract", "first_day", "last_day")
]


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
        validate_move(record)
        terms = _first_terms(record) if record.pk else None
        starts_with_contract = (
            terms is None or Contract.objects.filter(pk=record.pk, first_day=terms.first_day).exists()
        )
        super().store(record, values)
        changes = _agreed(values) | ({"first_day": record.first_day} if starts_with_contract else {})
        if differences(terms, changes) if terms else _agreed(values):
            terms = updated(terms or ContractTerms(), changes | {"contract": record})
            self.validate(terms)
            terms.save()
        return _with_terms([Contract.objects.select_related("customer", "metering_point").get(pk=record.pk)])[0]


class ContractTermsResource(Resource):
    """Terms without a last day hold until the next terms begin."""

    contract = contract_column(ContractTerms)

    class Meta:
        model = ContractTerms
        import_id_fields = ("contract", "first_day")

    def read_row(self, row: dict[str, Any]) -> Values:
        values = super().read_row(row)
        if "last_day" in values and values["last_day"] is None:
            values["last_day"] = _day_before_next_terms(values)
        return values

    def build(self, stored: Any, values: Values) -> Any:
        if stored:
            return super().build(stored, values)
        earlier = values["contract"].terms.filter(first_day__lt=values["first_day"]).order_by("first_day").last()
        # A file with only a new capacity must not drop the supplier, so what it leaves out carries on.
        carried = {name: getattr(earlier, name) for name in AGREED} if earlier else {}
        return super().build(None, carried | {"last_day": _day_before_next_terms(values)} | values)

    def store(self, record: Any, values: Values) -> Any:
        for earlier in record.contract.terms.filter(first_day__lt=record.first_day, last_day=None):
            earlier.last_day = record.first_day - DAY
            earlier.save(update_fields=["last_day"])
        return super().store(record, values)


def _with_terms(contracts: list[Contract]) -> list[Contract]:
    prefetch_related_objects(contracts, "terms__supplier")
    return contracts


def _first_terms(contract: Contract) -> ContractTerms | None:
    return min(contract.terms.all(), key=lambda terms: terms.first_day, default=None)


def _agreed(values: Values) -> Values:
    return {name: values[name] for name in AGREED if name in values}


def _day_before_next_terms(values: Values) -> Any:
    later = values["contract"].terms.filter(first_day__gt=values["first_day"]).order_by("first_day").first()
    return later and later.first_day - DAY
