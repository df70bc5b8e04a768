from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.i18n import say
from core.models.base import choice_field
from core.text import Month
from metering.models.points import MeteringPoint
from metering.vocabulary import Register


class SeriesMonth(models.Model):
    """A month of one register's intervals, packed. The month begins when its first gas or electricity day does.

    Filling a gap changes the row. Changing a value makes a new current row and keeps the old one.
    """

    metering_point = models.ForeignKey(
        MeteringPoint, models.PROTECT, related_name="series", verbose_name=_("metering point")
    )
    register = choice_field(_("register"), Register, default=Register.CONSUMPTION)
    month = models.DateField(_("month"))
    #: How many of the month's intervals come before the first that is stored. Missing ones at the end are left out too.
    offset = models.PositiveSmallIntegerField(default=0)
    #: Millionths of a kWh, one per interval, as little-endian integers: of 32 bits if all fit, or else of 64.
    values = models.BinaryField()
    #: One `metering.vocabulary.Quality` byte per interval.
    qualities = models.BinaryField()
    is_current = models.BooleanField(_("is current"), default=True)
    created_at = models.DateTimeField(_("recorded at"), default=timezone.now)
    replaced_at = models.DateTimeField(_("replaced at"), null=True)
    #: Kept beside the values, so that lists and checks need not unpack them. Energy is in millionths of a kWh.
    value_count = models.PositiveIntegerField(default=0)
    total = models.BigIntegerField(default=0)
    peak = models.BigIntegerField(default=0)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["metering_point", "register", "month"],
                condition=Q(is_current=True),
                name="one_current_series_month",
            ),
        )
        ordering = ("-month", "metering_point", "-pk")
        verbose_name = _("interval data")
        verbose_name_plural = _("interval data")

    def __str__(self) -> str:
        return f"{self.metering_point} {say(Month(self.month))}"
