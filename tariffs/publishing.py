"""Copies and publishes tariff versions, and says which one holds on which days."""

from collections import defaultdict
from datetime import datetime
from itertools import combinations, permutations

from django.apps import apps
from django.db import transaction
from django.db.models import Q

from core.models import User
from core.periods import Period
from core.refusals import Refusal
from core.text import Text
from tariffs.models import GasBand, Ordinance, TariffRow, TariffVersion, TimeWindow, WindowRate
from tariffs.signals import version_published


def row_models() -> list[type[TariffRow]]:
    return [model for model in apps.get_app_config("tariffs").get_models() if issubclass(model, TariffRow)]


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


@transaction.atomic
def publish_version(version: TariffVersion, *, user: User | None, now: datetime) -> None:
    """Freezes a draft and lets it price its days."""
    list(Ordinance.objects.select_for_update())  # one publication at a time, so that two cannot miss each other
    version.refresh_from_db()
    if not version.is_draft:
        raise Refusal(Text("{version} is already published.", version=version.name))
    if not any(model._default_manager.filter(version=version).exists() for model in row_models()):
        raise Refusal(Text("{version} has no rates yet. Enter or import them first.", version=version.name))
    _require_rows_inside(version)
    _require_rising_bands(version)
    _require_distinct_windows(version)
    _require_supersession(version)
    version.status, version.published_at, version.published_by = TariffVersion.Status.PUBLISHED, now, user
    version.save()
    replaced = [other.pk for other, days in days_in_force().items() if not days]
    TariffVersion.objects.filter(pk__in=replaced).update(status=TariffVersion.Status.SUPERSEDED)
    version_published.send(TariffVersion, version=version, user=user)


@transaction.atomic
def copy_rows(original: TariffVersion, draft: TariffVersion) -> None:
    """Fills a draft with another version's rows.

    For the same days the rows keep their own dates. For other days, those that held at the original's end are taken.
    """
    same_days = bool(original.period & draft.period)
    for model in row_models():
        copies = []
        for row in model._default_manager.filter(version=original).select_related("version").order_by("pk"):
            if not (row.period & draft.period if same_days else original.last_day in row.period):
                continue
            row.pk, row.version = None, draft
            row.first_day, row.last_day = (
                day if same_days and day and day in draft.period else None for day in (row.first_day, row.last_day)
            )
            copies.append(row)
        model._default_manager.bulk_create(copies)


def _require_rows_inside(version: TariffVersion) -> None:
    for model in row_models():
        for row in model._default_manager.filter(version=version).select_related("version"):
            if not row.period:
                raise Refusal(Text("“{row}” is dated outside the version. Correct or delete it.", row=str(row)))


def _require_rising_bands(version: TariffVersion) -> None:
    tables = defaultdict(list)
    for band in GasBand.objects.filter(version=version).select_related("area", "version"):
        tables[band.area_id, band.level, band.load_metered].append(band)
    for bands in tables.values():
        for day in {band.period.start for band in bands}:
            limits = [band.upper_limit for band in bands if day in band.period]
            if len(set(limits)) < len(limits) or None not in limits:
                reason = Text(
                    "The table of “{band}” needs a different upper limit for each band, and none for the last.",
                    band=str(bands[0]),
                )
                raise Refusal(reason)


def _require_distinct_windows(version: TariffVersion) -> None:
    """A quarter hour must have one price, so windows may overlap only if no tariff has a rate for both."""
    windows = list(TimeWindow.objects.filter(version=version).select_related("version"))
    clashing = {
        (one.code, other.code)
        for one, other in permutations(windows, 2)
        if one.period & other.period and one.window.overlaps(other.window)
    }
    rates = list(WindowRate.objects.filter(version=version).select_related("area", "version"))
    for rate in rates:
        if any(rate.period.without(each.period for each in windows if each.code == rate.window)):
            raise Refusal(Text("“{rate}” names a time window that the version lacks on some days.", rate=str(rate)))
    for one, other in combinations(rates, 2) if clashing else ():
        places = ((one.area_id, other.area_id), (one.level, other.level), (one.tariff, other.tariff))
        meet = all(None in pair or pair[0] == pair[1] for pair in places) and one.period & other.period
        if meet and (one.window, other.window) in clashing:
            raise Refusal(
                Text("“{one}” and “{other}” price the same hours. Change one.", one=str(one), other=str(other))
            )


def _require_supersession(version: TariffVersion) -> None:
    rivals = [
        other
        for other, days in days_in_force().items()
        if other.ordinance.commodity == version.ordinance.commodity and any(part & version.period for part in days)
    ]
    if rivals and version.supersedes not in rivals:
        reason = Text(
            "{other} already covers some of these days. Change the days, or enter it under “supersedes”.",
            other=rivals[0].name,
        )
        raise Refusal(reason)
