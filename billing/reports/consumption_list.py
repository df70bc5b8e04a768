"""An invoice's gas by month and by day, which a customer without load metering may ask for (gas § 10(7))."""

from decimal import Decimal

from billing.models import BilledPeriod, Invoice
from billing.rating.vocabulary import Unit
from core.clock import Commodity
from core.grouping import grouped
from core.i18n import say
from core.money import ZERO, Exact, allocate
from core.periods import Period, Timeline
from core.tables.writing import Heading, Sheet
from core.text import Text
from metering.loading import profile_of
from metering.profiles import Profile
from tariffs.vocabulary import Component


def has_consumption_list(invoice: Invoice) -> bool:
    """Interval values are measured, and have an export of their own."""
    contract = invoice.contract
    if not (contract and invoice.is_issued and contract.metering_point.commodity == Commodity.GAS):
        return False
    terms = Timeline((row.period, row) for row in contract.terms.all()).on(invoice.last_day)
    return bool(terms and not terms.uses_intervals) and BilledPeriod.objects.filter(invoice=invoice).exists()


def consumption_sheets(invoice: Invoice) -> dict[str, Sheet]:
    assert invoice.contract
    profile = profile_of(invoice.contract.metering_point)
    daily = _daily_energy(invoice, profile)
    by_month = [
        [month.start, month.last_day, sum((kwh for day, kwh in daily.items() if day.start in month), ZERO)]
        for month in invoice.period.by_month()
    ]
    title = Text(
        "Calculated consumption of metering point {point}, for invoice {number}",
        point=invoice.printed.metering_point,
        number=invoice.number,
    )
    method = Text(
        "The invoiced kWh are divided by the load profile “{name}”. They were not measured by day or month.",
        name=profile.name,
    )
    head: Sheet = [[Heading(say(title))], [say(method)], []]
    total = sum(daily.values(), ZERO)
    return {
        say(Text("By month")): [
            *head,
            _headings(Text("From"), Text("To"), Text("kWh")),
            *by_month,
            [*_headings(Text("Sum")), "", total],
        ],
        say(Text("By day")): [
            *head,
            _headings(Text("Gas day"), Text("kWh")),
            *([day.start, kwh] for day, kwh in daily.items()),
            [*_headings(Text("Sum")), total],
        ],
    }


def _headings(*texts: Text) -> list[Heading]:
    return [Heading(say(text)) for text in texts]


def _daily_energy(invoice: Invoice, profile: Profile) -> dict[Period, Decimal]:
    """The days of each priced stretch add up to its lines."""
    daily = {Period.day_of(day): ZERO for day in invoice.period.each_day()}
    lines = invoice.lines.filter(component=Component.ENERGY, unit=Unit.KWH)
    for stretch, own in grouped(lines, lambda line: line.period).items():
        days = [Period.day_of(day) for day in stretch.each_day()]
        weights: list[Exact] = [profile.weight(day) for day in days]
        energy = sum((line.quantity for line in own), ZERO)
        daily.update(zip(days, allocate(energy, weights if any(weights) else [1] * len(days), 3), strict=True))
    return daily
