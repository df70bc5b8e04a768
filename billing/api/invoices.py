from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.viewsets import ReadOnlyModelViewSet

from billing.documents import DamagedDocument, pdf_response
from billing.models import Invoice, InvoiceLine
from billing.visibility import InvoiceFilter, visible_invoices
from core.api.errors import error_response
from core.i18n import say


class InvoicePartySerializer(serializers.Serializer[Any]):
    """As printed on the invoice."""

    code = serializers.CharField()
    name = serializers.CharField()
    street = serializers.CharField()
    postcode = serializers.CharField()
    city = serializers.CharField()
    country = serializers.CharField()
    vat_id = serializers.CharField()


class InvoiceIssuerSerializer(InvoicePartySerializer):
    iban = serializers.CharField()
    bic = serializers.CharField()


class InvoiceVatSerializer(serializers.Serializer[Any]):
    percent = serializers.DecimalField(15, 2)
    net = serializers.DecimalField(15, 2)
    amount = serializers.DecimalField(15, 2)
    wording = serializers.CharField()


class InvoiceTableSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    columns = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    note = serializers.CharField()


class InvoiceLineSerializer(serializers.ModelSerializer[InvoiceLine]):
    """amount = quantity × rate × (time_share), rounded to the cent. Rates and amounts are in euros, before VAT."""

    class Meta:
        model = InvoiceLine
        exclude = ("id", "invoice")


class InvoiceSerializer(serializers.ModelSerializer[Invoice]):
    url = serializers.HyperlinkedIdentityField("api:invoice-detail", lookup_field="uuid")
    pdf_url = serializers.HyperlinkedIdentityField("api:invoice-pdf", lookup_field="uuid")
    issuer = InvoiceIssuerSerializer(source="printed_data.issuer")
    recipient = InvoicePartySerializer(source="printed_data.recipient")
    subject = serializers.CharField(source="printed_data.subject")
    metering_point = serializers.CharField(source="printed_data.metering_point")
    contract = serializers.CharField(source="contract.number", allow_null=True)

    class Meta:
        model = Invoice
        fields: tuple[str, ...] = (
            *("uuid", "url", "pdf_url", "number", "kind", "is_sample", "language", "issue_date", "due_date"),
            *("issuer", "recipient", "subject", "contract", "metering_point", "first_day", "last_day"),
            *("net", "vat", "gross"),
        )


class InvoiceDetailSerializer(InvoiceSerializer):
    vat_rates = InvoiceVatSerializer(source="printed.vat", many=True)
    lines = InvoiceLineSerializer(many=True)
    facts = serializers.ListField(
        source="printed.facts", child=serializers.ListField(child=serializers.CharField()), help_text="Label and value."
    )
    tables = InvoiceTableSerializer(source="printed.tables", many=True)
    notes = serializers.ListField(source="printed.notes", child=serializers.CharField())

    class Meta(InvoiceSerializer.Meta):
        fields = (*InvoiceSerializer.Meta.fields, "vat_rates", "lines", "facts", "tables", "notes")


@extend_schema_view(
    list=extend_schema(summary="List invoices"), retrieve=extend_schema(summary="Read an invoice with its lines")
)
class InvoiceViewSet(ReadOnlyModelViewSet[Invoice]):
    """The invoices that the key's organisation issued or owes. Drafts are never shown."""

    lookup_field = "uuid"
    lookup_value_converter = "uuid"
    filterset_class = InvoiceFilter

    def get_queryset(self) -> QuerySet[Invoice]:
        if getattr(self, "swagger_fake_view", False):
            return Invoice.objects.none()
        return visible_invoices(self.request).select_related("contract")

    def get_serializer_class(self) -> type[InvoiceSerializer]:
        return InvoiceDetailSerializer if self.detail else InvoiceSerializer

    @extend_schema(summary="Download an invoice's PDF", responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, uuid: object) -> HttpResponseBase:
        try:
            return pdf_response(self.get_object())
        except DamagedDocument as damage:
            return error_response(500, say(damage.reason), code=damage.code)
