"""Builds the tariff book from the published versions."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from decimal import Decimal
from typing import TypeVar

from django.db.models import QuerySet

from core.clock import Commodity
from core.periods import Period, Timeline
from core.text import Name
from tariffs import models
from tariffs.book import Area, Band, Cell, Item, LevyKind, PriceList, Table, TariffBook, Vat
from tariffs.publishing import days_in_force
from tariffs.vocabulary import CalorificMethod, FeeCategory, FeePricing, LevyBase

Row = TypeVar("Row", bound=models.TariffRow)
T = TypeVar("T")
InForce = dict[models.TariffVersion, list[Period]]


def rows_in_force(rows: QuerySet[Row], in_force: InForce) -> Iterator[tuple[Row, Period]]:
    versions = {version.pk: version for version in in_force}
    for row in rows.filter(version__in=versions).order_by("pk"):
        row.version = versions[row.version_id]
        yield from ((row, days) for part in in_force[row.version] if (days := part & row.period))


def load_book() -> TariffBook:
    in_force = days_in_force()

    def table(rows: QuerySet[Row], entry: Callable[[Row], tuple[Hashable, T]]) -> Table[T]:
        entries = ((entry(row), days) for row, days in rows_in_force(rows, in_force))
        return Table((key, days, value) for (key, value), days in entries)

    return TariffBook(
        areas={
            area.code: Area(area.code, area.name, area.market_area.code, area.market_area.name)
            for area in models.NetworkArea.objects.select_related("market_area")
        },
        municipalities={place.code: place.name for place in models.Municipality.objects.all()},
        items={item.code: _item(item) for item in models.FeeItem.objects.select_related("vat_treatment")},
        levies={levy.code: _levy(levy) for levy in models.Levy.objects.select_related("municipality")},
        published_calorific_values={
            (market_area or "", district or "", month): value
            for market_area, district, month, value in models.PublishedCalorificValue.objects.values_list(
                "market_area__code", "district__code", "month", "value"
            )
        },
        calorific_methods=Table(
            (version.ordinance.commodity, days, CalorificMethod(version.calorific_method))
            for version, parts in in_force.items()
            for days in parts
        ),
        calorific_values=table(
            models.CalorificValue.objects.select_related("market_area"),
            lambda row: (row.market_area.code, Cell(row.value, row.legal_basis)),
        ),
        bands=table(
            models.GasBand.objects.select_related("area"),
            lambda row: ((row.area.code, row.level, row.load_metered), _band(row)),
        ),
        parameters=table(
            models.Parameter.objects.all(),
            lambda row: ((row.version.ordinance.commodity, row.name), Cell(row.value, row.legal_basis)),
        ),
        fees=table(
            models.Fee.objects.select_related("item"), lambda row: (row.item.code, Cell(row.amount, row.legal_basis))
        ),
        provision_rates=table(
            models.ProvisionRate.objects.select_related("area"),
            lambda row: (
                (row.version.ordinance.commodity, row.area and row.area.code, row.level, row.kind),
                Cell(row.rate, row.legal_basis),
            ),
        ),
        levy_rates=Table(
            (row.levy.code, row.period, Cell(row.rate, row.legal_basis))
            for row in models.LevyRate.objects.select_related("levy")
        ),
        vat_rates=Table(
            (row.treatment.code, row.period, _vat(row)) for row in models.VatRate.objects.select_related("treatment")
        ),
    )


def load_price_lists(operator_ids: Iterable[int]) -> dict[int, PriceList]:
    entries: dict[int, dict[str, list[tuple[Period, Decimal]]]] = {key: defaultdict(list) for key in operator_ids}
    for price in models.OperatorPrice.objects.filter(operator__in=entries).select_related("item").order_by():
        entries[price.operator_id][price.item.code].append((price.period, price.amount))
    return {key: {item: Timeline(prices) for item, prices in items.items()} for key, items in entries.items()}


def _band(row: models.GasBand) -> Band:
    return Band(
        code=row.band,
        upper_limit=row.upper_limit,
        energy_rate=row.energy_rate,
        daily_energy_rate=row.daily_energy_rate,
        flat_rate=row.flat_rate,
        capacity_rate=row.capacity_rate,
        daily_capacity_rate=row.daily_capacity_rate,
        legal_basis=row.legal_basis,
    )


def _item(row: models.FeeItem) -> Item:
    vat_treatment = row.vat_treatment.code if row.vat_treatment else None
    return Item(
        row.code, row.name, Commodity(row.commodity), FeeCategory(row.category), FeePricing(row.pricing), vat_treatment
    )


def _levy(row: models.Levy) -> LevyKind:
    municipality = row.municipality.code if row.municipality else None
    return LevyKind(row.code, row.name, row.commodity, LevyBase(row.base), municipality)


def _vat(row: models.VatRate) -> Vat:
    return Vat(row.treatment.code, row.percent, Name(row.treatment.wording_de, row.treatment.wording_en))
