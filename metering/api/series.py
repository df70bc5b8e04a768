"""Interval values as JSON."""

from collections import defaultdict
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.api.fields import NUMBER_SCHEMA, Day, Intervals, Option, Strict, invalid, period_of
from core.api.idempotency import idempotent
from core.api.keys import party_of
from core.clock import VIENNA, Commodity
from core.i18n import say
from core.models import Party, Right
from core.money import trimmed
from core.periods import EARLIEST_DAY, LATEST_DAY
from core.series import to_kwh
from core.tables import InvalidFile
from core.text import Text
from metering.access import days_by_point, points_of
from metering.api.points import POINT
from metering.api.readings import StoredValuesSerializer
from metering.formats import FileSeries
from metering.imports.importing import import_series
from metering.series import StoredSeries
from metering.vocabulary import Quality, Register, normalise_point_code

MAX_DAYS = 366
MAX_SERIES = 1_000
HOURS = {"register": "consumption", "start": "2020-03-01T06:00+01:00", "minutes": 60, "kwh": ["410.5", None, "398"]}


@extend_schema_field(OpenApiTypes.DATETIME)
class Start(serializers.Field[datetime, Any, str, Any]):
    def to_internal_value(self, data: object) -> datetime:
        with suppress(TypeError, ValueError):
            start = datetime.fromisoformat(data)  # type: ignore[arg-type]
            if start.tzinfo and not start.microsecond and EARLIEST_DAY < start.date() < LATEST_DAY:
                return start
        raise invalid(Text("Give a time with its offset, such as 2020-03-01T06:00+01:00."))


@extend_schema_field(
    {"type": "array", "items": {"oneOf": [NUMBER_SCHEMA["oneOf"][0], {"type": "number", "nullable": True}]}}
)
class IntervalsWithGaps(Intervals):
    def to_internal_value(self, data: object) -> Any:
        """The values, and which of them are given."""
        if not isinstance(data, list) or all(each is None for each in data):
            raise invalid(Text("Give a list with the kWh of each interval."))
        values = super().to_internal_value([0 if each is None else each for each in data])
        given = np.array([each is not None for each in data], np.bool_)
        return values, given


class NewSeriesSerializer(Strict):
    metering_point = serializers.CharField(max_length=60)
    register = Option(Register)
    start = Start(help_text="When the first interval begins.")
    minutes = serializers.ChoiceField([15, 60], help_text="Each interval's length: 15 for electricity, 60 for gas.")
    kwh = IntervalsWithGaps(help_text="One for each interval. Null leaves what is stored.")
    is_estimated = serializers.BooleanField(default=False)

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        if len(data["kwh"][0]) * timedelta(minutes=data["minutes"]) > timedelta(days=MAX_DAYS, hours=1):
            raise invalid(Text("A series covers at most {days} days.", days=MAX_DAYS), "kwh")
        return data | {"metering_point": normalise_point_code(data["metering_point"])}


class SeriesDeliverySerializer(Strict):
    series = serializers.ListField(child=NewSeriesSerializer(), min_length=1, max_length=MAX_SERIES)


class SeriesQuerySerializer(Strict):
    metering_point = serializers.CharField(max_length=60)
    register = Option(Register, default=Register.CONSUMPTION.value)
    first_day = Day()
    last_day = Day()

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        data["period"] = period = period_of(data)
        if period.days > MAX_DAYS:
            raise invalid(Text("A series covers at most {days} days.", days=MAX_DAYS), "last_day")
        return data


class SeriesSerializer(serializers.Serializer[Any]):
    metering_point = serializers.CharField()
    register = Option(Register)
    start = serializers.DateTimeField()
    minutes = serializers.IntegerField()
    kwh = serializers.ListField(child=serializers.CharField(allow_null=True), help_text="Null where one is missing.")
    estimated = serializers.ListField(child=serializers.IntegerField(), help_text="The indexes of estimated values.")


class SeriesView(APIView):
    right_to_read, right_to_write = Right.READ_READINGS, Right.WRITE_READINGS

    @extend_schema(summary="Read interval values", parameters=[SeriesQuerySerializer], responses=SeriesSerializer)
    def get(self, request: Request) -> Response:
        """A gas day begins at 06:00. A supplier may ask only for days that it supplies."""
        query, party = SeriesQuerySerializer.read(request.query_params.dict()), party_of(request)
        point = get_object_or_404(points_of(party.pk), code=normalise_point_code(query["metering_point"]))
        period, register, commodity = query["period"], Register(query["register"]), Commodity(point.commodity)
        if foreign := period.without(days_by_point(party.pk, [point])[point.pk]):
            raise PermissionDenied(say(Text("You do not supply {point} on {days}.", point=point.code, days=foreign[0])))
        values, qualities = StoredSeries.of(point, register, period).during(period)
        pairs = zip(values.tolist(), qualities.tolist(), strict=True)
        series = {
            "metering_point": point.code,
            "register": register,
            "start": commodity.day_start(period.start).astimezone(VIENNA),
            "minutes": commodity.interval // timedelta(minutes=1),
            "kwh": [None if quality == Quality.MISSING else trimmed(to_kwh(value)) for value, quality in pairs],
            "estimated": np.flatnonzero(qualities == Quality.ESTIMATED).tolist(),
        }
        return Response(series)

    @extend_schema(
        summary="Deliver interval values",
        request=SeriesDeliverySerializer,
        responses=StoredValuesSerializer,
        examples=[
            OpenApiExample("Hours of gas", {"series": [{"metering_point": POINT["code"]} | HOURS]}, request_only=True)
        ],
    )
    @idempotent
    def post(self, request: Request) -> Response:
        """Stores all or none. Another value for a stored interval replaces it."""
        given, party = SeriesDeliverySerializer.read(request.data)["series"], party_of(request)
        try:
            reports = import_series(_file_series(given), party_id=party.pk)
        except InvalidFile as refusal:
            messages = defaultdict(list)
            for problem in refusal.problems:
                messages["series" if problem.row is None else f"series.{problem.row}"].append(say(problem.message))
            raise serializers.ValidationError({path: found[:3] for path, found in messages.items()}) from refusal
        counts = {name: sum(each.counts[name] for each in reports) for name in ("added", "replaced", "unchanged")}
        findings = [say(finding) for each in reports for finding in each.findings]
        return Response(counts | {"warnings": findings if party.role == Party.Role.OPERATOR else []})


def _file_series(given: list[dict[str, Any]]) -> list[FileSeries]:
    """Each one's index stands in for a file's row."""
    by_register: dict[tuple[str, Register], FileSeries] = {}
    for index, each in enumerate(given):
        if (key := (each["metering_point"], each["register"])) in by_register:
            raise invalid(Text("This register is in the request twice. Send it as one series."), f"series.{index}")
        if not each["metering_point"]:
            raise invalid(Text("Give the metering point's id."), f"series.{index}.metering_point")
        (values, has_value), seconds = each["kwh"], each["minutes"] * 60
        places = np.flatnonzero(has_value)
        by_register[key] = FileSeries(
            *key,
            foreign_register="",
            length=seconds,
            starts=int(each["start"].timestamp()) + places * seconds,
            micro_kwh=values[places],
            qualities=np.full(len(places), Quality.ESTIMATED if each["is_estimated"] else Quality.MEASURED, np.uint8),
            rows=np.full(len(places), index),
        )
    return list(by_register.values())
