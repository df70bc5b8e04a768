from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.clock import Commodity
from core.i18n import say
from core.models.base import Dated, choice_field, decimal_field, optional_day_field, optional_decimal_field
from core.text import Text
from metering.models.points import MeteringPoint
from metering.quantities import MeterUnit, derive_state_factor
from tariffs.models import FeeItem
from tariffs.vocabulary import FeeCategory, FeePricing, MeterRegister

CONVERSION_FIELDS = ("state_factor", "gas_temperature", "air_pressure", "gauge_pressure")


class Device(Dated):
    """What the monthly metering charge needs to know about a meter or a piece of equipment."""

    device_value = optional_decimal_field(
        _("value (EUR)"), 2, help_text=_("Needed for unlisted devices and for old unchecked meters.")
    )
    in_service_since = optional_day_field(_("in service since"), help_text=_("Only if before the first day here."))
    provided_by_customer = models.BooleanField(_("provided by the customer"), default=False)

    class Meta(Dated.Meta):
        abstract = True

    @property
    def commodity(self) -> Commodity | None:
        """None while the device is at no point."""
        raise NotImplementedError

    def clean(self) -> None:
        item = getattr(self, "item", None)
        if item and self.commodity not in (None, item.commodity):
            raise ValidationError({"item": say(Text("This does not exist for {kind}.", kind=self.commodity))})
        if self.provided_by_customer and self.commodity is Commodity.ELECTRICITY:
            advice = _(
                "For electricity the metering charge is reduced instead. Leave this off, and add the matching"
                " “Provided by the customer” item to the meter's equipment."
            )
            raise ValidationError({"provided_by_customer": advice})
        if item and not item.is_monthly:
            raise ValidationError({"item": _("This is a one-off service. Enter it as a charge on the contract.")})
        if item and item.pricing == FeePricing.SHARE_OF_VALUE and self.device_value is None:
            raise ValidationError({"device_value": _("An unlisted device is priced by its value. Enter it.")})


class Meter(Device):
    """A meter for the days that it sits at a point. Several at once are added up."""

    metering_point = models.ForeignKey(
        MeteringPoint, models.PROTECT, related_name="meters", verbose_name=_("metering point")
    )
    serial = models.CharField(_("meter number"), max_length=40)
    item = models.ForeignKey(
        FeeItem,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("meter type"),
        help_text=_("Decides the metering charge. Empty if none is billed."),
    )
    unit = choice_field(_("register unit"), MeterUnit, default=MeterUnit.OPERATING_VOLUME)
    is_dual_rate = models.BooleanField(_("has peak and off-peak registers"), default=False)
    multiplier = decimal_field(
        _("multiplier"),
        4,
        default=Decimal(1),
        help_text=_("Of a transformer: the register's advance is multiplied by it."),
    )
    digits = models.PositiveSmallIntegerField(
        _("digits before the comma"),
        null=True,
        blank=True,
        validators=[MinValueValidator(3), MaxValueValidator(12)],
        help_text=_("Lets the register roll over. Without it, a falling reading is refused."),
    )
    state_factor = optional_decimal_field(
        _("state factor"), 4, help_text=_("Leave empty to derive it from temperature and pressures.")
    )
    gas_temperature = optional_decimal_field(_("gas temperature (°C)"), 2, signed=True)
    air_pressure = optional_decimal_field(_("air pressure (mbar)"), 2)
    gauge_pressure = optional_decimal_field(_("gauge pressure (mbar)"), 2)
    exempt_from_recalibration = models.BooleanField(_("exempt from recalibration"), default=False)
    last_checked_on = optional_day_field(_("last checked on"))
    read_remotely = models.BooleanField(_("read remotely"), default=False)

    class Meta(Dated.Meta):
        constraints = (
            *Dated.Meta.constraints,
            models.UniqueConstraint(fields=["metering_point", "serial"], name="one_meter_number_per_point"),
        )
        ordering = ("metering_point", "first_day", "pk")
        verbose_name = _("meter")
        verbose_name_plural = _("meters")

    def __str__(self) -> str:
        return self.serial

    @property
    def commodity(self) -> Commodity | None:
        point = getattr(self, "metering_point", None)
        return Commodity(point.commodity) if point else None

    @property
    def registers(self) -> tuple[MeterRegister, ...]:
        return (MeterRegister.PEAK, MeterRegister.OFF_PEAK) if self.is_dual_rate else (MeterRegister.TOTAL,)

    @property
    def derived_state_factor(self) -> Decimal | None:
        if self.gas_temperature is None or self.air_pressure is None or self.gauge_pressure is None:
            return None
        return derive_state_factor(self.gas_temperature, self.air_pressure, self.gauge_pressure)

    @property
    def billed_state_factor(self) -> Decimal | None:
        return self.state_factor or self.derived_state_factor

    def clean(self) -> None:
        super().clean()
        if self.pk and self.first_day:
            days = self.readings.filter(is_current=True).values_list("day", flat=True)
            if any(day not in self.period for day in days):
                raise ValidationError(_("The meter has readings outside these days. Withdraw them first."))
        self._check_registers()
        if self.commodity is Commodity.ELECTRICITY:
            self._count_kwh()
        else:
            self._check_conversion()

    def _check_registers(self) -> None:
        if self.item and self.item.category == FeeCategory.OWN_DEVICE:
            raise ValidationError({"item": _("This is a reduction. Add it to the meter's equipment.")})
        if self.multiplier == 0:
            raise ValidationError(
                {"multiplier": _("The multiplier must be above zero. Without a transformer it is 1.")}
            )
        if self.is_dual_rate and self.commodity is Commodity.GAS:
            raise ValidationError({"is_dual_rate": _("This applies to electricity only.")})
        if self.pk and self.readings.filter(is_current=True).exclude(register__in=self.registers).exists():
            advice = _("A meter with readings keeps its registers. Exchange it, or withdraw the readings first.")
            raise ValidationError({"is_dual_rate": advice})

    def _count_kwh(self) -> None:
        if given := [name for name in CONVERSION_FIELDS if getattr(self, name) is not None]:
            raise ValidationError(dict.fromkeys(given, _("An electricity meter has none. Leave this empty.")))
        if self.unit == MeterUnit.STANDARD_VOLUME:
            raise ValidationError({"unit": _("An electricity meter counts kWh.")})
        self.unit = MeterUnit.ENERGY  # the field's default is for gas

    def _check_conversion(self) -> None:
        if self.gas_temperature is not None and not -50 <= self.gas_temperature <= 100:
            raise ValidationError({"gas_temperature": _("Enter a temperature from −50 to 100 °C.")})
        if self.air_pressure is not None and not 500 <= self.air_pressure <= 1100:
            raise ValidationError({"air_pressure": _("Enter an air pressure from 500 to 1100 mbar.")})
        if self.unit == MeterUnit.OPERATING_VOLUME and not self.billed_state_factor:
            raise ValidationError(
                {"state_factor": _("Enter the state factor, or the temperature and both pressures to derive it.")}
            )


class Equipment(Device):
    """A device or monthly service that belongs to a meter. It is billed only while the meter is in place."""

    meter = models.ForeignKey(Meter, models.CASCADE, related_name="equipment", verbose_name=_("meter"))
    item = models.ForeignKey(FeeItem, models.PROTECT, verbose_name=_("device or service"))
    quantity = models.PositiveSmallIntegerField(_("quantity"), default=1, validators=[MinValueValidator(1)])
    description = models.CharField(_("description"), max_length=120, blank=True)

    class Meta(Dated.Meta):
        ordering = ("meter", "first_day", "pk")
        verbose_name = _("equipment")
        verbose_name_plural = _("equipment")

    def __str__(self) -> str:
        return f"{self.item}, {self.days_text}"

    @property
    def commodity(self) -> Commodity | None:
        meter = getattr(self, "meter", None)
        return meter.commodity if meter else None
