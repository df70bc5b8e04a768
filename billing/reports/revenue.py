"""What an operator has invoiced in a year, by month and component."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from billing.models import Invoice, InvoiceLine
from core.caching import recall, remember
from core.money import to_cents
from tariffs.models import Operator
from tariffs.vocabulary import Component

#: Levies are passed on, and part payments are set off against a later invoice.
NOT_REVENUE = (Component.LEVY, Component.PART_PAYMENT)
CACHE_SECONDS = 3600


def invoiced_by_component(operator: Operator, year: int) -> dict[Component, list[Decimal]]:
    """Twelve net amounts for each. The sums are kept until the operator issues its next invoice."""
    issued = Invoice.objects.filter(issuer=operator, status=Invoice.Status.ISSUED)
    numbered = issued.filter(number_year__isnull=False).order_by("-number_year", "-sequence")
    key = f"revenue-{operator.pk}-{year}-{numbered.values_list('uuid', flat=True).first()}"
    if (sums := recall(key)) is None:
        lines = InvoiceLine.objects.filter(invoice__in=issued.filter(last_day__year=year))
        sums = list(lines.order_by().values_list("component", "invoice__last_day").annotate(Sum("amount")))
        remember(key, sums, CACHE_SECONDS)
    return _by_month(sums)


def _by_month(sums: list[tuple[str, date, Decimal]]) -> dict[Component, list[Decimal]]:
    amounts: dict[str, list[Decimal]] = defaultdict(lambda: [Decimal("0.00")] * 12)
    for component, day, amount in sums:
        amounts[component][day.month - 1] += to_cents(amount)
    return {component: amounts[component] for component in Component if component in amounts}
