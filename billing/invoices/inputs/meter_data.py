"""Readings and interval values are never changed, but replaced. Metering announces that by the batch."""

from collections.abc import Sequence
from typing import Any

from django.db.models import F
from django.dispatch import receiver

from billing.invoices.flags import Cause, raise_flags
from billing.invoices.inputs.watching import during
from billing.models import BilledPeriod, Invoice
from core.clock import Commodity
from core.grouping import grouped
from core.periods import Period
from core.text import Text
from metering.models import Reading
from metering.signals import Replacement, data_replaced


@receiver(data_replaced)
def flag_replaced_data(sender: type, replacements: Sequence[Replacement], **_: Any) -> None:
    by_point = grouped(replacements, lambda each: each.point_id)
    billed = BilledPeriod.objects.filter(
        during(_whole_months(Period.around(each.days for each in replacements))),
        contract__metering_point__in=by_point,
        invoice__status=Invoice.Status.ISSUED,
    ).annotate(point_id=F("contract__metering_point"), commodity=F("contract__metering_point__commodity"))
    raise_flags(
        (row.invoice_id, *_why(changed, each.was_estimated, row.commodity))
        for row in billed
        if row.outer_reading_ids or sender is not Reading  # a period billed from intervals reads no register
        for each in by_point[row.point_id]
        if (changed := each.days & _days_read(row))
    )


def _days_read(billed: BilledPeriod) -> Period:
    """The whole month's peak prices each invoice that has a part of the month."""
    return billed.period if billed.capacity is None else _whole_months(billed.period)


def _whole_months(days: Period) -> Period:
    return Period(days.start.replace(day=1), Period.month_of(days.last_day).end)


def _why(days: Period, was_estimated: bool, commodity: str) -> tuple[Cause, Text]:
    if not was_estimated:
        return Cause.METER_DATA, Text("The meter data of {days} has changed since this was issued.", days=days)
    text = Text("It rests on an estimate for {days}, and a true value has come since.", days=days)
    if commodity == Commodity.GAS:
        text = Text("{what} If they differ, it must be corrected free of charge (GSNE-VO 2013 § 16(2)).", what=text)
    return Cause.ESTIMATE, text
