"""Compares, changes and validates a record, in the same way for a form, a file and the API."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model

from core.i18n import say
from core.text import Text


def differences(record: Model, values: Mapping[str, Any]) -> list[str]:
    """The names of the record's own fields that `values` would change."""
    return [
        field.name
        for field in record._meta.fields
        if field.name in values
        and getattr(record, field.attname) != getattr(values[field.name], "pk", values[field.name])
    ]


def updated(record: Any, values: Mapping[str, Any]) -> Any:
    """A copy of the record with the values that belong to its own fields."""
    record = copy(record)
    for field in record._meta.fields:
        if field.name in values:
            setattr(record, field.name, values[field.name])
    return record


def validate_record(record: Model) -> None:
    """Unlike `full_clean`, it stops at the first stage that fails, so one mistake gives one message."""
    # A reference that is set has just been looked up, so asking whether it exists would only repeat the query.
    known = {field.name for field in record._meta.fields if field.is_relation and getattr(record, field.attname)}
    record.clean_fields(exclude=known)
    record.clean()
    record.validate_unique()
    record.validate_constraints()


def lacking(labels: Sequence[object]) -> ValidationError:
    return ValidationError(say(Text("A new entry needs these columns too: {missing}.", missing=labels)))
