from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.changes import Watchable
from core.i18n import say
from core.models.base import Coded, choice_field, decimal_field, optional_day_field
from core.text import Labelled, Text


class LoadProfile(Coded):
    """Gives each day a weight, by which a reading's consumption is spread and bands are scaled."""

    class Shape(Labelled):
        EVEN = "even", Text("Every day alike")
        MONTHLY = "monthly", Text("Twelve monthly weights")
        DAILY = "daily", Text("A weight for each date")

    shape = choice_field(_("shape"), Shape, default=Shape.MONTHLY)
    note = models.TextField(_("note"), blank=True)

    class Meta(Coded.Meta):
        verbose_name = _("load profile")
        verbose_name_plural = _("load profiles")


class LoadProfileWeight(Watchable):
    profile = models.ForeignKey(LoadProfile, models.CASCADE, related_name="weights", verbose_name=_("load profile"))
    month = models.PositiveSmallIntegerField(
        _("month"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(12)]
    )
    day = optional_day_field(_("day"))
    weight = decimal_field(_("weight"), 6)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["profile", "month"], name="one_weight_a_month"),
            models.UniqueConstraint(fields=["profile", "day"], name="one_weight_a_day"),
        )
        ordering = ("profile", "month", "day")
        verbose_name = _("load profile weight")
        verbose_name_plural = _("load profile weights")

    def __str__(self) -> str:
        return f"{self.profile} {say(self.month or self.day)}"

    def clean(self) -> None:
        profile = getattr(self, "profile", None)
        given = (self.month is not None, self.day is not None)
        if profile and given != {"monthly": (True, False), "daily": (False, True)}.get(profile.shape):
            raise ValidationError(
                _("A monthly profile takes a month, a daily one takes a day, and an even one takes no weights.")
            )
