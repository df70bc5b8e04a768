from collections.abc import Iterable
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from stdnum.eu import at_02

from core.models.base import decimal_field
from tariffs.models import Operator


def validate_creditor_id(value: str) -> None:
    if not at_02.is_valid(value):
        raise ValidationError(_("This is not a valid creditor ID. Check it for a typing error."))


class AccountSettings(models.Model):
    """How an operator keeps its payers' accounts. Without a row, the defaults hold."""

    operator = models.OneToOneField(Operator, models.CASCADE, related_name="+", verbose_name=_("operator"))
    sets_off_credit = models.BooleanField(
        _("sets credit off automatically"),
        default=True,
        help_text=_("Against the oldest open items. Unticked, a credit stays until a clerk sets it off."),
    )
    least_reminded = decimal_field(_("remind from (EUR)"), 2, default=Decimal(5))
    creditor_id = models.CharField(
        _("creditor ID"),
        max_length=35,
        blank=True,
        validators=[validate_creditor_id],
        help_text=_("Needed for direct debits."),
    )
    notice_days = models.PositiveSmallIntegerField(
        _("days between announcing a debit and collecting it"),
        default=14,
        validators=[MinValueValidator(1), MaxValueValidator(60)],
        help_text=_("14, unless fewer are agreed with the payers."),
    )
    passes_on_bank_fees = models.BooleanField(_("charges the payer the bank's fee for a return"), default=True)
    uses_older_sepa = models.BooleanField(
        _("the bank takes only the older SEPA files"),
        default=False,
        help_text=_("pain.008.001.02 and pain.001.001.03, instead of .08 and .09."),
    )

    class Meta:
        ordering = ("operator__name",)
        verbose_name = _("account settings")
        verbose_name_plural = _("account settings")

    def __str__(self) -> str:
        return str(self.operator)

    def clean_fields(self, exclude: object = None) -> None:
        self.creditor_id = "".join(self.creditor_id.split()).upper()
        super().clean_fields(exclude)  # type: ignore[arg-type]

    @classmethod
    def by_operator(cls, operator_ids: Iterable[int]) -> dict[int, "AccountSettings"]:
        found = {key: cls(operator_id=key) for key in operator_ids}
        return found | {row.operator_id: row for row in cls.objects.filter(operator__in=found).order_by()}

    @classmethod
    def of(cls, operator_id: int) -> "AccountSettings":
        return cls.by_operator([operator_id])[operator_id]
