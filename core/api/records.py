"""Reads and stores a request's records, with the same look-ups and checks as an import."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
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
from core.resources import Column, Resource
from core.resources.base import as_invalid
from core.resources.columns import read_columns
from core.tables import Notation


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
    result = resource.store_values(records)
    refused = [
        (path, row.validation_error) for path, row in zip(paths, result.rows, strict=False) if row.validation_error
    ]
    if refused:
        raise serializers.ValidationError(dict(each for path, error in refused for each in _by_field(error, path)))
    return result


def read_fields(model: type[models.Model], values: Mapping[str, Any]) -> dict[str, Any]:
    """Turns codes into their records, tidies text, and gives an empty field its default."""
    return read_columns({name: Column.of(model, name) for name in values}, values, Notation())


@contextmanager
def refusing_at(path: str = "") -> Iterator[None]:
    """Answers a record that the block refuses with 400. `path` leads to the record in the request's body."""
    try:
        with as_invalid():
            yield
    except ValidationError as error:
        raise serializers.ValidationError(dict(_by_field(error, path))) from error


def _by_field(error: ValidationError, path: str) -> Iterator[tuple[str, list[str]]]:
    for name, messages in ValidationError(error.update_error_dict({})).message_dict.items():
        yield ".".join(filter(None, [path, "" if name == NON_FIELD_ERRORS else name])), messages
