from tariffs.models import CapacityBand, TariffVersion
from tests.factories import amend_version


def published_version_with(model):
    """The latest one that has rows in this table."""
    if model is CapacityBand:  # no shipped version has one yet
        band = {"tariff": "load-metered", "above": 10, "rate": 100, "legal_basis": "§ 5"}
        amend_version("electricity-2026", lambda draft: model.objects.create(version=draft, **band))
    return TariffVersion.objects.filter(status="published", pk__in=model.objects.values("version")).latest("first_day")
