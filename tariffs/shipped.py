"""Loads the tariffs that come with the product."""

from datetime import datetime
from pathlib import Path

from django.db import transaction

from core.refusals import Refusal
from core.resources.shipped import load_shipped_file
from core.text import Text
from tariffs import resources
from tariffs.models import Ordinance, TariffVersion
from tariffs.publishing import publish_version

DATA = Path(__file__).parent / "data"

#: In the order in which they refer to each other.
REFERENCE_TABLES = {
    "market_areas.csv": resources.MarketAreaResource,
    "network_areas.csv": resources.NetworkAreaResource,
    "municipalities.csv": resources.MunicipalityResource,
    "network_points.csv": resources.NetworkPointResource,
    "operators.csv": resources.OperatorResource,
    "ordinances.csv": resources.OrdinanceResource,
    "vat_treatments.csv": resources.VatTreatmentResource,
    "vat_rates.csv": resources.VatRateResource,
    "levies.csv": resources.LevyResource,
    "levy_rates.csv": resources.LevyRateResource,
    "fee_items.csv": resources.FeeItemResource,
}
#: The files that a version's folder may hold.
VERSION_TABLES = {
    "gas_bands.csv": resources.GasBandResource,
    "calorific_values.csv": resources.CalorificValueResource,
    "provision_rates.csv": resources.ProvisionRateResource,
    "parameters.csv": resources.ParameterResource,
    "fees.csv": resources.FeeResource,
    "point_rates.csv": resources.PointRateResource,
    "product_factors.csv": resources.ProductFactorResource,
    "cross_border_rates.csv": resources.CrossBorderRateResource,
    "electricity_rates.csv": resources.ElectricityRateResource,
    "time_windows.csv": resources.TimeWindowResource,
    "window_rates.csv": resources.WindowRateResource,
    "capacity_bands.csv": resources.CapacityBandResource,
    "loss_rates.csv": resources.LossRateResource,
    "transmission_rates.csv": resources.TransmissionRateResource,
    "community_reductions.csv": resources.CommunityReductionResource,
    "gross_shares.csv": resources.GrossShareResource,
    "payments.csv": resources.OrdainedPaymentResource,
}
#: Codes of the versions that are shipped for staff to check and publish.
STAY_DRAFTS = frozenset({"electricity-2024", "electricity-2025"})


@transaction.atomic
def load_shipped_tariffs(*, now: datetime, folder: Path = DATA) -> list[Text]:
    """Adds what is not there yet and changes nothing that is. Returns a remark on each new version."""
    in_use = Ordinance.objects.exists()
    for name, resource in REFERENCE_TABLES.items():
        load_shipped_file(resource, folder / name, give_way=in_use)
    remarks = []
    for version in load_shipped_file(resources.TariffVersionResource, folder / "versions.csv", give_way=False):
        _load_rows(folder / version.code)
        remarks.append(_publish(version, now=now, give_way=in_use))
    return remarks


def _load_rows(folder: Path) -> None:
    for path in sorted(folder.glob("*.csv")):
        if path.name not in VERSION_TABLES:
            raise Refusal(Text("{file} is not one of a version's tables.", file=str(path)))
        load_shipped_file(VERSION_TABLES[path.name], path, give_way=False)


def _publish(version: TariffVersion, *, now: datetime, give_way: bool) -> Text:
    if version.code in STAY_DRAFTS:
        return Text("Loaded {version} as a draft.", version=version.name)
    try:
        publish_version(version, user=None, now=now)
    except Refusal as refusal:
        if not give_way:
            raise
        return Text("Loaded {version} as a draft: {why}", version=version.name, why=refusal.reason)
    return Text("Loaded and published {version}.", version=version.name)
