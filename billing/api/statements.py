from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.viewsets import ReadOnlyModelViewSet

from billing.access.visibility import visible_statements
from billing.models import CollectiveStatement
from billing.receivables.letters import statement_response
from core.api.records import Reference
from core.models import Right


class CollectiveStatementSerializer(serializers.ModelSerializer[CollectiveStatement]):
    url = serializers.HyperlinkedIdentityField("api:collective-statement-detail", lookup_field="uuid")
    pdf_url = serializers.HyperlinkedIdentityField("api:collective-statement-pdf", lookup_field="uuid")
    reference = serializers.CharField(help_text="A payment that quotes it is spread over the statement's invoices.")
    month = serializers.SerializerMethodField(help_text="Of the billing run, such as 2020-03.")
    issuer = Reference()
    recipient = Reference()

    class Meta:
        model = CollectiveStatement
        fields = ("uuid", "url", "pdf_url", "reference", "month", "issuer", "recipient")
        validators = ()

    def get_month(self, statement: CollectiveStatement) -> str:
        return f"{statement.run.month:%Y-%m}"


@extend_schema_view(
    list=extend_schema(summary="List collective statements"),
    retrieve=extend_schema(summary="Read a collective statement"),
)
class CollectiveStatementViewSet(ReadOnlyModelViewSet[CollectiveStatement]):
    """One for each run, operator and supplier. `invoices/?statement=<uuid>` lists its invoices."""

    right_to_read = Right.READ_INVOICES
    serializer_class = CollectiveStatementSerializer
    lookup_field = lookup_value_converter = "uuid"

    def get_queryset(self) -> QuerySet[CollectiveStatement]:
        return visible_statements(self.request)

    @extend_schema(summary="Download a statement's PDF", responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, uuid: object) -> HttpResponseBase:
        return statement_response(self.get_object(), "pdf")
