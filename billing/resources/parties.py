"""Imports and exports of customers and suppliers."""

from billing.models import (
    Customer,
    Supplier,
)
from core.resources import Resource


class CustomerResource(Resource):
    class Meta:
        model = Customer
        exclude = ("ec_number",)


class SupplierResource(Resource):
    class Meta:
        model = Supplier
        exclude = ("is_business",)
