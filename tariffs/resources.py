"""Imports and exports of tariffs and their reference data."""

from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError

from core.clock import Commodity
from core.i18n import say
from core.models.editing import differences
from core.refusals import Refusal
from core.resources import Column, Resource, Values
from core.resources.widgets import DayOfYearWidget, MonthWidget
from core.tables import InvalidFile
from core.text import Text
from tariffs import models, tax_guards
from tariffs.models.versions import SOURCE_FIELDS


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

    def validate(self, record: Any) -> None:
        super().validate(record)
        self.warnings += tax_guards.changed_scope(record)


class VatTreatmentResource(Resource):
    class Meta:
        model = models.VatTreatment


class OperatorResource(Resource):
    class Meta:
        model = models.Operator
        exclude = ("is_business", "logo", "ec_number")


class OperatorPriceResource(Resource):
    class Meta:
        model = models.OperatorPrice
        import_id_fields = ("operator", "item", "first_day")


class OperatorProrationResource(Resource):
    class Meta:
        model = models.OperatorProration
        import_id_fields = ("operator", "first_day")


class LevyRateResource(Resource):
    class Meta:
        model = models.LevyRate
        import_id_fields = ("levy", "base", "level", "tariff", "levy_class", "first_day")

    def validate(self, record: Any) -> None:
        super().validate(record)
        self.warnings += tax_guards.jumps_of(record)


class LevyExemptionResource(Resource):
    class Meta:
        model = models.LevyExemption
        import_id_fields = ("levy", "reason", "first_day")


class VatRateResource(Resource):
    class Meta:
        model = models.VatRate
        import_id_fields = ("treatment", "first_day")

    def validate(self, record: Any) -> None:
        super().validate(record)
        self.warnings += tax_guards.overwritten_vat(record)

    def before_import(self, dataset: Any, **options: Any) -> None:
        self.cover = tax_guards.vat_cover()

    def after_import(self, dataset: Any, result: Any, **options: Any) -> None:
        if not self.invalid_count and (reason := tax_guards.why_cover_is_lost(self.cover)):
            raise InvalidFile.because(reason)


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
    """The base for a version's tables. It reads a version's stored rows once, and not again for each row."""

    #: Set if only this commodity's versions have the table.
    COMMODITY: Commodity | None = None

    def __init__(self, *, replacing: models.TariffVersion | None = None, **options: Any) -> None:
        """With `replacing`, that version loses the rows that the file does not have."""
        super().__init__(**options)
        self.replacing = replacing
        self.removed: list[Any] = []

    def before_import(self, dataset: Any, **options: Any) -> None:
        """Removes first, so that a row whose days have changed does not clash with its old self."""
        if self.replacing is None:
            return
        kept: set[int] = set()
        for row in dataset.dict:
            with suppress(ValidationError):  # reported when the row's turn comes
                kept.update(stored.pk for stored in self.find_stored(self.read_row(row)))
        dropped = self.model.objects.filter(version=self.replacing).exclude(pk__in=kept)
        self.removed = list(self.filter_export(dropped))
        dropped.delete()
        self._tables.clear()

    def get_import_order(self) -> tuple[str, ...]:
        """The figures come before the columns that every table has."""
        closing = ("first_day", "last_day", *SOURCE_FIELDS)
        return (*(name for name in super().get_import_order() if name not in closing), *closing)

    def forget(self) -> None:
        super().forget()
        self._tables: dict[int, dict[Hashable, list[Any]]] = {}

    def find_stored(self, values: Values) -> list[Any]:
        key = self.key_of(values)
        exact = {name: value for name, value in key.items() if not isinstance(value, str)}
        fitting = [row for row in self._similar(self.model(**key)) if not differences(row, exact)]
        return [row for row in fitting if not differences(row, key)] or fitting

    def store(self, record: Any, values: Values) -> Any:
        if self.COMMODITY and record.version.ordinance.commodity != self.COMMODITY:
            reason = Text("Only a version for {kind} has this table.", kind=self.COMMODITY)
            raise ValidationError({"version": say(reason)})
        record.loaded_rows = similar = self._similar(record)
        super().store(record, values)
        record.loaded_rows = None
        similar[:] = [*(row for row in similar if row.pk != record.pk), record]
        return record

    def _similar(self, record: Any) -> list[Any]:
        """The version's rows with this key, whatever their days, case and `TELLS_APART`."""
        if record.version_id not in self._tables:
            table = self._tables[record.version_id] = defaultdict(list)
            for row in self.filter_export(self.get_queryset().filter(version=record.version).order_by("pk")):
                table[self._loose_key(row)].append(row)
        return self._tables[record.version_id][self._loose_key(record)]

    def _loose_key(self, row: Any) -> Hashable:
        parts = (row.serializable_value(name) for name in row.KEY if name not in self.TELLS_APART)
        return tuple(part.casefold() if isinstance(part, str) else part for part in parts)


class GasBandResource(TariffRowResource):
    COMMODITY = Commodity.GAS

    class Meta:
        model = models.GasBand
        import_id_fields = row_key(models.GasBand)


class CalorificValueResource(TariffRowResource):
    COMMODITY = Commodity.GAS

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
    COMMODITY = Commodity.ELECTRICITY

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
    COMMODITY = Commodity.ELECTRICITY

    class Meta:
        model = models.CapacityBand
        import_id_fields = row_key(models.CapacityBand)


class CommunityReductionResource(TariffRowResource):
    COMMODITY = Commodity.ELECTRICITY

    class Meta:
        model = models.CommunityReduction
        import_id_fields = row_key(models.CommunityReduction)


class ElectricityRateResource(TariffRowResource):
    COMMODITY = Commodity.ELECTRICITY

    class Meta:
        model = models.ElectricityRate
        import_id_fields = row_key(models.ElectricityRate)


class LossRateResource(TariffRowResource):
    COMMODITY = Commodity.ELECTRICITY

    class Meta:
        model = models.LossRate
        import_id_fields = row_key(models.LossRate)


class SystemSwitchResource(TariffRowResource):
    COMMODITY = Commodity.ELECTRICITY

    class Meta:
        model = models.SystemSwitch
        import_id_fields = row_key(models.SystemSwitch)


class TimeWindowResource(TariffRowResource):
    COMMODITY = Commodity.ELECTRICITY

    season_start = Column.of(models.TimeWindow, "season_start", widget=DayOfYearWidget)
    season_end = Column.of(models.TimeWindow, "season_end", widget=DayOfYearWidget)

    class Meta:
        model = models.TimeWindow
        import_id_fields = row_key(models.TimeWindow)
        import_order = ("name_de", "name_en")


class TransmissionRateResource(TariffRowResource):
    COMMODITY = Commodity.ELECTRICITY

    class Meta:
        model = models.TransmissionRate
        import_id_fields = row_key(models.TransmissionRate)


class WindowRateResource(TariffRowResource):
    COMMODITY = Commodity.ELECTRICITY

    class Meta:
        model = models.WindowRate
        import_id_fields = row_key(models.WindowRate)


class NetworkPointResource(Resource):
    class Meta:
        model = models.NetworkPoint


class CrossBorderRateResource(TariffRowResource):
    COMMODITY = Commodity.GAS

    class Meta:
        model = models.CrossBorderRate
        import_id_fields = row_key(models.CrossBorderRate)


class PointRateResource(TariffRowResource):
    COMMODITY = Commodity.GAS

    class Meta:
        model = models.PointRate
        import_id_fields = row_key(models.PointRate)


class UsageRateResource(TariffRowResource):
    COMMODITY = Commodity.GAS

    class Meta:
        model = models.UsageRate
        import_id_fields = row_key(models.UsageRate)


class ProjectMarkupResource(TariffRowResource):
    COMMODITY = Commodity.GAS

    class Meta:
        model = models.ProjectMarkup
        import_id_fields = row_key(models.ProjectMarkup)


class ProductFactorResource(TariffRowResource):
    COMMODITY = Commodity.GAS

    class Meta:
        model = models.ProductFactor
        import_id_fields = row_key(models.ProductFactor)
