"""An operator's year with other operators, in the REST API."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.api.fields import Option, Strict
from core.api.keys import operator_of
from core.i18n import say
from core.models import Right
from core.periods import EARLIEST_DAY, LATEST_DAY
from core.text import Month
from settlements.statements.yearly import Entry, yearly_statement
from tariffs.models import Operator
from tariffs.vocabulary import PaymentKind

FIGURES = ("ordained", "net", "gross", "paid", "open")


class SettlementQuerySerializer(Strict):
    year = serializers.IntegerField(min_value=EARLIEST_DAY.year, max_value=LATEST_DAY.year)


class InstalmentSerializer(serializers.Serializer[Any]):
    month = serializers.CharField(help_text="Such as 2020-03.")
    kind = Option(PaymentKind)
    counterparty = serializers.CharField()
    counterparty_name = serializers.CharField()
    direction = serializers.ChoiceField(["receive", "pay"])
    invoice_number = serializers.CharField(allow_null=True, help_text="Null until it is invoiced.")
    ordained = serializers.DecimalField(15, 2, help_text="Net.")
    net = serializers.DecimalField(15, 2, help_text="As invoiced.")
    gross = serializers.DecimalField(15, 2)
    paid = serializers.DecimalField(15, 2)
    open = serializers.DecimalField(15, 2)


class SettlementSerializer(serializers.Serializer[Any]):
    operator = serializers.CharField()
    year = serializers.IntegerField()
    instalments = InstalmentSerializer(many=True)
    gaps = serializers.ListField(child=serializers.CharField(), help_text="What is not known about the year.")


class SettlementView(APIView):
    right_to_read = Right.READ_SETTLEMENTS

    @extend_schema(
        summary="Read a year's payments between operators",
        parameters=[SettlementQuerySerializer],
        responses=SettlementSerializer,
    )
    def get(self, request: Request) -> Response:
        """For an operator: what it is to receive and to pay, month by month."""
        operator = Operator.objects.get(pk=operator_of(request).pk)
        statement = yearly_statement(operator, **SettlementQuerySerializer.read(request.query_params.dict()))
        instalments, gaps = list(map(_instalment, statement.entries)), list(map(say, statement.gaps))
        return Response({"operator": operator.code, "year": statement.year, "instalments": instalments, "gaps": gaps})


def _instalment(entry: Entry) -> dict[str, object]:
    return {
        "month": str(Month(entry.month)),
        "kind": entry.kind,
        "counterparty": entry.counterparty.code,
        "counterparty_name": entry.counterparty.name,
        "direction": "receive" if entry.is_owed_to_us else "pay",
        "invoice_number": entry.number or None,
        **dict(zip(FIGURES, entry.figures, strict=True)),
    }
