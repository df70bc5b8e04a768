from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.models.invoices import Invoice
from core.i18n import say, say_euros
from core.models.base import day_field, decimal_field


class Payment(models.Model):
    """Money received on an issued invoice."""

    invoice = models.ForeignKey(
        Invoice,
        models.PROTECT,
        related_name="payments",
        limit_choices_to={"status": "issued"},
        verbose_name=_("invoice"),
    )
    day = day_field(_("received on"))
    amount = decimal_field(_("amount (EUR)"), 2, signed=True, help_text=_("Gross. Negative for money paid back."))
    reference = models.CharField(
        _("bank reference"), max_length=140, blank=True, help_text=_("Tells equal payments of one day apart.")
    )

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["invoice", "day", "amount", "reference"], name="a_payment_is_entered_once"),
        )
        ordering = ("-day", "-pk")
        verbose_name = _("payment received")
        verbose_name_plural = _("payments received")

    def __str__(self) -> str:
        return f"{self.invoice}, {say(self.day)}: {say_euros(self.amount)}"

    def clean(self) -> None:
        if self.amount == 0:
            raise ValidationError({"amount": _("A payment cannot be zero.")})
