"""Which metering points a partner may read and deliver for, and on which days."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import Q, QuerySet

from core.periods import ALWAYS, Period
from metering.models import MeteringPoint

SUPPLIED_DAYS = (
    "contracts__first_day",
    "contracts__last_day",
    "contracts__terms__first_day",
    "contracts__terms__last_day",
)


def points_of(party_id: int) -> QuerySet[MeteringPoint]:
    """Those that it operates, or supplies at some time."""
    supplied = MeteringPoint.objects.filter(contracts__terms__supplier=party_id)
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
        days[point_id].append(Period.of(*edges[:2]) & Period.of(*edges[2:]))
    return days
