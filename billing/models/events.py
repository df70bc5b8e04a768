"""Things that happen on one day of a contract and change its invoice."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.models.contracts import Contract
from billing.rating.vocabulary import FreeReason, Notice
from core.changes import Watchable
from core.constraints import Frozen, overlapping
from core.i18n import say
from core.models.base import choice_field, day_field, decimal_field, optional_decimal_field
from core.periods import Period
from core.text import Text
from tariffs.models import FeeItem
from tariffs.vocabulary import FeeCategory, FeePricing

MAX_INSTALMENTS = 60


class SupplyEvent(Watchable):
    """Priced as part of the invoice for its day."""

    day = day_field(_("gas day"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return say(self.day)

    @property
    def period(self) -> Period:
        return Period.day_of(self.day)

    def clean(self) -> None:
        contract = getattr(self, "contract", None)
        if contract is None or contract.first_day is None or self.day is None:
            return
        if self.day not in contract.period:
            raise ValidationError({"day": _("This day must lie within the contract.")})


class BalancingDay(SupplyEvent):
    """A day on which the plant supplied balancing energy (gas § 10(6c))."""

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="balancing_days", verbose_name=_("contract"))

    class Meta:
        constraints = (models.UniqueConstraint(fields=["contract", "day"], name="one_balancing_day"),)
        ordering = ("day", "pk")
        verbose_name = _("balancing day")
        verbose_name_plural = _("balancing days")


class Curtailment(SupplyEvent):
    """A restriction ordered by the distribution area manager (gas § 10(9)). Its day is the first of it."""

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="curtailments", verbose_name=_("contract"))
    capacity = decimal_field(_("curtailed capacity (kWh/h)"), 3)
    notice = choice_field(_("notice given"), Notice)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["contract", "day", "notice"], name="one_curtailment"),)
        ordering = ("day", "pk")
        verbose_name = _("curtailment")
        verbose_name_plural = _("curtailments")


class ZoneOfftake(SupplyEvent):
    """A month's energy drawn in a downstream operator's zones, on which it pays the gross component."""

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="zone_offtakes", verbose_name=_("contract"))
    day = day_field(_("month"), help_text=_("Any day of the month."))
    energy = decimal_field(_("offtake in its zones (kWh)"), 3)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["contract", "day"], name="one_zone_offtake_a_month"),)
        ordering = ("day", "pk")
        verbose_name = _("zone offtake")
        verbose_name_plural = _("zone offtakes")

    def clean(self) -> None:
        contract = getattr(self, "contract", None)
        if self.day and contract and contract.first_day:
            self.day = (Period.month_of(self.day) & contract.billable_period or Period.day_of(self.day)).start
        super().clean()


class Charge(models.Model):
    """A one-off service, meter work or item of the admission charge."""

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="charges", verbose_name=_("contract"))
    day = day_field(_("day"))
    item = models.ForeignKey(FeeItem, models.PROTECT, verbose_name=_("device or service"))
    description = models.CharField(_("description"), max_length=120, blank=True)
    quantity = decimal_field(_("quantity"), 3, default=Decimal(1))
    price = optional_decimal_field(
        _("price each (EUR)"),
        2,
        signed=True,
        help_text=_("Only for work at cost. Negative for what the customer contributed."),
    )
    free_reason = choice_field(_("free of charge because"), FreeReason, blank=True)
    requested_time = models.TimeField(
        _("time that the customer asked for"),
        null=True,
        blank=True,
        help_text=_("Electricity meter work costs more at night, at weekends and on public holidays."),
    )
    instalments = models.PositiveSmallIntegerField(
        _("monthly instalments"), default=1, validators=[MinValueValidator(1), MaxValueValidator(MAX_INSTALMENTS)]
    )

    class Meta:
        constraints = (
            Frozen(
                name="invoiced_charge_is_frozen",
                when="EXISTS (SELECT 1 FROM billing_billedcharge b JOIN billing_invoice i ON i.id = b.invoice_id"
                " WHERE b.charge_id = {row}.id AND i.status = 'issued')",
            ),
        )
        ordering = ("day", "pk")
        verbose_name = _("one-off charge")
        verbose_name_plural = _("one-off charges")

    def __str__(self) -> str:
        return f"{self.item}, {say(self.day)}"

    @property
    def is_invoiced(self) -> bool:
        return self.pk is not None and self.billed.filter(invoice__status="issued").exists()

    def is_after_end_of(self, contract: Contract) -> bool:
        """A reminder is left out, since it is about the former customer's own debt."""
        has_ended = bool(contract.last_day and self.day and contract.last_day < self.day)
        return has_ended and self.item.category != FeeCategory.REMINDER

    def clean(self) -> None:
        if self.is_invoiced:
            raise ValidationError(_("This charge is on an issued invoice. To change it, cancel that invoice first."))
        if self.item_id is None:
            return
        if self.item.is_monthly:
            raise ValidationError({"item": _("This is billed by the month. Enter it as equipment of the meter.")})
        if self.price is not None and self.item.pricing != FeePricing.AT_COST:
            raise ValidationError({"price": _("This price comes from the tariff. Leave the field empty.")})
        if (contract := getattr(self, "contract", None)) and self.is_after_end_of(contract):
            self._refuse_if_another_holds(contract)

    def _refuse_if_another_holds(self, contract: Contract) -> None:
        """A stored charge is left to the run's check, so that it does not block every save of its contract."""
        at_point = Contract.objects.filter(overlapping(self.day, self.day), metering_point=contract.metering_point_id)
        is_stored = Charge.objects.filter(pk=self.pk, day=self.day, contract=contract.pk).exists()
        if not is_stored and (successor := at_point.exclude(pk=contract.pk).first()):
            reason = Text(
                "This contract ended on {last_day}, and contract {number} holds on this day. Enter the charge there,"
                " or correct the day.",
                last_day=contract.last_day,
                number=successor.number,
            )
            raise ValidationError({"day": say(reason)})
