"""Puts invoices, holds and quotes into forms that a test can compare at a glance."""

from collections import defaultdict
from decimal import Decimal

from billing.corrections.verifying import verify
from billing.models import Invoice, NumberSeries
from billing.models.invoices import STANDING
from billing.quotes.quoting import price_request
from tariffs.loading import load_book


def amounts(*invoices):
    sums = defaultdict(Decimal)
    for invoice in invoices:
        for line in invoice.lines.all():
            sums[line.component] += line.amount
    return {component: str(amount) for component, amount in sums.items()}


def quantity(component, *invoices):
    return sum(line.quantity for invoice in invoices for line in invoice.lines.filter(component=component))


def days(invoices):
    return [f"{invoice.first_day} {invoice.last_day}" for invoice in invoices]


def reasons(run):
    return [hold.text_en for hold in run.holds.filter(draft=None)]


def assert_equals_quote(invoice, **request):
    defaults = {"kind": "gas", "area": "vienna", "level": 3, "tariff": "non-load-metered"}
    period = {"first_day": str(invoice.first_day), "last_day": str(invoice.last_day)}
    quote = price_request(defaults | period | request, load_book())
    names = ("component", "quantity", "rate", "time_share", "amount")
    assert invoice.is_issued
    assert [[str(getattr(line, name)) for name in names] for line in invoice.lines.all()] == [
        [line[name] for name in names] for line in quote["lines"]
    ]
    assert [str(invoice.net), str(invoice.vat), str(invoice.gross)] == [quote["net"], quote["vat"], quote["gross"]]


def assert_equals_electricity_quote(invoice, **request):
    defaults = {"kind": "electricity", "level": 7, "contract_first_day": str(invoice.contract.first_day)}
    assert_equals_quote(invoice, **defaults | request)


def standing(**filters):
    return list(Invoice.objects.filter(STANDING, **filters).order_by("last_day", "pk"))


def findings():
    return [(each.check, each.number) for each in verify(Invoice.objects.all(), NumberSeries.objects.all())]
