from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.viewsets import ReadOnlyModelViewSet

from billing.access.invoice_pages import SHOWN_WITH, BadCursor, invoice_page
from billing.access.visibility import InvoiceFilter, visible_invoices
from billing.api.billing_facts import BillingFactsSerializer
from billing.documents import pdf_response, xml_response
from billing.invoices.wording import LINE_CODE_HELP
from billing.models import Invoice, InvoiceLine
from billing.outbox.feed import poll
from core.access import acting_parties
from core.api.fields import Strict, invalid
from core.api.keys import party_of
from core.api.lists import CursorPages
from core.models import Right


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
        extra_kwargs = {"code": {"help_text": f"{LINE_CODE_HELP} Empty only on some lines from release 0.1."}}  # noqa: RUF012


class InvoiceSerializer(serializers.ModelSerializer[Invoice]):
    url = serializers.HyperlinkedIdentityField("api:invoice-detail", lookup_field="uuid")
    pdf_url = serializers.HyperlinkedIdentityField("api:invoice-pdf", lookup_field="uuid")
    xml_url = serializers.HyperlinkedIdentityField("api:invoice-xml", lookup_field="uuid")
    issuer = InvoiceIssuerSerializer(source="printed_data.issuer")
    recipient = InvoicePartySerializer(source="printed_data.recipient")
    subject = serializers.CharField(source="printed_data.subject")
    metering_point = serializers.CharField(source="printed_data.metering_point")
    contract = serializers.CharField(source="contract.number", allow_null=True)
    cancels = serializers.UUIDField(source="cancels.uuid", allow_null=True, help_text="On a cancellation.")
    cancelled_by = serializers.UUIDField(source="cancellation.uuid", allow_null=True)

    class Meta:
        model = Invoice
        fields: tuple[str, ...] = (
            *("uuid", "url", "pdf_url", "xml_url", "number", "kind", "is_sample", "language", "issue_date", "due_date"),
            *("issuer", "recipient", "subject", "contract", "metering_point", "first_day", "last_day"),
            *("net", "vat", "gross", "open_amount", "cancels", "cancelled_by"),
        )


class InvoiceDetailSerializer(InvoiceSerializer):
    vat_rates = InvoiceVatSerializer(source="printed.vat", many=True)
    lines = InvoiceLineSerializer(many=True)
    facts = serializers.ListField(
        source="printed.facts", child=serializers.ListField(child=serializers.CharField()), help_text="Label and value."
    )
    billing_facts = BillingFactsSerializer()
    tables = InvoiceTableSerializer(source="printed.tables", many=True)
    notes = serializers.ListField(source="printed.notes", child=serializers.CharField())

    class Meta(InvoiceSerializer.Meta):
        fields = (*InvoiceSerializer.Meta.fields, "vat_rates", "lines", "facts", "tables", "notes", "billing_facts")


class FeedQuerySerializer(Strict):
    after = serializers.UUIDField(
        default=None, help_text="From the last answer. Leave it out to start at the beginning."
    )
    page_size = serializers.IntegerField(
        min_value=1, max_value=CursorPages.max_page_size, default=CursorPages.page_size
    )


class FeedSerializer(serializers.Serializer[Any]):
    results = InvoiceSerializer(many=True)
    after = serializers.UUIDField(allow_null=True, help_text="Store it, and send it with the next poll.")
    has_more = serializers.BooleanField(help_text="If true, poll again at once.")


class InvoicePages(CursorPages):
    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        self.address, cursor = request.build_absolute_uri(), request.query_params.get(self.cursor_query_param, "")
        try:
            self.found = invoice_page(
                queryset,
                acting_parties(request),
                size=self.get_page_size(request),
                cursor=cursor,
                direction=request.query_params.get("direction", ""),
            )
        except BadCursor as refusal:
            raise invalid(refusal.reason, self.cursor_query_param) from refusal
        return self.found.invoices

    def get_next_link(self) -> str | None:
        return self._link(self.found.older)

    def get_previous_link(self) -> str | None:
        return self._link(self.found.newer)

    def _link(self, cursor: str) -> str | None:
        return replace_query_param(self.address, self.cursor_query_param, cursor) if cursor else None


@extend_schema_view(
    list=extend_schema(summary="List invoices"), retrieve=extend_schema(summary="Read an invoice with its lines")
)
class InvoiceViewSet(ReadOnlyModelViewSet[Invoice]):
    """The invoices that the key's organisation issued or owes. Drafts are never shown."""

    right_to_read = Right.READ_INVOICES
    pagination_class = InvoicePages
    lookup_field = "uuid"
    lookup_value_converter = "uuid"
    filterset_class = InvoiceFilter

    def get_queryset(self) -> QuerySet[Invoice]:
        if getattr(self, "swagger_fake_view", False):
            return Invoice.objects.none()
        return visible_invoices(self.request).select_related(*SHOWN_WITH)

    def get_serializer_class(self) -> type[InvoiceSerializer]:
        return InvoiceDetailSerializer if self.detail else InvoiceSerializer

    @extend_schema(summary="Poll for new invoices", parameters=[FeedQuerySerializer], responses=FeedSerializer)
    @action(detail=False, pagination_class=None, filter_backends=[])
    def feed(self, request: Request) -> Response:
        """Each invoice comes exactly once, even one whose issuing ended after that of newer ones."""
        query = FeedQuerySerializer.read(request.query_params.dict())
        page = poll(party_of(request).pk, after=query["after"], size=query["page_size"])
        after = page.invoices[-1].uuid if page.invoices else query["after"]
        results = self.get_serializer(page.invoices, many=True).data
        return Response({"results": results, "after": after, "has_more": page.has_more})

    @extend_schema(summary="Download an invoice's PDF", responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, uuid: object) -> HttpResponseBase:
        return pdf_response(self.get_object())

    @extend_schema(
        summary="Download an invoice as ebInterface", responses={(200, "application/xml"): OpenApiTypes.BINARY}
    )
    @action(detail=True)
    def xml(self, request: Request, uuid: object) -> HttpResponseBase:
        return xml_response(self.get_object())
