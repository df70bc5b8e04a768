from decimal import Decimal
from typing import Any

import django_filters
from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from billing.access import debtors_of
from billing.api.customers import stored_number
from billing.models import Allocation, Payment
from billing.models.invoices import CONTENT_OF_INVOICE
from billing.resources import PaymentResource
from core.access import scoped
from core.api.fields import LARGEST_NUMBER, Day, Figure, Strict, invalid
from core.api.idempotency import idempotent
from core.api.keys import operator_of
from core.api.records import Reference, store_records
from core.models import Party, Right
from core.models.base import validate_day
from core.text import Text

MAX_PAYMENTS = 1_000
TRANSFER = {"payments": [{"day": "2021-01-15", "amount": "339.91", "reference": "MN-2021-000001"}]}


class NewPaymentSerializer(Strict):
    day = Day()
    amount = Figure(lowest=-LARGEST_NUMBER, help_text="Euros, gross. Negative for money paid back.")
    reference = serializers.CharField(
        max_length=1000, default="", allow_blank=True, help_text="As the payer wrote it. It is searched for numbers."
    )
    bank_id = serializers.CharField(
        max_length=80, default="", allow_blank=True, help_text="The same id and amount again is the same payment."
    )
    invoice = serializers.CharField(max_length=40, default="", allow_blank=True, help_text="Its number, if known.")
    payer = serializers.CharField(max_length=60, required=False, help_text="Settles this party's oldest invoices.")


class NewPaymentsSerializer(Strict):
    payments = serializers.ListField(child=NewPaymentSerializer(), min_length=1, max_length=MAX_PAYMENTS)


class AllocationSerializer(serializers.Serializer[Any]):
    invoice = serializers.UUIDField(source="invoice.uuid")
    invoice_number = serializers.CharField(source="invoice.number")
    amount = serializers.DecimalField(15, 2)


class PaymentSerializer(serializers.ModelSerializer[Payment]):
    operator = Reference(allow_null=True)
    payer = Reference(allow_null=True, help_text="Null until the billing staff have found out.")
    allocations = AllocationSerializer(many=True)

    class Meta:
        model = Payment
        fields = ("day", "amount", "reference", "bank_id", "operator", "payer", "allocations", "unassigned")
        validators = ()


class StoredPaymentsSerializer(serializers.Serializer[Any]):
    added = serializers.IntegerField()
    payments = PaymentSerializer(many=True, help_text="In the request's order.")


class PaymentFilter(django_filters.FilterSet):
    first_day = django_filters.DateFilter("day", "gte", validators=[validate_day])
    last_day = django_filters.DateFilter("day", "lte", validators=[validate_day])
    payer = django_filters.CharFilter("payer__code")


@extend_schema_view(list=extend_schema(summary="List payments"))
class PaymentViewSet(mixins.ListModelMixin, GenericViewSet[Payment]):
    """The payments that the key's organisation received or made."""

    right_to_read, right_to_write = Right.READ_INVOICES, Right.WRITE_PAYMENTS
    serializer_class = PaymentSerializer
    filterset_class = PaymentFilter

    def get_queryset(self) -> QuerySet[Payment]:
        allocations = Prefetch("allocations", Allocation.objects.select_related("invoice").defer(*CONTENT_OF_INVOICE))
        payments = scoped(Payment.objects.all(), self.request, "operator", "payer")
        return payments.select_related("operator", "payer").prefetch_related(allocations)

    @extend_schema(
        summary="Report payments received",
        request=NewPaymentsSerializer,
        responses={200: StoredPaymentsSerializer},
        examples=[OpenApiExample("A transfer", TRANSFER, request_only=True)],
    )
    @idempotent
    def create(self, request: Request) -> Response:
        """For the operator that was paid. Stores all or none, and the same payment only once."""
        operator, given = operator_of(request), NewPaymentsSerializer.read(request.data)["payments"]
        # A return finds its payment wherever it stands in the request.
        order = sorted(range(len(given)), key=lambda index: (given[index]["day"], Decimal(given[index]["amount"]) < 0))
        paths = [f"payments.{index}" for index in order]
        own = [_to_operator(given[index], operator, path) for index, path in zip(order, paths, strict=True)]
        result = store_records(PaymentResource(), own, paths)
        ids = [key for _, key in sorted(zip(order, (row.object_id for row in result.rows), strict=True))]
        stored = self.get_queryset().in_bulk(ids)
        shown = self.get_serializer([stored[key] for key in ids], many=True).data
        return Response({"added": result.totals["new"], "payments": shown})


def _to_operator(values: dict[str, Any], operator: Party, path: str) -> dict[str, Any]:
    """With its operator set, a payment is matched only against that operator's invoices."""
    if "payer" in values:
        values["payer"] = code = stored_number(debtors_of(operator), "code", operator, values["payer"])
        if not debtors_of(operator).filter(code=code).exists():
            raise invalid(Text("“{code}” is not among your customers.", code=code), f"{path}.payer")
    return values | {"operator": operator.code}
