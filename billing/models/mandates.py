from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.models.contracts import Contract
from core.models import Party
from core.models.base import choice_field, day_field
from core.models.parties import validate_bic, validate_iban
from core.text import Labelled, Text
from tariffs.models import Operator


class Mandate(models.Model):
    """A payer's permission for one operator to debit its bank account."""

    class State(Labelled):
        ACTIVE = "active", Text("Active")
        SUSPENDED = "suspended", Text("Suspended")
        REVOKED = "revoked", Text("Revoked")

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("operator"))
    payer = models.ForeignKey(Party, models.PROTECT, related_name="mandates", verbose_name=_("payer"))
    contract = models.ForeignKey(
        Contract,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("contract"),
        help_text=_("Empty: all that the payer owes this operator."),
    )
    reference = models.CharField(_("mandate reference"), max_length=35)
    iban = models.CharField(_("IBAN"), max_length=42, validators=[validate_iban])
    bic = models.CharField(_("BIC"), max_length=11, blank=True, validators=[validate_bic])
    signed_on = day_field(_("signed on"))
    state = choice_field(_("state"), State, default=State.ACTIVE)

    class Meta:
        ordering = ("-pk",)
        verbose_name = _("SEPA mandate")
        verbose_name_plural = _("SEPA mandates")

    def __str__(self) -> str:
        return self.reference
