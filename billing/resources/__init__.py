"""Imports and exports of records."""

from billing.resources.contracts import ContractResource, ContractTermsResource
from billing.resources.events import (
    BalancingDayResource,
    ChargeResource,
    CurtailmentResource,
    TaxExceptionResource,
    ZoneOfftakeResource,
)
from billing.resources.mandates import MandateResource
from billing.resources.open_items import OpenItemResource
from billing.resources.parties import CustomerResource, SupplierResource
from billing.resources.payments import PaymentResource

__all__ = [
    "BalancingDayResource",
    "ChargeResource",
    "ContractResource",
    "ContractTermsResource",
    "CurtailmentResource",
    "CustomerResource",
    "MandateResource",
    "OpenItemResource",
    "PaymentResource",
    "SupplierResource",
    "TaxExceptionResource",
    "ZoneOfftakeResource",
]
