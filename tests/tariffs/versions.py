from tariffs.models import TariffVersion


def published_version_with(model):
    """No version has rows in every table, since some are for gas and some for electricity."""
    return TariffVersion.objects.filter(status="published", pk__in=model.objects.values("version")).latest("first_day")
