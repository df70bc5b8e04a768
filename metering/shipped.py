"""Loads the load profiles that come with the product."""

from pathlib import Path

from django.db import transaction

from core.resources.shipped import load_shipped_file
from metering.models import LoadProfile
from metering.resources import LoadProfileResource, LoadProfileWeightResource

DATA = Path(__file__).parent / "data"


@transaction.atomic
def load_shipped_profiles() -> None:
    """Adds what is not there yet and changes nothing that is."""
    in_use = LoadProfile.objects.exists()
    load_shipped_file(LoadProfileResource, DATA / "load_profiles.csv", give_way=in_use)
    load_shipped_file(LoadProfileWeightResource, DATA / "load_profile_weights.csv", give_way=in_use)
