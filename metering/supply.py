"""What metering asks about contracts. It lies below billing, which provides the answers when it starts."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, Protocol

from django.db.models import OuterRef, QuerySet

from core.periods import Period, Timeline

#: A query for ids of metering points, to use inside another.
PointIds = QuerySet[Any, Any]


class Supplies(Protocol):
    def points_supplied_by(self, supplier_id: int) -> PointIds:
        """The points that the supplier supplies on some day."""

    def supplied_on(self, supplier_id: int, point_id: OuterRef, day: OuterRef) -> QuerySet[Any]:
        """A subquery that has a row if the supplier supplies the point on the day."""

    def supplied_days(self, supplier_id: int, point_ids: Iterable[int]) -> Iterable[tuple[int, Period]]:
        """Each point with each stretch of days on which the supplier supplies it."""

    def contracted_capacities(self, point_ids: Iterable[int]) -> Mapping[int, Timeline[Decimal]]:
        """A timeline for every one of the points, even if it is empty."""

    def injecting_points(self, point_ids: Iterable[int]) -> PointIds:
        """Those of the points that have a contract for injection."""

    def has_contract(self, point_id: int) -> bool: ...


_provided: list[Supplies] = []


def provide_supplies(provider: Supplies) -> None:
    _provided[:] = [provider]


def supplies() -> Supplies:
    return _provided[0]
