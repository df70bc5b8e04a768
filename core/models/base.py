"""Fields and abstract models that every app uses."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.changes import Watchable
from core.constraints import days_in_order
from core.i18n import choices, say
from core.periods import EARLIEST_DAY, LATEST_DAY, Period
from core.text import Labelled, Name, Text


def validate_day(day: date) -> None:
    if not EARLIEST_DAY <= day <= LATEST_DAY:
        allowed = Period.of(EARLIEST_DAY, LATEST_DAY)
        raise ValidationError(say(Text("Enter a day within {allowed}. An open end stays empty.", allowed=allowed)))


def day_field(label: StrOrPromise, **options: Any) -> models.DateField[Any, date]:
    return models.DateField(label, validators=[validate_day], **options)


def optional_day_field(label: StrOrPromise, **options: Any) -> models.DateField[Any, date | None]:
    return models.DateField(label, validators=[validate_day], null=True, blank=True, **options)


def decimal_field(
    label: StrOrPromise, places: int, *, signed: bool = False, **options: Any
) -> models.DecimalField[Any, Decimal]:
    """Fifteen digits, the most that SQLite returns exactly as they were stored."""
    validators = [] if signed else [MinValueValidator(Decimal(0))]
    return models.DecimalField(label, max_digits=15, decimal_places=places, validators=validators, **options)


def optional_decimal_field(
    label: StrOrPromise, places: int, **options: Any
) -> models.DecimalField[Any, Decimal | None]:
    field: Any = decimal_field(label, places, null=True, blank=True, **options)
    return field


def choice_field(
    label: StrOrPromise, options: type[Labelled], *, only: Collection[Labelled] = (), **more: Any
) -> models.CharField[Any, str]:
    if "default" in more:
        more["default"] = str(more["default"])  # keeps the enum out of migrations
    return models.CharField(label, max_length=40, choices=choices(options, only), **more)


class Coded(Watchable):
    """Reference data: files and the API use its code, people see its name."""

    code = models.SlugField(_("code"), max_length=60, unique=True)
    name_de = models.CharField(_("name (German)"), max_length=200)
    name_en = models.CharField(_("name (English)"), max_length=200, blank=True)

    class Meta:
        abstract = True
        ordering = ("code",)

    def __str__(self) -> str:
        return say(self.name)

    @property
    def name(self) -> Name:
        return Name(self.name_de, self.name_en)

    @property
    def known_as(self) -> tuple[str, ...]:
        return self.name_de, self.name_en


class Dated(Watchable):
    """Holds from its first to its last day, both included."""

    first_day = day_field(_("first day"))
    last_day = optional_day_field(_("last day"), help_text=_("Included. Leave empty while there is no end."))

    class Meta:
        abstract = True
        constraints: ClassVar[Any] = (days_in_order(),)

    @property
    def period(self) -> Period:
        return Period.of(self.first_day, self.last_day)

    @property
    def days_text(self) -> str:
        return say(self.period if self.last_day else Text("from {day}", day=self.first_day))
