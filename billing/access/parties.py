"""Which customers and contracts a partner may see and name."""

from django.db.models import Q, QuerySet

from billing.models import Booking, Contract, ContractTerms, Customer
from billing.models.contracts import BEGIN_IN_TIME
from core.models import Party


def in_own_range(operator: Party, number: str) -> str:
    """Numbers are unique across operators. With a range for each, none can take or probe another's."""
    prefix = f"{operator.code}:"
    return prefix + number.removeprefix(prefix)


def customers_of(party: Party) -> QuerySet[Customer]:
    """An operator's: those in its range of numbers, and those with a contract or booking in its network."""
    if party.role != Party.Role.OPERATOR:
        return Customer.objects.none()
    return Customer.objects.filter(
        Q(code__startswith=in_own_range(party, ""))
        | Q(pk__in=Contract.objects.filter(metering_point__operator=party.pk).values("customer"))
        | Q(pk__in=Booking.objects.filter(operator=party.pk).values("shipper"))
    )


def is_shared(customer: Customer, operator: Party) -> bool:
    """Whether another operator bills the customer too."""
    contracts = Contract.objects.filter(customer=customer).exclude(metering_point__operator=operator.pk)
    return contracts.exists() or Booking.objects.filter(shipper=customer).exclude(operator=operator.pk).exists()


def contracts_of(party: Party) -> QuerySet[Contract]:
    """Those at an operator's points, or those that a supplier supplies on some day."""
    if party.role == Party.Role.OPERATOR:
        return Contract.objects.filter(metering_point__operator=party.pk)
    return Contract.objects.filter(
        pk__in=ContractTerms.objects.filter(BEGIN_IN_TIME, supplier=party.pk).values("contract")
    )


def debtors_of(party: Party) -> QuerySet[Party]:
    """Whom it may name as shipper or payer: an operator its customers and the market's companies, others themselves."""
    if party.role != Party.Role.OPERATOR:
        return Party.objects.filter(pk=party.pk)
    return Party.objects.filter(~Q(role=Party.Role.CUSTOMER) | Q(pk__in=customers_of(party).values("pk")))
