"""Turns stored load profiles into the form that rating takes."""

from django.db.models import QuerySet

from core.text import Text
from metering.models import LoadProfile, MeteringPoint
from metering.profiles import DailyProfile, EvenProfile, MonthlyProfile, Profile


def load_profiles(profiles: QuerySet[LoadProfile]) -> dict[int, Profile]:
    return {profile.pk: _profile(profile) for profile in profiles.prefetch_related("weights")}


def profile_of(point: MeteringPoint) -> Profile:
    """Even, if the point has none."""
    found = load_profiles(LoadProfile.objects.filter(pk=point.load_profile_id or 0))
    return found.get(point.load_profile_id or 0) or EvenProfile(Text("even"))


def _profile(profile: LoadProfile) -> Profile:
    weights = profile.weights.all()
    match profile.shape:
        case LoadProfile.Shape.MONTHLY:
            return MonthlyProfile(profile.name, [row.weight for row in weights if row.month])
        case LoadProfile.Shape.DAILY:
            return DailyProfile(profile.name, {row.day: row.weight for row in weights if row.day})
    return EvenProfile(profile.name)
