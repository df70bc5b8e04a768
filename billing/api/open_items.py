from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers
from rest_framework.viewsets import GenericViewSet

from billing.models import Posting
from billing.models.invoices import CONTENT_OF_INVOICE
from billing.receivables.ledger.balances import open_items
from core.access import scoped
from core.api.records import Reference
from core.models import Right
from core.models.base import validate_day


class OpenItemSerializer(serializers.ModelSerializer[Posting]):
    operator = Reference()
    payer = Reference()
    invoice = serializers.UUIDField(source="invoice.uuid", allow_null=True)
    amount = serializers.DecimalField(15, 2, help_text="Euros, gross. Negative for a credit.")
    open_amount = serializers.DecimalField(
        15, 2, source="left", help_text="What is left of it. A payer's open amounts add up to its balance."
    )

    class Meta:
        model = Posting
        fields = ("operator", "payer", "kind", "number", "invoice", "day", "due_date", "amount", "open_amount")
        validators = ()


class OpenItemFilter(django_filters.FilterSet):
    operator = django_filters.CharFilter("operator__code")
    payer = django_filters.CharFilter("payer__code")
    day = django_filters.DateFilter(
        method=lambda postings, *_: postings, validators=[validate_day], help_text="As at the end of this day."
    )

    def filter_queryset(self, queryset: QuerySet[Posting]) -> QuerySet[Any]:
        return open_items(super().filter_queryset(queryset), self.form.cleaned_data["day"])


@extend_schema_view(list=extend_schema(summary="List open items"))
class OpenItemViewSet(mixins.ListModelMixin, GenericViewSet[Posting]):
    """The debts and credits on the accounts that the key's organisation keeps or has."""

    right_to_read = Right.READ_INVOICES
    serializer_class = OpenItemSerializer
    filterset_class = OpenItemFilter

    def get_queryset(self) -> QuerySet[Posting]:
        postings = scoped(Posting.objects.all(), self.request, "operator", "payer")
        return postings.select_related("operator", "payer", "invoice").defer(*CONTENT_OF_INVOICE)
