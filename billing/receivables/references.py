"""Finds the invoices that a payment's reference names, however the bank has spaced it."""

import re
from collections.abc import Iterator

from django.db.models import Q

from billing.models import CollectiveStatement, Invoice, NumberSeries, Reminder
from billing.models.invoices import CONTENT
from billing.models.numbers import FIELD

GAP = r"[\s/._-]*"
MOST_NUMBERS = 50


def invoices_named(reference: str, operator_id: int | None) -> list[Invoice]:
    """Oldest first. Nothing if they are not all between the same two parties, since that would be a guess."""
    named = Q(pk__in=[])
    for series in NumberSeries.objects.filter(Q(issuer=operator_id) if operator_id else Q()):
        if numbers := _numbers(_expression(series), reference):
            named |= Q(issuer=series.issuer_id, number_year=series.year, sequence__in=numbers)
    for statement in CollectiveStatement.objects.filter(pk__in=_quoted(CollectiveStatement.PREFIX, reference)):
        named |= Q(pk__in=statement.invoices.values("pk"))
    if reminders := _quoted(Reminder.PREFIX, reference):
        named |= Q(pk__in=Invoice.objects.filter(reminders__in=reminders).values("pk"))
    own = Invoice.objects.filter(named, Q(issuer=operator_id) if operator_id else Q())
    invoices = list(own.defer(*CONTENT).order_by("due_date", "pk"))
    return invoices if len({(each.issuer_id, each.recipient_id) for each in invoices}) == 1 else []


def _quoted(prefix: str, reference: str) -> list[int]:
    return _numbers(rf"{prefix}{GAP}(\d{{6,12}})", reference)


def _numbers(expression: str, reference: str) -> list[int]:
    found = re.findall(rf"(?<![A-Z0-9]){expression}(?![A-Z0-9])", reference, re.IGNORECASE | re.ASCII)
    return [int(digits) for digits in found[:MOST_NUMBERS]]


def _expression(series: NumberSeries) -> str:
    return GAP.join(_pieces(series))


def _pieces(series: NumberSeries) -> Iterator[str]:
    for piece in re.findall(r"\{.*?\}|[A-Za-z0-9]+", series.pattern):
        if not (field := FIELD.fullmatch(piece)):
            yield piece
        elif field[1].startswith("number"):
            yield rf"(\d{{{field[2] or 1},10}})"
        else:
            yield str(series.year)[-len(field[1]) :]
