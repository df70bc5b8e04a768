"""Stores a request's records through a `Resource`, so that the API and a file import validate alike."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS
from django.db import models
from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from import_export.results import Result
from rest_framework import serializers
from rest_framework.viewsets import ReadOnlyModelViewSet

from core.api.fields import Day, Figure, Strict
from core.api.keys import operator_of, party_of
from core.models import Party, Right
from core.resources import Resource
from core.tables import Table


@extend_schema_field(OpenApiTypes.STR)
class Reference(serializers.CharField):
    """Another record by its code. It is read as text, which the resource looks up."""

    def __init__(self, **options: Any) -> None:
        kept = {name: options[name] for name in ("required", "allow_null", "read_only", "help_text") if name in options}
        super().__init__(max_length=60, **kept)

    def to_representation(self, value: Any) -> str:
        return value.code


class RecordSerializer(Strict, serializers.ModelSerializer[Any]):
    """Checks only the shape of a model's fields."""

    serializer_related_field = Reference  # type: ignore[assignment]

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field, options = super().build_standard_field(field_name, model_field)
        options.pop("validators", None)
        if own := {models.DecimalField: Figure, models.DateField: Day}.get(type(model_field)):
            return own, {name: options[name] for name in ("required", "allow_null", "help_text") if name in options}
        return field, options

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}


class RecordViewSet(ReadOnlyModelViewSet[Any]):
    """Master data, which an operator's own systems may write."""

    right_to_read, right_to_write = Right.READ_MASTER_DATA, Right.WRITE_MASTER_DATA
    lookup_value_converter = "str"

    def records_of(self, party: Party) -> QuerySet[Any]:
        raise NotImplementedError

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            return self.get_serializer_class().Meta.model.objects.none()  # type: ignore[attr-defined]
        return self.records_of(party_of(self.request))

    def get_object(self) -> Any:
        self.kwargs[self.lookup_field] = self.stored_key(self.kwargs[self.lookup_field].replace("\0", "\ufffd"))
        return super().get_object()

    def stored_key(self, given: str) -> str:
        return given

    def record_to_change(self) -> Any:
        record = self.get_object()
        operator_of(self.request)  # a supplier may see it too
        return record

    def shown(self, record: models.Model) -> Any:
        return self.get_serializer(self.get_queryset().get(pk=record.pk)).data


def store_record(resource: Resource, values: Mapping[str, Any], path: str = "") -> Any:
    """Returns the stored record. `path` leads to it in the request's body."""
    return store_records(resource, [values], [path]).rows[0].instance


def store_records(resource: Resource, records: Sequence[Mapping[str, Any]], paths: Sequence[str]) -> Result:
    """All or none. A field that only some records have is empty in the others."""
    names = list(dict.fromkeys(name for values in records for name in values))
    rows = [(index, [_cell(values.get(name)) for name in names]) for index, values in enumerate(records)]
    result = resource.import_table(Table(names, rows), dry_run=False, decimal_mark=".")
    errors = {
        ".".join(filter(None, [paths[row.number], "" if name == NON_FIELD_ERRORS else name])): messages
        for row in result.invalid_rows
        for name, messages in row.error_dict.items()
    }
    if errors:
        raise serializers.ValidationError(errors)
    return result


def _cell(value: object) -> object:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return f"{value:f}"
        case _:
            return value
