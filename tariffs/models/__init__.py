from tariffs.models.areas import CalorificDistrict, MarketArea, Municipality, NetworkArea, PublishedCalorificValue
from tariffs.models.electricity import (
    CapacityBand,
    CommunityReduction,
    ElectricityRate,
    LossRate,
    TimeWindow,
    TransmissionRate,
    WindowRate,
)
from tariffs.models.fees import Fee, FeeItem, OperatorPrice
from tariffs.models.operators import Operator
from tariffs.models.points import CrossBorderRate, NetworkPoint, PointRate, ProductFactor
from tariffs.models.rates import CalorificValue, GasBand, GrossShare, OrdainedPayment, Parameter, ProvisionRate
from tariffs.models.taxes import Levy, LevyRate, VatRate, VatTreatment
from tariffs.models.versions import Ordinance, TariffRow, TariffVersion

__all__ = [
    "CalorificDistrict",
    "CalorificValue",
    "CapacityBand",
    "CommunityReduction",
    "CrossBorderRate",
    "ElectricityRate",
    "Fee",
    "FeeItem",
    "GasBand",
    "GrossShare",
    "Levy",
    "LevyRate",
    "LossRate",
    "MarketArea",
    "Municipality",
    "NetworkArea",
    "NetworkPoint",
    "Operator",
    "OperatorPrice",
    "OrdainedPayment",
    "Ordinance",
    "Parameter",
    "PointRate",
    "ProductFactor",
    "ProvisionRate",
    "PublishedCalorificValue",
    "TariffRow",
    "TariffVersion",
    "TimeWindow",
    "TransmissionRate",
    "VatRate",
    "VatTreatment",
    "WindowRate",
]
