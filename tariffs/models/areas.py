from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core.changes import Watchable
from core.i18n import say
from core.models.base import Coded, day_field, decimal_field
from core.text import Month


class MarketArea(Coded):
    has_level_1 = models.BooleanField(
        _("has gas lines of level 1"), default=False, help_text=_("Decides how its costs are cascaded.")
    )

    class Meta(Coded.Meta):
        verbose_name = _("market area")
        verbose_name_plural = _("market areas")


class NetworkArea(Coded):
    market_area = models.ForeignKey(MarketArea, models.PROTECT, verbose_name=_("market area"))

    class Meta(Coded.Meta):
        verbose_name = _("network area")
        verbose_name_plural = _("network areas")


class Municipality(Coded):
    """Only municipalities that raise a levy of their own need an entry."""

    class Meta(Coded.Meta):
        verbose_name = _("municipality with a levy")
        verbose_name_plural = _("municipalities with a levy")


class CalorificDistrict(Coded):
    class Meta(Coded.Meta):
        verbose_name = _("calorific district")
        verbose_name_plural = _("calorific districts")


class PublishedCalorificValue(Watchable):
    """A month's measured value, as the distribution area manager publishes it."""

    month = day_field(_("month"), help_text=_("Any day of the month."))
    market_area = models.ForeignKey(MarketArea, models.PROTECT, null=True, blank=True, verbose_name=_("market area"))
    district = models.ForeignKey(
        CalorificDistrict, models.PROTECT, null=True, blank=True, verbose_name=_("calorific district")
    )
    value = decimal_field(_("calorific value (kWh/Nm³)"), 4)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["market_area", "month"], name="one_value_per_market_area_and_month"),
            models.UniqueConstraint(fields=["district", "month"], name="one_value_per_district_and_month"),
            models.CheckConstraint(
                name="calorific_value_has_one_place",
                condition=Q(market_area=None, district__isnull=False) | Q(market_area__isnull=False, district=None),
                violation_error_message=_("Choose either a market area or a calorific district."),
            ),
        )
        ordering = ("-month", "pk")
        verbose_name = _("published calorific value")
        verbose_name_plural = _("published calorific values")

    def __str__(self) -> str:
        return f"{self.market_area or self.district} {say(Month(self.month))}"

    def clean(self) -> None:
        if self.month:
            self.month = self.month.replace(day=1)
        if self.value == 0:
            raise ValidationError({"value": _("A calorific value must be above zero.")})
