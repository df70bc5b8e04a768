from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.clock import Commodity
from core.models.base import optional_decimal_field
from core.periods import EARLIEST_DAY, LATEST_DAY
from tariffs.models import TariffVersion


class Scenario(models.Model):
    """A year's costs, loads and energy, from which the payments between operators are derived."""

    name = models.CharField(_("name"), max_length=200, unique=True)
    year = models.PositiveSmallIntegerField(
        _("year"), validators=[MinValueValidator(EARLIEST_DAY.year), MaxValueValidator(LATEST_DAY.year)]
    )
    version = models.ForeignKey(
        TariffVersion,
        models.PROTECT,
        related_name="+",
        verbose_name=_("tariff version"),
        help_text=_("Gives the weights. The result is compared with the payments in force on its last day."),
    )
    load_percent = optional_decimal_field(
        _("weight of the load (per cent)"),
        4,
        help_text=_("Electricity only, where the ordinance sets none. Energy takes the rest."),
    )
    inputs_invented = models.BooleanField(_("the inputs are invented"), default=False)
    note = models.TextField(_("note"), blank=True)

    class Meta:
        ordering = ("-year", "name")
        verbose_name = _("cascading scenario")
        verbose_name_plural = _("cascading scenarios")

    def __str__(self) -> str:
        return self.name

    @property
    def commodity(self) -> Commodity:
        return Commodity(self.version.ordinance.commodity)

    def clean(self) -> None:
        if self.load_percent is not None and self.load_percent > 100:
            raise ValidationError({"load_percent": _("Enter a weight from 0 to 100 per cent.")})
        stored = Scenario.objects.filter(pk=self.pk).first()
        if stored and self.version_id and stored.commodity != self.commodity:
            raise ValidationError({"version": _("A scenario cannot change between gas and electricity.")})


class ScenarioResult(models.Model):
    """The latest computation: tables and flows in both languages, or the reason why there are none."""

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="result")
    #: Of the inputs and weights, to tell when the result is out of date.
    fingerprint = models.CharField(max_length=64)
    content = models.JSONField()
    computed_at = models.DateTimeField(auto_now=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.scenario)
