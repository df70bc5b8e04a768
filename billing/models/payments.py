from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.db.models.functions import Coalesce, Left
from django.utils.translation import gettext_lazy as _

from billing.models.invoices import Invoice
from core.i18n import say, say_euros
from core.models import Party
from core.models.base import day_field, decimal_field
from tariffs.models import Operator

MATCHED = _("Empty: found from the reference.")
STORED_ALREADY = _("This payment is stored already. If it came twice, enter the bank's id.")


class Payment(models.Model):
    """Money received. `billing.receivables.matching` stores it, and books it once its payer is known."""

    day = day_field(_("received on"))
    amount = decimal_field(_("amount (EUR)"), 2, signed=True, help_text=_("Gross. Negative for money paid back."))
    reference = models.CharField(_("payment reference"), max_length=1000, blank=True)
    bank_id = models.CharField(
        _("bank's transaction id"), max_length=80, blank=True, help_text=_("Tells equal payments of one day apart.")
    )
    invoice = models.ForeignKey(
        Invoice,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"status": "issued"},
        verbose_name=_("invoice"),
        help_text=MATCHED,
    )
    operator = models.ForeignKey(
        Operator, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("paid to"), help_text=MATCHED
    )
    payer = models.ForeignKey(
        Party,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="payments",
        verbose_name=_("payer"),
        help_text=MATCHED,
    )
    #: The payer's credit, or all of it while the payer is not known. The ledger keeps it in step with its posting.
    unassigned = decimal_field(_("not assigned (EUR)"), 2, signed=True, default=Decimal(0), editable=False)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                "day",
                "amount",
                Left("reference", 500),  # an index entry has a limited size
                "bank_id",
                Coalesce("invoice", 0, output_field=models.BigIntegerField()),
                Coalesce("operator", 0, output_field=models.BigIntegerField()),
                Coalesce("payer", 0, output_field=models.BigIntegerField()),
                name="a_payment_is_entered_once",
                violation_error_message=STORED_ALREADY,
            ),
        )
        indexes = (
            models.Index(fields=["payer"], condition=~Q(unassigned=0), name="unassigned_payments"),
            models.Index(fields=["bank_id"], name="payments_by_bank_id"),
        )
        ordering = ("-day", "-pk")
        verbose_name = _("payment received")
        verbose_name_plural = _("payments received")

    def __str__(self) -> str:
        return f"{say(self.day)}: {say_euros(self.amount)} {self.reference}".strip()

    def clean(self) -> None:
        if self.amount == 0:
            raise ValidationError({"amount": _("A payment cannot be zero.")})
        if self.invoice and self.operator_id not in (None, self.invoice.issuer_id):
            raise ValidationError({"operator": _("The invoice is from another operator.")})


class Allocation(models.Model):
    """The part of a payment that settles an invoice. The ledger derives it from the clearings, for the API.

    A cancellation or a return adds a negative one.
    """

    payment = models.ForeignKey(Payment, models.CASCADE, related_name="allocations")
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="allocations")
    amount = decimal_field(_("amount (EUR)"), 2, signed=True)

    class Meta:
        default_permissions = ()
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.invoice}: {say_euros(self.amount)}"


class Account(Party):
    """Gives a party's open items their admin page and their permission."""

    class Meta:
        proxy = True
        default_permissions = ("view",)
        verbose_name = _("open items")
        verbose_name_plural = _("open items")
