import re

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models import Operator

FIELD = re.compile(r"\{(year|yy|number(?::0?([1-9]))?)\}")
HIGHEST_START = 10**9


def validate_pattern(pattern: str) -> None:
    fields = [match[1].partition(":")[0] for match in FIELD.finditer(pattern)]
    if (
        fields.count("number") != 1
        or len(fields) > 2
        or not re.fullmatch(r"[A-Za-z0-9/._-]{0,20}", FIELD.sub("", pattern))
    ):
        raise ValidationError(
            _("Write it like RE-{year}-{number:6}, with at most 20 letters, digits or / . _ - besides.")
        )


class NumberSeries(models.Model):
    """An issuer's invoice numbers of one year. `last_number` moves in the transaction that issues the invoice."""

    issuer = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("issuer"))
    year = models.PositiveSmallIntegerField(_("year"), validators=[MinValueValidator(2000), MaxValueValidator(2199)])
    pattern = models.CharField(
        _("format"),
        max_length=40,
        default="{year}-{number:6}",
        validators=[validate_pattern],
        help_text=_(
            "{year} or {yy} is the year of issue, and {number:6} a number of six digits. Later years keep the format."
            " With a year in it they start at 1, and without one they count on."
        ),
    )
    first_number = models.PositiveIntegerField(
        _("first number"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(HIGHEST_START)],
        help_text=_("To continue another system's series, enter the number after its last."),
    )
    last_number = models.PositiveIntegerField(_("last number used"), null=True, editable=False)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["issuer", "year"], name="one_series_a_year"),)
        ordering = ("-year", "issuer_id")
        verbose_name = _("number series")
        verbose_name_plural = _("invoice number series")

    def __str__(self) -> str:
        return f"{self.issuer} {self.year}"

    @property
    def names_year(self) -> bool:
        return "{y" in self.pattern

    @property
    def next_number(self) -> int:
        return self.first_number if self.last_number is None else self.last_number + 1

    def spell(self, number: int) -> str:
        years = {"year": str(self.year), "yy": str(self.year)[2:]}
        return FIELD.sub(lambda match: years.get(match[1]) or str(number).zfill(int(match[2] or 0)), self.pattern)

    def clean(self) -> None:
        if NumberSeries.objects.filter(pk=self.pk, last_number__isnull=False).exists():
            raise ValidationError(_("Invoices have been numbered from this series, so it cannot change."))
        if self.issuer_id and self.year and self.first_number and self._meets_used_numbers():
            raise ValidationError({"first_number": _("An earlier series has reached this number. Enter a higher one.")})

    def _meets_used_numbers(self) -> bool:
        same = NumberSeries.objects.filter(issuer=self.issuer_id, pattern=self.pattern).exclude(pk=self.pk)
        return not self.names_year and same.filter(last_number__gte=self.first_number).exists()
