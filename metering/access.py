"""Which metering points a partner may read and deliver for, and on which days."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from core.models import Party
from core.periods import ALWAYS, Period
from metering.models import MeteringPoint, Reading

SUPPLIED_DAYS = (
    "contracts__first_day",
    "contracts__last_day",
    "contracts__terms__first_day",
    "contracts__terms__last_day",
)


def points_of(party_id: int) -> QuerySet[MeteringPoint]:
    """Those that it operates, or supplies at some time."""
    in_time = Q(contracts__last_day=None) | Q(contracts__last_day__gte=F("contracts__terms__first_day"))
    supplied = MeteringPoint.objects.filter(in_time, contracts__terms__supplier=party_id)
    return MeteringPoint.objects.filter(Q(operator=party_id) | Q(pk__in=supplied.values("pk")))


def days_by_point(party_id: int, points: Iterable[MeteringPoint]) -> dict[int, list[Period]]:
    days: dict[int, list[Period]] = defaultdict(list)
    others = []
    for point in points:
        if point.operator_id == party_id:
            days[point.pk].append(ALWAYS)
        else:
            others.append(point.pk)
    supplied = MeteringPoint.objects.filter(pk__in=others, contracts__terms__supplier=party_id)
    for point_id, *edges in supplied.order_by().values_list("pk", *SUPPLIED_DAYS):
        if period := Period.of(*edges[:2]) & Period.of(*edges[2:]):
            days[point_id].append(period)
    return days


def supplied_on(party_id: int, day: date | OuterRef) -> QuerySet[MeteringPoint]:
    return MeteringPoint.objects.filter(
        Q(contracts__last_day=None) | Q(contracts__last_day__gte=day),
        Q(contracts__terms__last_day=None) | Q(contracts__terms__last_day__gte=day),
        contracts__terms__supplier=party_id,
        contracts__first_day__lte=day,
        contracts__terms__first_day__lte=day,
    )


def readings_of(party: Party) -> QuerySet[Reading]:
    """The current readings of its own points, or for a supplier of the days that it supplies."""
    readings = Reading.objects.filter(is_current=True)
    if party.role == Party.Role.OPERATOR:
        return readings.filter(meter__metering_point__operator=party.pk)
    return readings.filter(Exists(supplied_on(party.pk, OuterRef("day")).filter(pk=OuterRef("meter__metering_point"))))


def joined(periods: Iterable[Period]) -> list[Period]:
    """In order, with neighbours merged."""
    return ALWAYS.without(ALWAYS.without(periods))
