"""Imports and exports of tariffs and their reference data."""

from typing import Any

from core.refusals import Refusal
from core.resources import Column, Resource, Values
from core.resources.widgets import MonthWidget
from core.text import Text
from tariffs import models


class MarketAreaResource(Resource):
    class Meta:
        model = models.MarketArea


class NetworkAreaResource(Resource):
    class Meta:
        model = models.NetworkArea


class MunicipalityResource(Resource):
    class Meta:
        model = models.Municipality


class CalorificDistrictResource(Resource):
    class Meta:
        model = models.CalorificDistrict


class OrdinanceResource(Resource):
    class Meta:
        model = models.Ordinance


class FeeItemResource(Resource):
    class Meta:
        model = models.FeeItem


class LevyResource(Resource):
    class Meta:
        model = models.Levy


class VatTreatmentResource(Resource):
    class Meta:
        model = models.VatTreatment


class OperatorResource(Resource):
    class Meta:
        model = models.Operator
        exclude = ("is_business",)


class OperatorPriceResource(Resource):
    class Meta:
        model = models.OperatorPrice
        import_id_fields = ("operator", "item", "first_day")


class LevyRateResource(Resource):
    class Meta:
        model = models.LevyRate
        import_id_fields = ("levy", "base", "level", "tariff", "levy_class", "first_day")


class VatRateResource(Resource):
    class Meta:
        model = models.VatRate
        import_id_fields = ("treatment", "first_day")


class PublishedCalorificValueResource(Resource):
    month = Column.of(models.PublishedCalorificValue, "month", widget=MonthWidget)

    class Meta:
        model = models.PublishedCalorificValue
        import_id_fields = ("month", "market_area", "district")


class TariffVersionResource(Resource):
    class Meta:
        model = models.TariffVersion

    def build(self, stored: Any, values: Values) -> Any:
        if stored and not stored.is_draft:
            raise Refusal(Text("{version} is published and cannot change. Copy it to a draft.", version=stored.name))
        return super().build(stored, values)


def row_key(model: type[models.TariffRow]) -> tuple[str, ...]:
    return ("version", *model.KEY, "first_day")


class TariffRowResource(Resource):
    """The base for a version's tables."""

    def get_import_order(self) -> tuple[str, ...]:
        """The figures come before the columns that every table has."""
        closing = ("first_day", "last_day", "legal_basis", "standing", "note")
        return (*(name for name in super().get_import_order() if name not in closing), *closing)


class GasBandResource(TariffRowResource):
    class Meta:
        model = models.GasBand
        import_id_fields = row_key(models.GasBand)


class CalorificValueResource(TariffRowResource):
    class Meta:
        model = models.CalorificValue
        import_id_fields = row_key(models.CalorificValue)


class ProvisionRateResource(TariffRowResource):
    class Meta:
        model = models.ProvisionRate
        import_id_fields = row_key(models.ProvisionRate)


class ParameterResource(TariffRowResource):
    class Meta:
        model = models.Parameter
        import_id_fields = row_key(models.Parameter)


class GrossShareResource(TariffRowResource):
    class Meta:
        model = models.GrossShare
        import_id_fields = row_key(models.GrossShare)


class FeeResource(TariffRowResource):
    class Meta:
        model = models.Fee
        import_id_fields = row_key(models.Fee)


class OrdainedPaymentResource(TariffRowResource):
    TELLS_APART = ("area",)

    class Meta:
        model = models.OrdainedPayment
        import_id_fields = row_key(models.OrdainedPayment)


class CapacityBandResource(TariffRowResource):
    class Meta:
        model = models.CapacityBand
        import_id_fields = row_key(models.CapacityBand)


class CommunityReductionResource(TariffRowResource):
    class Meta:
        model = models.CommunityReduction
        import_id_fields = row_key(models.CommunityReduction)


class ElectricityRateResource(TariffRowResource):
    class Meta:
        model = models.ElectricityRate
        import_id_fields = row_key(models.ElectricityRate)


class LossRateResource(TariffRowResource):
    class Meta:
        model = models.LossRate
        import_id_fields = row_key(models.LossRate)


class TimeWindowResource(TariffRowResource):
    class Meta:
        model = models.TimeWindow
        import_id_fields = row_key(models.TimeWindow)


class TransmissionRateResource(TariffRowResource):
    class Meta:
        model = models.TransmissionRate
        import_id_fields = row_key(models.TransmissionRate)


class WindowRateResource(TariffRowResource):
    class Meta:
        model = models.WindowRate
        import_id_fields = row_key(models.WindowRate)


class NetworkPointResource(Resource):
    class Meta:
        model = models.NetworkPoint


class CrossBorderRateResource(TariffRowResource):
    class Meta:
        model = models.CrossBorderRate
        import_id_fields = row_key(models.CrossBorderRate)


class PointRateResource(TariffRowResource):
    class Meta:
        model = models.PointRate
        import_id_fields = row_key(models.PointRate)


class ProductFactorResource(TariffRowResource):
    class Meta:
        model = models.ProductFactor
        import_id_fields = row_key(models.ProductFactor)
