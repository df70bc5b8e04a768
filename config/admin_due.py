"""What waits for the billing clerk."""

from datetime import date, timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce

from billing.models import BilledPeriod, Contract, ContractTerms, Invoice
from billing.payments import reminders
from core.constraints import overlapping
from core.periods import DAY, Period, add_months
from metering.models import Reading, SeriesMonth
from tariffs.vocabulary import Tariff

#: After the reading: gas § 16(1), electricity § 12(1).
TIME_TO_INVOICE, TIME_TO_INVOICE_SUPPLIER = timedelta(weeks=6), timedelta(weeks=3)
DEADLINE_NOTICE = timedelta(days=10)
LOAD_METERED = [tariff for tariff in Tariff if tariff.is_load_metered]


def contracts_lacking_readings(today: date) -> QuerySet[Any]:
    """Without interval data for last month, or without a reading for a year, or for last month if billed monthly."""
    month = Period.month_of(today.replace(day=1) - DAY)
    year_ago = add_months(today, -12)
    terms = ContractTerms.objects.filter(overlapping(month.start, month.last_day), contract=OuterRef("pk"))
    uses_intervals = Exists(terms.filter(Q(tariff__in=LOAD_METERED) | Q(billed_from_intervals=True)))
    is_monthly = Exists(terms.filter(cycle=ContractTerms.Cycle.MONTHLY))
    readings = Reading.objects.filter(meter__metering_point=OuterRef("metering_point"), is_current=True)
    series = SeriesMonth.objects.filter(metering_point=OuterRef("metering_point"), is_current=True)
    unread = (Q(first_day__lte=year_ago) & ~Exists(readings.filter(day__gt=year_ago))) | (
        is_monthly & ~Exists(readings.filter(day__gte=month.start))
    )
    return (
        Contract.objects.filter(overlapping(month.start, month.last_day))
        .exclude(billed_from__gte=month.end)
        .filter((uses_intervals & ~Exists(series.filter(month=month.start))) | (~uses_intervals & unread))
        .annotate(
            uses_intervals=uses_intervals,
            latest_reading=Subquery(readings.order_by("-day").values("day")[:1]),
            latest_month=Subquery(series.order_by("-month").values("month")[:1]),
        )
        .select_related("customer", "metering_point")
    )


def contracts_near_deadline(today: date) -> QuerySet[Any]:
    """With `read_on`, the earliest reading day that has no issued invoice: a draft's last day, or a reading's day."""
    drafts = BilledPeriod.objects.filter(contract=OuterRef("pk"), invoice__status=Invoice.Status.DRAFT)
    claimed = BilledPeriod.objects.filter(
        contract=OuterRef(OuterRef("pk")), first_day__lte=OuterRef("day"), last_day__gte=OuterRef("day")
    )
    undrafted = Reading.objects.filter(
        ~Exists(claimed),
        meter__metering_point=OuterRef("metering_point"),
        is_current=True,
        occasion__in=[Reading.Occasion.BILLING, Reading.Occasion.CLOSING],
        day__gte=Coalesce(OuterRef("billed_from"), OuterRef("first_day")),
        day__lte=Coalesce(OuterRef("last_day"), Value(today)),
    ).filter(Q(occasion=Reading.Occasion.BILLING) | Q(day=OuterRef("last_day")))
    paid_by_supplier = ContractTerms.objects.filter(
        overlapping(OuterRef("read_on"), OuterRef("read_on")),
        contract=OuterRef("pk"),
        payer=ContractTerms.Payer.SUPPLIER,
    )
    soon = today + DEADLINE_NOTICE
    return (
        Contract.objects.filter(metering_point__operator__bills_here=True)
        .annotate(
            read_on=Coalesce(
                Subquery(drafts.order_by("last_day").values("last_day")[:1]),
                Subquery(undrafted.order_by("day").values("day")[:1]),
            )
        )
        .annotate(paid_by_supplier=Exists(paid_by_supplier))
        .filter(
            Q(read_on__lte=soon - TIME_TO_INVOICE)
            | Q(read_on__lte=soon - TIME_TO_INVOICE_SUPPLIER, paid_by_supplier=True)
        )
        .select_related("customer")
        .order_by("read_on", "number")
    )


def deadline_of(contract: Any) -> date:
    return contract.read_on + (TIME_TO_INVOICE_SUPPLIER if contract.paid_by_supplier else TIME_TO_INVOICE)


def overdue_invoices(today: date) -> QuerySet[Invoice]:
    return (
        reminders.overdue_invoices(today).select_related("recipient").defer("printed_data").order_by("due_date", "pk")
    )
