from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.constraints import Frozen
from core.i18n import say
from core.models.base import choice_field, day_field, decimal_field
from core.money import trimmed
from core.periods import DAY
from core.text import Labelled, Text
from metering.models.meters import Meter
from metering.quantities import ReadingMethod
from tariffs.vocabulary import MeterRegister


class Reading(models.Model):
    """A register's value. It never changes: a correction is a new reading that replaces it."""

    class Occasion(Labelled):
        OPENING = "opening", Text("Opening reading (start of the day)")
        BILLING = "billing", Text("Reading for an invoice (end of the day)")
        INTERIM = "interim", Text("Interim reading, no invoice (end of the day)")
        CLOSING = "closing", Text("Closing reading (end of the day)")

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="readings", verbose_name=_("meter"))
    register = choice_field(pgettext_lazy("of a meter", "register"), MeterRegister, default=MeterRegister.TOTAL)
    day = day_field(_("day"))
    occasion = choice_field(_("occasion"), Occasion, default=Occasion.BILLING)
    value = decimal_field(_("register value"), 3)
    method = choice_field(_("how it was taken"), ReadingMethod, default=ReadingMethod.OPERATOR)
    #: The first day that the reading does not include, so one day's end is the next day's start.
    boundary = models.DateField(editable=False)
    is_current = models.BooleanField(_("is current"), default=True, editable=False)
    replaces = models.OneToOneField(
        "self", models.PROTECT, null=True, editable=False, related_name="replacement", verbose_name=_("replaces")
    )
    recorded_at = models.DateTimeField(_("recorded at"), auto_now_add=True)
    #: When it was replaced or withdrawn.
    retired_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["meter", "register", "boundary"], condition=Q(is_current=True), name="one_current_reading"
            ),
            Frozen(name="reading_is_frozen", may_change=["is_current", "retired_at"]),
        )
        ordering = ("-boundary", "-pk")
        verbose_name = _("meter reading")
        verbose_name_plural = _("meter readings")

    def __str__(self) -> str:
        return f"{say(self.register_name)} {say(self.day)}: {say(trimmed(self.value))}"

    def save(self, *args: object, **options: object) -> None:
        self.boundary = self.boundary_of(self.day, self.occasion)
        super().save(*args, **options)  # type: ignore[arg-type]

    @property
    def register_name(self) -> Text | str:
        """The meter's number, with the register if it has several."""
        if self.register == MeterRegister.TOTAL:
            return self.meter.serial
        return Text("{meter} ({register})", meter=self.meter.serial, register=MeterRegister(self.register))

    @classmethod
    def boundary_of(cls, day: date, occasion: str) -> date:
        return day if occasion == cls.Occasion.OPENING else day + DAY

    def clean(self) -> None:
        meter = getattr(self, "meter", None)
        if meter is None or self.day is None or self.value is None:
            return
        if self.register not in meter.registers:
            reason = (
                Text("Meter {meter} has a peak and an off-peak register. Say which one this is.", meter=meter.serial)
                if meter.is_dual_rate
                else Text("Meter {meter} has a single register, so neither peak nor off-peak.", meter=meter.serial)
            )
            raise ValidationError({"register": say(reason)})
        if self.day not in meter.period:
            reason = Text("Meter {meter} is in place only {days}.", meter=meter.serial, days=meter.days_text)
            raise ValidationError({"day": say(reason)})
        if meter.digits and self.value >= 10**meter.digits:
            reason = Text("The register has only {digits} digits before the comma.", digits=meter.digits)
            raise ValidationError({"value": say(reason)})
