"""A scenario's input tables. Their fields are named as those of the calculators' inputs."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models.base import decimal_field, optional_decimal_field
from settlements.cascade.electricity import FIRST_LEVEL, LAST_LEVEL
from settlements.models.scenarios import Scenario
from tariffs.models import MarketArea, NetworkArea, Operator


def euros(label: StrOrPromise, **options: Any) -> "models.DecimalField[Any, Decimal]":
    return decimal_field(label, 2, default=Decimal(0), **options)


def quantity(label: StrOrPromise, **options: Any) -> "models.DecimalField[Any, Decimal]":
    return decimal_field(label, 3, default=Decimal(0), **options)


def once(*key: str) -> tuple[models.UniqueConstraint]:
    return (models.UniqueConstraint(fields=["scenario", *key], name="%(class)s_is_entered_once"),)


class ScenarioInput(models.Model):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="+", editable=False)

    class Meta:
        abstract = True
        default_permissions = ()
        ordering = ("pk",)


class GasMarketInput(ScenarioInput):
    market_area = models.ForeignKey(MarketArea, models.PROTECT, verbose_name=_("market area"))
    manager = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("distribution area manager"))
    booking_costs = euros(_("manager's bookings (EUR)"), help_text=_("Its costs under § 74 of the Gas Act."))
    management_costs = euros(_("manager's own costs (EUR)"), help_text=_("Its costs under § 24 of the Gas Act."))
    primary_system_operator = models.ForeignKey(
        Operator,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("operator of primary system 2"),
    )
    primary_system_costs = euros(_("costs of primary system 2 (EUR)"))
    primary_system_revenue = euros(_("revenue of primary system 2 (EUR)"))

    class Meta(ScenarioInput.Meta):
        constraints = once("market_area")
        verbose_name = _("market area")
        verbose_name_plural = _("market areas")

    def __str__(self) -> str:
        return str(self.market_area)


class GasNetworkInput(ScenarioInput):
    area = models.ForeignKey(NetworkArea, models.PROTECT, verbose_name=_("network area"))
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("operator"))
    pays_area_fee = models.BooleanField(
        _("pays the area's fee"), default=False, help_text=_("Only where an area has several rows.")
    )
    level_1_costs = euros(_("level 1 costs (EUR)"))
    level_1_revenue = euros(_("level 1 revenue (EUR)"))
    net_load = quantity(_("net load (kWh/h)"))
    transmission_energy = quantity(_("drawn from transmission (kWh)"))
    primary_system_energy = quantity(_("drawn from primary system 2 (kWh)"))
    level_2_costs = euros(_("level 2 costs (EUR)"))
    level_2_revenue = euros(_("level 2 revenue (EUR)"))
    level_2_load = quantity(_("level 2 load (kWh/h)"))
    level_2_energy = quantity(_("level 2 consumption (kWh)"), help_text=_("With that on level 1."))
    level_3_costs = euros(_("level 3 costs (EUR)"))
    level_3_load = quantity(_("level 3 load (kWh/h)"))
    level_3_energy = quantity(_("level 3 consumption (kWh)"))

    class Meta(ScenarioInput.Meta):
        constraints = once("area", "operator")
        verbose_name = _("gas network")
        verbose_name_plural = _("gas networks")

    def __str__(self) -> str:
        return f"{self.area} · {self.operator}"


class ExchangeInput(ScenarioInput):
    sender = models.ForeignKey(NetworkArea, models.PROTECT, related_name="+", verbose_name=_("from area"))
    receiver = models.ForeignKey(NetworkArea, models.PROTECT, related_name="+", verbose_name=_("to area"))
    energy = quantity(_("energy (kWh)"))

    class Meta(ScenarioInput.Meta):
        constraints = once("sender", "receiver")
        verbose_name = _("exchange of energy")
        verbose_name_plural = _("exchanges of energy")

    def __str__(self) -> str:
        return f"{self.sender} → {self.receiver}"


class TransmissionInput(ScenarioInput):
    area = models.ForeignKey(NetworkArea, models.PROTECT, verbose_name=_("transmission area"))
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("operator"))
    costs = euros(_("all costs (EUR)"))
    secondary_control_costs = euros(_("secondary control (EUR)"))
    loss_costs = euros(_("network losses (EUR)"))
    level_3_costs = euros(_("level 3 costs (EUR)"))

    class Meta(ScenarioInput.Meta):
        constraints = once("area")
        verbose_name = _("transmission network")
        verbose_name_plural = _("transmission networks")

    def __str__(self) -> str:
        return str(self.area)


class ConnectionInput(ScenarioInput):
    transmission_area = models.ForeignKey(
        NetworkArea, models.PROTECT, related_name="+", verbose_name=_("transmission area")
    )
    area = models.ForeignKey(
        NetworkArea, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("network area")
    )
    consumer = models.CharField(_("direct consumer"), max_length=200, blank=True)
    gross_energy = quantity(_("supplied to consumers (kWh)"))
    net_load = quantity(_("load drawn directly (kW)"))
    net_energy = quantity(_("energy drawn directly (kWh)"))

    class Meta(ScenarioInput.Meta):
        verbose_name = _("connection")
        verbose_name_plural = _("connections")

    def __str__(self) -> str:
        return str(self.area or self.consumer)

    def clean(self) -> None:
        if bool(self.area_id) == bool(self.consumer):
            raise ValidationError(_("Enter either a network area or the name of a direct consumer."))


class LevelInput(ScenarioInput):
    area = models.ForeignKey(NetworkArea, models.PROTECT, verbose_name=_("network area"))
    level = models.PositiveSmallIntegerField(
        _("network level"), validators=[MinValueValidator(FIRST_LEVEL), MaxValueValidator(LAST_LEVEL)]
    )
    costs = euros(_("costs (EUR)"))
    consumer_load = quantity(_("consumers' load (kW)"), help_text=_("The mean of the monthly peaks."))
    consumer_energy = quantity(_("consumers' energy (kWh)"))
    injector_load = quantity(_("injectors' load (kW)"), help_text=_("Only of those who pay charges."))
    injector_energy = quantity(_("injectors' energy (kWh)"))
    downstream_load = optional_decimal_field(
        _("load of the levels below (kW)"), 3, help_text=_("Empty: the sum over their consumers.")
    )
    downstream_energy = optional_decimal_field(
        _("energy of the levels below (kWh)"), 3, help_text=_("Empty: the sum over their consumers.")
    )

    class Meta(ScenarioInput.Meta):
        constraints = once("area", "level")
        verbose_name = _("network level")
        verbose_name_plural = _("network levels")

    def __str__(self) -> str:
        return f"{self.area} {self.level}"


class EqualisationInput(ScenarioInput):
    area = models.ForeignKey(NetworkArea, models.PROTECT, verbose_name=_("network area"))
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("operator"))
    allowed_costs = euros(_("allowed costs (EUR)"))
    revenue = euros(_("revenue at the common tariff (EUR)"))
    handles_payments = models.BooleanField(
        _("handles the payments"), default=False, help_text=_("If no one does, each payer pays each receiver.")
    )

    class Meta(ScenarioInput.Meta):
        constraints = once("area", "operator")
        verbose_name = _("equalisation position")
        verbose_name_plural = _("equalisation positions")

    def __str__(self) -> str:
        return f"{self.area} · {self.operator}"
