from drf_spectacular.utils import OpenApiExample, PolymorphicProxySerializer, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from billing.quotes import REQUESTS, QuoteSerializer, price_request
from core.api.idempotency import idempotent
from core.models import Right
from tariffs.loading import load_book

HOUSEHOLD = {
    "kind": "gas",
    "first_day": "2020-01-01",
    "last_day": "2020-12-31",
    "area": "vienna",
    "level": 3,
    "tariff": "non-load-metered",
    "energy_kwh": "15000",
}


class QuoteView(APIView):
    right_to_write = Right.READ_TARIFFS

    @extend_schema(
        summary="Price a request",
        request=PolymorphicProxySerializer("QuoteRequest", dict(REQUESTS), resource_type_field_name="kind"),
        responses=QuoteSerializer,
        examples=[OpenApiExample("A household's gas for a year", HOUSEHOLD, request_only=True)],
    )
    @idempotent
    def post(self, request: Request) -> Response:
        """Prices with the same code as invoices, and stores nothing."""
        return Response(price_request(request.data, load_book()))
