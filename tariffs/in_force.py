"""Which tariff version holds on which days."""

from collections import defaultdict
from datetime import datetime

from django.db.models import Q

from core.periods import Period
from tariffs.models import TariffVersion


def days_in_force(as_of: datetime | None = None) -> dict[TariffVersion, list[Period]]:
    """Each published version with the days that no version published later has taken from it."""
    then = Q(published_at__lte=as_of) if as_of else Q(status=TariffVersion.Status.PUBLISHED)
    published = TariffVersion.objects.filter(then).select_related("ordinance")
    taken: dict[str, list[Period]] = defaultdict(list)
    days = {}
    for version in published.order_by("-published_at", "-pk"):
        days[version] = version.period.without(taken[version.ordinance.commodity])
        taken[version.ordinance.commodity].append(version.period)
    return days


def days_in_force_with(version: TariffVersion) -> dict[TariffVersion, list[Period]]:
    """For the version's commodity. A draft is taken as if it were published."""
    commodity, taken = version.ordinance.commodity, [version.period] if version.is_draft else []
    days = {
        other: [rest for part in parts for rest in part.without(taken)]
        for other, parts in days_in_force().items()
        if other.ordinance.commodity == commodity
    }
    return days | {version: taken} if taken else days
