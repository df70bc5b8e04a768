"""What every quote for a metering point can name: its days, equipment, one-off charges, prices and taxes."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from billing.models.events import MAX_INSTALMENTS
from billing.rating.charges import OneOff, charge_lines
from billing.rating.devices import Device
from billing.rating.pricing import Priced, add_taxes, rate_supply
from billing.rating.provision import AnySupply
from billing.rating.taxes import STANDARD_VAT, TaxStatus
from billing.rating.vocabulary import FreeReason
from core.api.fields import (
    LARGEST_NUMBER,
    ByCode,
    Code,
    Day,
    Intervals,
    Number,
    Option,
    Strict,
    invalid,
    many,
    period_of,
)
from core.clock import Commodity
from core.periods import ALWAYS, Period, Timeline
from core.refusals import InvalidInput
from core.series import Series
from core.text import Text
from tariffs.book import PriceList, TariffBook

MAX_DAYS = 1830
MAX_ITEMS = 100


class PeriodRequest(Strict):
    kind = Code()
    first_day = Day()
    last_day = Day()

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        data["period"] = period = period_of(data)
        if period.days > MAX_DAYS:
            raise invalid(Text("A quote covers at most {days} days.", days=MAX_DAYS), "last_day")
        return data

    def price(self, book: TariffBook) -> Priced:
        raise NotImplementedError


class EquipmentRequest(Strict):
    item = Code()
    quantity = serializers.IntegerField(min_value=1, max_value=1000, default=1)
    description = serializers.CharField(max_length=120, default="", allow_blank=True)
    first_day = Day(default=None)
    last_day = Day(default=None)
    value = Number(default=None)
    in_service_since = Day(default=None)
    provided_by_customer = serializers.BooleanField(default=False)
    exempt_from_recalibration = serializers.BooleanField(default=False)
    last_checked_on = Day(default=None)
    read_remotely = serializers.BooleanField(default=False)

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        period_of(data)
        return data


class ChargeRequest(Strict):
    item = Code()
    day = Day(default=None)
    quantity = Number(default=Decimal(1))
    description = serializers.CharField(max_length=120, default="", allow_blank=True)
    price = Number(lowest=-LARGEST_NUMBER, default=None)
    free_reason = Option(FreeReason, default=None)
    requested_time = serializers.TimeField(default=None)
    instalments = serializers.IntegerField(min_value=1, max_value=MAX_INSTALMENTS, default=1)


class SupplyRequest(PeriodRequest):
    commodity: Commodity

    area = Code()
    contract_first_day = Day(default=None)
    contract_last_day = Day(default=None)
    contracted_capacity = Number(default=None)
    provided_capacity = Number(default=None)
    system_operator = serializers.BooleanField(default=False)
    equipment = many(EquipmentRequest(), most=MAX_ITEMS)
    charges = many(ChargeRequest(), most=MAX_ITEMS)
    prices = ByCode(child=Number(), default=dict)
    municipality = Code(default=None)
    exempt_levies = many(Code())
    vat_treatment = Code(default=STANDARD_VAT)

    def supply(self, book: TariffBook) -> AnySupply:
        raise NotImplementedError

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        data = super().validate(data)
        data["contract"] = Period.of(data["contract_first_day"], data["contract_last_day"])
        if data["contract"] & data["period"] != data["period"]:
            raise invalid(Text("The days to be priced must lie within the contract."))
        for name in (name for name, field in self.fields.items() if isinstance(field, Intervals)):
            if (values := data.get(name)) is not None:
                data[name] = Series(self.commodity, data["period"], values)
                if len(values) != (needed := self.commodity.intervals_in(data["period"])):
                    reason = Text("These days have {needed} intervals, not {given}.", needed=needed, given=len(values))
                    raise invalid(reason, name)
        return data

    def price(self, book: TariffBook) -> Priced:
        data = self.validated_data
        supply, status = self.supply(book), self._tax_status(book)
        prices: PriceList = {
            book.item(code, self.commodity).code: Timeline([(ALWAYS, price)]) for code, price in data["prices"].items()
        }
        devices = [self._device(dict(device), book) for device in data["equipment"]]
        charges = [self._charge(dict(charge), book) for charge in data["charges"]]
        priced = add_taxes(
            rate_supply(supply, [devices], prices, book),
            commodity=self.commodity,
            one_offs=[line for charge in charges for line in charge_lines(charge, charges, prices, book)],
            status=status,
            book=book,
        )
        if status.municipality is None and (name := book.municipalities.get(supply.area.code)):
            notice = Text("Inside the municipality of {name} a levy is added. Give `municipality` for it.", name=name)
            return priced.with_notice(notice)
        return priced

    def _device(self, fields: dict[str, Any], book: TariffBook) -> Device:
        period = Period.of(fields.pop("first_day"), fields.pop("last_day"))
        return Device(item=book.item(fields.pop("item"), self.commodity), period=period, **fields)

    def _charge(self, fields: dict[str, Any], book: TariffBook) -> OneOff:
        day = fields.pop("day") or self.validated_data["first_day"]
        return OneOff(item=book.item(fields.pop("item"), self.commodity), day=day, **fields)

    def _tax_status(self, book: TariffBook) -> TaxStatus:
        data = self.validated_data
        for name, codes, known in (
            ("municipality", filter(None, [data["municipality"]]), book.municipalities),
            ("exempt_levies", data["exempt_levies"], book.levies),
            ("vat_treatment", [data["vat_treatment"]], book.vat_rates.entries),
        ):
            if any(code not in known for code in codes):
                raise InvalidInput(Text("{field}: use one of {codes}.", field=name, codes=[*known]))
        return TaxStatus(
            municipality=data["municipality"],
            exemptions={code: [ALWAYS] for code in data["exempt_levies"]},
            vat_treatments=[(ALWAYS, data["vat_treatment"])],
        )
