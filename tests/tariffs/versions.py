from datetime import date

from tariffs.models import CapacityBand, TariffVersion
from tariffs.publishing import copy_rows
from tests.factories import amend_version


def published_version_with(model):
    """The latest one that has rows in this table."""
    if model is CapacityBand:  # no shipped version has one yet
        band = {"tariff": "load-metered", "above": 10, "rate": 100, "legal_basis": "§ 5"}
        amend_version("electricity-2026", lambda draft: model.objects.create(version=draft, **band))
    return TariffVersion.objects.filter(status="published", pk__in=model.objects.values("version")).latest("first_day")


def draft_of(code, year=None):
    """A copy for another year, or one that supersedes the original."""
    original = TariffVersion.objects.get(code=code)
    draft = TariffVersion.objects.create(
        code="draft",
        name_de="Entwurf",
        ordinance=original.ordinance,
        first_day=date(year, 1, 1) if year else original.first_day,
        last_day=date(year, 12, 31) if year else original.last_day,
        supersedes=None if year else original,
    )
    copy_rows(original, draft)
    return draft
