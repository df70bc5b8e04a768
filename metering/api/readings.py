"""Register readings, one by one, in bulk or as a file."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from import_export.results import Result
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from core.api.fields import Day, Figure, Option, Strict
from core.api.idempotency import idempotent
from core.api.keys import party_of
from core.api.records import store_records
from core.api.uploads import Upload, upload_parser
from core.i18n import say
from core.models import Right
from core.models.base import validate_day
from core.resources.base import LIMITS
from metering.access import readings_of
from metering.api.points import POINT, PointCodeFilter
from metering.imports.partner_readings import PartnerReadingResource
from metering.models import Reading
from metering.quantities import ReadingMethod
from tariffs.vocabulary import MeterRegister

MAX_READINGS = 1_000
YEAR_END = {"readings": [{"metering_point": POINT["code"], "day": "2020-12-31", "value": "1350"}]}


class NewReadingSerializer(Strict):
    metering_point = serializers.CharField(max_length=60)
    meter = serializers.CharField(max_length=40, required=False, help_text="Only if the point has several that day.")
    register = Option(MeterRegister, required=False, help_text="Only for a dual-rate meter.")
    day = Day()
    occasion = Option(
        Reading.Occasion,
        required=False,
        help_text="If left out: opening on the meter's first day, closing on its last, otherwise billing.",
    )
    value = Figure(help_text="What the register shows.")
    method = Option(ReadingMethod, required=False, help_text="If left out: operator. From a supplier always customer.")


class NewReadingsSerializer(Strict):
    readings = serializers.ListField(child=NewReadingSerializer(), min_length=1, max_length=MAX_READINGS)


class ReadingFileSerializer(Strict):
    file = Upload(help_text=f"CSV or a workbook as the admin imports it: {LIMITS.megabytes} MB, {LIMITS.rows} rows.")
    decimal_mark = serializers.ChoiceField([",", "."], required=False)


class StoredValuesSerializer(serializers.Serializer[Any]):
    added = serializers.IntegerField()
    replaced = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="About values that were stored but look wrong. For operators only."
    )


class ReadingSerializer(serializers.ModelSerializer[Reading]):
    metering_point = serializers.CharField(source="meter.metering_point.code")
    meter = serializers.CharField(source="meter.serial")
    value = Figure()

    class Meta:
        model = Reading
        fields = ("metering_point", "meter", "register", "day", "occasion", "value", "method", "recorded_at")


class ReadingFilter(django_filters.FilterSet):
    metering_point = PointCodeFilter("meter__metering_point__code")
    first_day = django_filters.DateFilter("day", "gte", validators=[validate_day])
    last_day = django_filters.DateFilter("day", "lte", validators=[validate_day])


@extend_schema_view(list=extend_schema(summary="List current readings"))
class ReadingViewSet(mixins.ListModelMixin, GenericViewSet[Reading]):
    """The readings of the points that the key's organisation operates, or of the days that it supplies."""

    right_to_read, right_to_write = Right.READ_READINGS, Right.WRITE_READINGS
    serializer_class = ReadingSerializer
    filterset_class = ReadingFilter

    def get_queryset(self) -> QuerySet[Reading]:
        if getattr(self, "swagger_fake_view", False):
            return Reading.objects.none()
        return readings_of(party_of(self.request)).select_related("meter__metering_point")

    @extend_schema(
        summary="Deliver readings",
        request=NewReadingsSerializer,
        responses={200: StoredValuesSerializer},
        examples=[OpenApiExample("A reading at the end of the year", YEAR_END, request_only=True)],
    )
    @idempotent
    def create(self, request: Request) -> Response:
        """Stores all or none. Another value for the same register and day replaces the stored one."""
        readings = NewReadingsSerializer.read(request.data)["readings"]
        resource = PartnerReadingResource(party_of(request))
        return _stored(resource, store_records(resource, readings, [f"readings.{n}" for n in range(len(readings))]))

    @extend_schema(
        summary="Deliver a file of readings", request=ReadingFileSerializer, responses=StoredValuesSerializer
    )
    @action(detail=False, methods=["post"], parser_classes=[upload_parser(LIMITS)])
    @idempotent
    def file(self, request: Request) -> Response:
        """Stores all rows or none."""
        values, resource = ReadingFileSerializer.read(request.data), PartnerReadingResource(party_of(request))
        return _stored(resource, resource.import_file(values.pop("file").read(), **values))


def _stored(resource: PartnerReadingResource, result: Result) -> Response:
    counts = {"added": result.totals["new"], "replaced": result.totals["update"], "unchanged": result.totals["skip"]}
    return Response(counts | {"warnings": list(dict.fromkeys(map(say, resource.warnings)))})
