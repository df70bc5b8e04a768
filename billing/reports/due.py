"""What waits for the billing clerk."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from billing.models import BilledItem, BilledPeriod, Contract, ContractTerms, Hold, Invoice, Run, StorageFacility
from billing.models.contracts import NEEDS_SERIES, USES_INTERVALS
from billing.models.dunning import ReminderItem
from billing.receivables.dunning import selecting
from billing.reports.monthly_deadlines import IS_MONTHLY, monthly_deadlines
from billing.sources.bookings.source import BookingSource
from core.constraints import overlapping
from core.periods import DAY, Period, add_months
from metering.models import Reading, SeriesMonth
from metering.vocabulary import Register

#: After the reading: gas § 16(1), electricity § 12(1).
TIME_TO_INVOICE, TIME_TO_INVOICE_SUPPLIER = timedelta(weeks=6), timedelta(weeks=3)
#: After the month, for a storage facility on two networks: gas § 4(3) in its text of 2021.
TIME_TO_INVOICE_STORAGE = timedelta(weeks=6)
DEADLINE_NOTICE = timedelta(days=10)


class Deadline(NamedTuple):
    day: date
    read_on: date
    contract_id: int


class StorageDeadline(NamedTuple):
    day: date
    month: Period
    facility: StorageFacility


def contracts_lacking_readings(today: date) -> QuerySet[Any]:
    """Without a series for last month, or without a reading for a year, or for last month if billed monthly."""
    month = Period.month_of(today.replace(day=1) - DAY)
    year_ago = add_months(today, -12)
    terms = ContractTerms.objects.filter(overlapping(month.start, month.last_day), contract=OuterRef("pk"))
    on_intervals, by_readings = terms.filter(USES_INTERVALS.query), terms.exclude(USES_INTERVALS.query)
    readings = Reading.objects.filter(meter__metering_point=OuterRef("metering_point"), is_current=True)
    series = SeriesMonth.objects.filter(metering_point=OuterRef("metering_point"), is_current=True)
    needing = {register: on_intervals.filter(rule.query) for register, rule in NEEDS_SERIES.items()}
    needing[Register.CONSUMPTION] = on_intervals.exclude(NEEDS_SERIES[Register.FEED_IN].query)
    lacking = [
        *(Exists(own) & ~Exists(series.filter(register=name, month=month.start)) for name, own in needing.items()),
        ~Exists(on_intervals) & Q(first_day__lte=year_ago) & ~Exists(readings.filter(day__gt=year_ago)),
        Exists(by_readings.filter(cycle=ContractTerms.Cycle.MONTHLY)) & ~Exists(readings.filter(day__gte=month.start)),
    ]
    return (
        Contract.objects.filter(overlapping(month.start, month.last_day))
        .exclude(billed_from__gte=month.end)
        .filter(Q(*lacking, _connector=Q.OR))
        .annotate(
            uses_intervals=Exists(on_intervals),
            latest_reading=Subquery(readings.order_by("-day").values("day")[:1]),
            latest_month=Subquery(series.order_by("-month").values("month")[:1]),
        )
        .select_related("customer", "metering_point")
    )


def deadlines_near(today: date) -> list[Deadline]:
    """Each contract's earliest one, the most urgent first."""
    paid_by_supplier = ContractTerms.objects.filter(
        overlapping(OuterRef("read_on"), OuterRef("read_on")),
        contract=OuterRef("contract_key"),
        payer=ContractTerms.Payer.SUPPLIER,
    )
    unissued = (_drafted(), _held(), _read_but_not_drafted())
    found = [
        Deadline(read_on + time, read_on, contract_id)
        for waiting in unissued
        for time, whose in ((TIME_TO_INVOICE, Q()), (TIME_TO_INVOICE_SUPPLIER, Exists(paid_by_supplier)))
        for read_on, contract_id in waiting.filter(whose, ~IS_MONTHLY, read_on__lte=today + DEADLINE_NOTICE - time)
        .order_by()
        .values_list("read_on", "contract_key")
    ]
    found += (Deadline(*each) for each in monthly_deadlines(unissued, today=today, up_to=today + DEADLINE_NOTICE))
    return sorted({each.contract_id: each for each in sorted(found, reverse=True)}.values())


def storage_deadlines_near(today: date) -> list[StorageDeadline]:
    """A month without cross-border use gets no invoice. So a month waits only as a draft, held, or not yet run."""
    latest = Period.month_of((today + DEADLINE_NOTICE - TIME_TO_INVOICE_STORAGE + DAY).replace(day=1) - DAY)
    has_run = Run.objects.filter(kind=Run.Kind.NETWORK_CHARGES, month__gte=latest.start).exists()
    claims = BilledItem.objects.filter(facility=OuterRef("pk"), revision=1)
    drafted = claims.filter(invoice__status=Invoice.Status.DRAFT, month__lte=latest.start)
    facilities = StorageFacility.objects.filter(
        transmission_operator__isnull=False, distribution_operator__isnull=False
    ).annotate(
        drafted=Subquery(drafted.order_by("month").values("month")[:1]),
        is_billed=Exists(claims.filter(month=latest.start)),
        is_held=Exists(Hold.objects.filter(source=BookingSource.code, party=OuterRef("storage_operator"))),
    )
    found = []
    for facility in facilities.select_related("storage_operator"):
        is_waiting = facility.period & latest and not facility.is_billed and (facility.is_held or not has_run)
        if facility.drafted or is_waiting:
            month = Period.month_of(facility.drafted or latest.start)
            found.append(StorageDeadline(month.last_day + TIME_TO_INVOICE_STORAGE, month, facility))
    return found


def _drafted() -> QuerySet[Any]:
    drafts = BilledPeriod.objects.filter(invoice__status=Invoice.Status.DRAFT)
    return drafts.annotate(read_on=F("last_day"), contract_key=F("contract"))


def _held() -> QuerySet[Any]:
    """The run has said what is due, so this needs no rule of its own."""
    billed = BilledPeriod.objects.filter(
        overlapping(OuterRef("due_since"), OuterRef("due_since")), contract=OuterRef("contract")
    )
    holds = Hold.objects.filter(~Exists(billed), contract__metering_point__operator__bills_here=True)
    return holds.annotate(read_on=F("due_since"), contract_key=F("contract"))


def _read_but_not_drafted() -> QuerySet[Any]:
    """A deadline starts with the reading, even before a run has seen it."""
    on_intervals = ContractTerms.objects.filter(
        USES_INTERVALS.query, overlapping(OuterRef("day"), OuterRef("day")), contract=OuterRef("contract_key")
    )
    contract = "meter__metering_point__contracts"
    claimed = BilledPeriod.objects.filter(
        contract=OuterRef("contract_key"), first_day__lte=OuterRef("day"), last_day__gte=OuterRef("day")
    )
    return Reading.objects.annotate(
        read_on=F("day"),
        contract_key=F(f"{contract}__id"),
        begins=Coalesce(f"{contract}__billed_from", f"{contract}__first_day"),
        ends=F(f"{contract}__last_day"),
    ).filter(
        ~Exists(claimed),
        ~Exists(on_intervals),
        Q(ends=None) | Q(ends__gte=F("day")),
        Q(occasion=Reading.Occasion.BILLING) | Q(occasion=Reading.Occasion.CLOSING, day=F("ends")),
        day__gte=F("begins"),
        is_current=True,
        meter__metering_point__operator__bills_here=True,
    )


def overdue_items(today: date) -> QuerySet[Any]:
    """Oldest first, each with the `stage` that it has reached and its `suspension`."""
    stages = ReminderItem.objects.filter(posting=OuterRef("pk"), lapsed_on=None).exclude(stage=None)
    stage = Subquery(stages.order_by("-stage").values("stage")[:1])
    items = selecting.overdue_items(today).select_related("payer").order_by("due_date", "pk")
    return items.annotate(stage=stage, suspension=selecting.suspension(today))
