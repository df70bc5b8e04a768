"""Changes many figures of a draft at once."""

from collections.abc import Iterable
from typing import Any

from core.refusals import Refusal
from core.text import Text
from tariffs.desk.plausibility import DAILY_RATES, daily_rate
from tariffs.desk.tables import rows_of
from tariffs.models import GasBand, TariffVersion


def lock_draft(version: TariffVersion) -> None:
    """Keeps it from being published until the transaction ends."""
    if not TariffVersion.objects.select_for_update().get(pk=version.pk).is_draft:
        raise Refusal(Text("{version} is published and cannot change. Copy it to a draft.", version=version.name))


def derive_daily_rates(version: TariffVersion) -> int:
    """Works out the rates for daily billing, on the levels that have them. Returns how many changed."""
    lock_draft(version)
    bands = [band for band in rows_of(version, GasBand) if band.load_metered]
    levels = {band.level for band in bands if any(getattr(band, name) is not None for name in DAILY_RATES)}
    return sum(_derive(band, DAILY_RATES) for band in bands if band.level in levels)


def _derive(band: Any, names: Iterable[str]) -> int:
    derived = {name: rate for name in names if (rate := daily_rate(band, name)) not in (None, getattr(band, name))}
    if derived:
        vars(band).update(derived)
        band.save()
    return len(derived)
