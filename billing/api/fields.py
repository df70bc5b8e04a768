"""Fields for requests that store something."""

from datetime import datetime
from typing import Any

from django.db.models import Model
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from billing.resources.times import parse_moment
from core.api.fields import invalid
from core.clock import VIENNA
from core.refusals import Refusal
from core.resources.widgets import in_any_case
from core.text import Text


@extend_schema_field(OpenApiTypes.DATETIME)
class Moment(serializers.Field[datetime, Any, str, Any]):
    def to_internal_value(self, data: object) -> datetime:
        try:
            return parse_moment(data)
        except Refusal as refusal:
            raise invalid(refusal.reason) from refusal

    def to_representation(self, value: datetime) -> str:
        return value.astimezone(VIENNA).isoformat()


class ByItsCode(serializers.CharField):
    """The context can narrow the records that may be named, under the field's name."""

    def __init__(self, model: type[Model], **options: Any) -> None:
        self.model = model
        super().__init__(max_length=60, **options)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        if (code := super().run_validation(data)) is None:
            return None
        choice = self.context.get(str(self.field_name), self.model._default_manager)
        fitting: list[Any] = list(choice.filter(code__in=in_any_case(code)))
        fitting = [record for record in fitting if record.code == code] or fitting
        if len(fitting) != 1:
            records = str(self.model._meta.verbose_name_plural)
            raise invalid(Text("“{code}” is not a code from the {records}.", code=code, records=records))
        return fitting[0]

    def to_representation(self, value: Any) -> str:
        return value.code
