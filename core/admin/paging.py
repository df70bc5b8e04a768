from functools import cached_property
from typing import Any

from django.core.paginator import Paginator


class BoundedPaginator(Paginator[Any]):
    """Counts and pages through the first rows only, so that a list of millions opens as fast as a short one."""

    MOST_COUNTED = 10_000

    @cached_property
    def count(self) -> int:
        return self.object_list.order_by().values("pk")[: self.MOST_COUNTED].count()  # type: ignore[attr-defined]
