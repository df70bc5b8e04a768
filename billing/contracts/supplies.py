"""Answers metering's questions about contracts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, Q, QuerySet

from billing.models import Contract, ContractTerms
from billing.models.contracts import BEGIN_IN_TIME
from core.constraints import overlapping
from core.db.bulk import id_list
from core.periods import Period, Timeline
from metering.supply import PointIds
from tariffs.vocabulary import Tariff

POINT = "contract__metering_point"
DAYS = ("first_day", "last_day", "contract__first_day", "contract__last_day")


class ContractSupplies:
    def points_supplied_by(self, supplier_id: int) -> PointIds:
        return ContractTerms.objects.filter(BEGIN_IN_TIME, supplier=supplier_id).values(POINT)

    def supplied_on(self, supplier_id: int, point_id: OuterRef, day: OuterRef) -> QuerySet[Any]:
        return ContractTerms.objects.filter(
            overlapping(day, day),
            Q(contract__last_day=None) | Q(contract__last_day__gte=day),
            contract__first_day__lte=day,
            contract__metering_point=point_id,
            supplier=supplier_id,
        )

    def supplied_days(self, supplier_id: int, point_ids: Iterable[int]) -> Iterator[tuple[int, Period]]:
        for point_id, *edges in _terms_at(point_ids).filter(supplier=supplier_id).values_list(POINT, *DAYS):
            if days := _in_force(*edges):
                yield point_id, days

    def contracted_capacities(self, point_ids: Iterable[int]) -> dict[int, Timeline[Decimal]]:
        rows = _terms_at(point_ids).filter(contracted_capacity__gt=0).values_list(POINT, "contracted_capacity", *DAYS)
        entries = defaultdict(list)
        for point_id, capacity, *edges in rows:
            entries[point_id].append((_in_force(*edges), capacity))
        return defaultdict(Timeline, {point_id: Timeline(own) for point_id, own in entries.items()})

    def injecting_points(self, point_ids: Iterable[int]) -> PointIds:
        return _terms_at(point_ids).filter(tariff=Tariff.INJECTION).values(POINT)

    def has_contract(self, point_id: int) -> bool:
        return Contract.objects.filter(metering_point=point_id).exists()


def _terms_at(point_ids: Iterable[int]) -> QuerySet[Any]:
    return ContractTerms.objects.filter(contract__metering_point__in=id_list(point_ids)).order_by()


def _in_force(*edges: Any) -> Period:
    """Terms hold only on the days that their contract has too."""
    return Period.of(*edges[:2]) & Period.of(*edges[2:])
