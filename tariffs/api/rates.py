"""The rates that hold on one day."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.api.fields import Day, Option, Strict
from core.clock import Commodity
from core.models import Right
from core.refusals import NoTariff
from core.text import Text
from tariffs.api.versions import TariffDetailSerializer, TariffViewSet
from tariffs.in_force import days_in_force


class RatesQuerySerializer(Strict):
    day = Day()
    commodity = Option(Commodity, required=False)


class RatesSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    versions = TariffDetailSerializer(many=True, help_text="Each with only the rows that hold on the day.")


class RatesView(APIView):
    right_to_read = Right.READ_TARIFFS

    @extend_schema(
        summary="Read the rates in force on a day", parameters=[RatesQuerySerializer], responses=RatesSerializer
    )
    def get(self, request: Request) -> Response:
        query, in_force = RatesQuerySerializer.read(request.query_params.dict()), days_in_force()
        day = query["day"]
        ids = [version.pk for version, periods in in_force.items() if any(day in part for part in periods)]
        versions = TariffViewSet.queryset.filter(pk__in=ids)
        if "commodity" in query:
            versions = versions.filter(ordinance__commodity=query["commodity"])
        if not versions:
            raise NoTariff(Text("No published tariff version is in force on {day}.", day=day))
        context = {"request": request, "days_in_force": in_force, "day": day}
        return Response(RatesSerializer({"day": day, "versions": versions}, context=context).data)
