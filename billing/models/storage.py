"""Storage facilities, and the hourly accounts from which their cross-border use is billed."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.changes import Watchable
from core.i18n import say
from core.models import Party
from core.models.base import Dated, choice_field
from core.text import Month
from tariffs.booking_terms import AccountKind, Network, PointKind
from tariffs.models import NetworkPoint, Operator


class StorageFacility(Dated):
    code = models.SlugField(_("code"), max_length=60, unique=True)
    name = models.CharField(_("name"), max_length=200)
    storage_operator = models.ForeignKey(Party, models.PROTECT, related_name="+", verbose_name=_("storage operator"))
    point = models.ForeignKey(
        NetworkPoint,
        models.PROTECT,
        related_name="+",
        limit_choices_to={"kind": PointKind.STORAGE.value},
        verbose_name=_("network point"),
        help_text=_("Gives the rates. For a facility on both networks, choose its transmission point."),
    )
    transmission_operator = models.ForeignKey(
        Operator, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("transmission operator")
    )
    distribution_operator = models.ForeignKey(
        Operator, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("distribution operator")
    )

    class Meta(Dated.Meta):
        ordering = ("name",)
        verbose_name = _("storage facility")
        verbose_name_plural = _("storage facilities")

    def __str__(self) -> str:
        return self.name

    @property
    def operator_ids(self) -> dict[Network, int]:
        ids = {Network.TRANSMISSION: self.transmission_operator_id, Network.DISTRIBUTION: self.distribution_operator_id}
        return {network: key for network, key in ids.items() if key}

    def clean(self) -> None:
        if not self.operator_ids:
            raise ValidationError(_("Name the operator of each network that the facility is connected to."))
        if self.point_id and self.point.network != next(iter(self.operator_ids)):
            raise ValidationError(
                {"point": _("Choose a transmission point if there is a transmission operator, and only then.")}
            )
        stored = StorageFacility.objects.filter(pk=self.pk, billed__isnull=False).first()
        if stored and (stored.storage_operator_id, stored.operator_ids) != (
            self.storage_operator_id,
            self.operator_ids,
        ):
            if not stored.billed.filter(invoice__status="issued").exists():
                raise ValidationError(_("This is on a draft. Discard the run's drafts before you change its parties."))
            raise ValidationError(
                _("The facility is invoiced, so its parties cannot change. End it and add a new one.")
            )


class StorageAccount(Dated):
    facility = models.ForeignKey(
        StorageFacility, models.CASCADE, related_name="accounts", verbose_name=_("storage facility")
    )
    code = models.CharField(_("account"), max_length=60)
    kind = choice_field(_("kept for"), AccountKind, default=AccountKind.CUSTOMER)

    class Meta(Dated.Meta):
        constraints = (
            *Dated.Meta.constraints,
            models.UniqueConstraint(fields=["facility", "code"], name="one_storage_account_per_code"),
        )
        ordering = ("facility", "code")
        verbose_name = _("storage account")
        verbose_name_plural = _("storage accounts")

    def __str__(self) -> str:
        return self.code


class StorageMonth(Watchable):
    """A gas month of an account's hours, packed. `billing.sources.bookings.storage_hours` reads and writes it."""

    account = models.ForeignKey(
        StorageAccount, models.PROTECT, related_name="months", verbose_name=_("storage account")
    )
    month = models.DateField(_("month"))
    #: A row of little-endian 64-bit millionths of a kWh for each hour.
    values = models.BinaryField()
    #: A byte for each hour: 1 if it was delivered.
    delivered = models.BinaryField()
    is_current = models.BooleanField(_("is current"), default=True)
    updated_at = models.DateTimeField(_("updated at"), auto_now=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["account", "month"], condition=models.Q(is_current=True), name="one_current_storage_month"
            ),
        )
        ordering = ("-month", "account", "-pk")
        verbose_name = _("storage movements")
        verbose_name_plural = _("storage movements")

    def __str__(self) -> str:
        return f"{self.account} {say(Month(self.month))}"
