from decimal import Decimal

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from core.models.base import decimal_field, optional_decimal_field
from tariffs.models import Operator

NO_CHECK = _("Empty: no such check.")


class HoldLimits(models.Model):
    """Past these, a draft waits until a clerk releases it. Without any row, the defaults hold."""

    operator = models.ForeignKey(
        Operator,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("operator"),
        help_text=_("Empty: every operator that has no limits of its own."),
    )
    lowest_net = optional_decimal_field(
        _("hold if the net charges are below (EUR)"), 2, signed=True, default=Decimal(0), help_text=NO_CHECK
    )
    change_factor = optional_decimal_field(
        _("hold if the charges a day rise or fall by this factor"), 2, default=Decimal(3), help_text=NO_CHECK
    )
    least_change = decimal_field(_("but only if that makes a difference of (EUR)"), 2, default=Decimal(100))
    estimated_percent = models.PositiveSmallIntegerField(
        _("hold if more than this is estimated (per cent)"),
        null=True,
        blank=True,
        default=50,
        validators=[MaxValueValidator(100)],
        help_text=NO_CHECK,
    )

    class Meta:
        constraints = (
            models.UniqueConstraint(
                Coalesce("operator", 0, output_field=models.BigIntegerField()),
                name="one_set_of_hold_limits",
                violation_error_message=_("These limits exist already. Change them instead."),
            ),
            models.CheckConstraint(
                name="change_factor_above_one",
                condition=models.Q(change_factor__gt=1),
                violation_error_message=_("Enter a factor above 1."),
            ),
        )
        ordering = ("operator_id",)
        verbose_name = _("limits for checks")
        verbose_name_plural = _("checks before issue")

    def __str__(self) -> str:
        return str(self.operator or _("All operators"))
