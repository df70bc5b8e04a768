from typing import Any

import django_filters
from django.db import transaction
from django.db.models import QuerySet
from django.urls import register_converter
from django.urls.converters import PathConverter
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.access import contracts_of, customers_of
from billing.api.customers import NUMBER_HELP, new_number, stored_number
from billing.contracts.operations import change_contract, change_terms, start_contract
from billing.models import Contract, ContractTerms
from core.api.fields import invalid
from core.api.idempotency import idempotent
from core.api.keys import operator_of, party_of
from core.api.records import RecordSerializer, RecordViewSet, read_fields, refusing_at
from core.models import Party
from core.text import Text
from metering.access import points_of
from metering.api.points import POINT, PointCodeFilter, within
from metering.imports.partner_readings import unknown_point
from metering.vocabulary import normalise_point_code

MAX_TERMS = 100
#: They tell of days that a supplier may not have supplied.
OPERATORS_FIELDS = ("billed_from", "energy_before", "provided_capacity")
CONTRACT = {
    "number": "V-4711",
    "customer": "4711",
    "metering_point": POINT["code"],
    "first_day": "2020-01-01",
    "terms": [{"first_day": "2020-01-01", "tariff": "non-load-metered"}],
}


class NumberInPath(PathConverter):
    """A number may hold a slash."""

    regex = ".+(?<!/terms)"


register_converter(NumberInPath, "contract_number")


class TermsSerializer(RecordSerializer):
    """Terms without a last day hold until the next begin. What new terms leave out carries on from the earlier."""

    class Meta:
        model = ContractTerms
        exclude = ("id", "contract")


class TermsChangeSerializer(TermsSerializer):
    class Meta(TermsSerializer.Meta):
        extra_kwargs = {"tariff": {"required": False}}  # noqa: RUF012


class ContractChangeSerializer(RecordSerializer):
    class Meta:
        model = Contract
        fields: tuple[str, ...] = ("first_day", "last_day", *OPERATORS_FIELDS)


class NewContractSerializer(ContractChangeSerializer):
    number = serializers.CharField(max_length=40, help_text=NUMBER_HELP)
    terms = serializers.ListField(child=TermsSerializer(), min_length=1, max_length=MAX_TERMS)

    class Meta(ContractChangeSerializer.Meta):
        fields: tuple[str, ...] = (
            "number",
            "customer",
            "metering_point",
            *ContractChangeSerializer.Meta.fields,
            "terms",
        )


class ContractSerializer(ContractChangeSerializer):
    """A supplier sees only its own terms, and the days are cut to them."""

    customer_name = serializers.CharField(source="customer.name")
    terms = TermsSerializer(source="shown_terms", many=True)

    class Meta(ContractChangeSerializer.Meta):
        fields = (*NewContractSerializer.Meta.fields, "customer_name")

    def to_representation(self, instance: Any) -> dict[str, Any]:
        party, terms = party_of(self.context["request"]), instance.terms.all()
        if party.role == Party.Role.OPERATOR:
            instance.shown_terms = terms
            return super().to_representation(instance)
        own = list(filter(None, (within(each, [instance.period]) for each in terms if each.supplier_id == party.pk)))
        contract = within(instance, [each.period for each in own])
        contract.shown_terms = own
        shown = super().to_representation(contract)
        return {name: value for name, value in shown.items() if name not in OPERATORS_FIELDS}


class ContractFilter(django_filters.FilterSet):
    metering_point = PointCodeFilter("metering_point__code")
    customer = django_filters.CharFilter("customer__code", help_text="The whole number, as answers give it.")


@extend_schema_view(list=extend_schema(summary="List contracts"), retrieve=extend_schema(summary="Read a contract"))
class ContractViewSet(RecordViewSet):
    """The contracts at the points that the key's organisation operates, or those that it supplies."""

    serializer_class = ContractSerializer
    filterset_class = ContractFilter
    lookup_field = "number"
    lookup_value_converter = "contract_number"

    def records_of(self, party: Party) -> QuerySet[Contract]:
        return contracts_of(party).select_related("customer", "metering_point").prefetch_related("terms__supplier")

    def stored_key(self, given: str) -> str:
        return stored_number(self.get_queryset(), "number", party_of(self.request), given)

    @extend_schema(
        summary="Enter a contract",
        request=NewContractSerializer,
        responses={201: ContractSerializer},
        examples=[OpenApiExample("A household's gas", CONTRACT, request_only=True)],
    )
    @idempotent
    def create(self, request: Request) -> Response:
        """For an operator, with one of its customers at one of its points."""
        operator, values = operator_of(request), NewContractSerializer.read(request.data)
        all_terms = values.pop("terms")
        values |= _own_references(values, operator)
        values["number"] = new_number(self.get_queryset(), "number", operator, values["number"])
        with transaction.atomic():
            with refusing_at():
                contract = start_contract(Contract(**read_fields(Contract, values)))
            for index, terms in enumerate(all_terms):
                _enter_terms(contract, terms, f"terms.{index}")
        return Response(self.shown(contract), status=201)

    @extend_schema(summary="Change or end a contract", request=ContractChangeSerializer)
    @idempotent
    def partial_update(self, request: Request, number: str) -> Response:
        """For its operator. A change to days that are invoiced flags their invoices for the billing staff."""
        contract = self.record_to_change()
        values = ContractChangeSerializer.read(request.data, partial=True)
        with refusing_at():
            change_contract(contract, read_fields(Contract, values))
        return Response(self.shown(contract))

    @extend_schema(summary="Enter or change terms", request=TermsChangeSerializer, responses=ContractSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def terms(self, request: Request, number: str) -> Response:
        """For the contract's operator. A new supplier is new terms with only `first_day` and `supplier`."""
        contract = self.record_to_change()
        _enter_terms(contract, TermsChangeSerializer.read(request.data))
        return Response(self.shown(contract))


def _enter_terms(contract: Contract, values: dict[str, Any], path: str = "") -> None:
    with refusing_at(path):
        change_terms(contract, values["first_day"], read_fields(ContractTerms, values))


def _own_references(values: dict[str, Any], operator: Party) -> dict[str, str]:
    customers, point = customers_of(operator), normalise_point_code(values["metering_point"])
    customer = stored_number(customers, "code", operator, values["customer"])
    if not customers.filter(code=customer).exists():
        raise invalid(Text("“{code}” is not among your customers.", code=customer), "customer")
    if not points_of(operator.pk).filter(code=point).exists():
        raise invalid(unknown_point(point), "metering_point")
    return {"customer": customer, "metering_point": point}
