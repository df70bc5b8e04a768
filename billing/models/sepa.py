"""What direct debits and refunds share: a file for the bank, its entries, and what became of each."""

import re
from typing import Any, ClassVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.models.ledger import AccountKey
from billing.models.payments import Payment
from core.models import Party
from core.models.base import choice_field, decimal_field
from core.models.parties import validate_bic, validate_iban
from core.refusals import InvalidInput
from core.text import Labelled, Text
from tariffs.models import Operator

ID_LENGTH = 35
ID_PART = r"[A-Za-z0-9+?:().,' -]+"
VALID_ID = re.compile(rf"{ID_PART}(/{ID_PART})*")
SEPA_IBAN = re.compile(
    "A[DLT]|B[EG]|C[HYZ]|D[EK]|E[ES]|F[IR]|G[BIR]|H[RU]|I[EST]|L[ITUV]|M[CDEKT]|N[LO]|P[LT]|R[OS]|S[EIKM]|VA"
)
#: The entries that are neither booked nor withdrawn.
PENDING = Q(payment=None, return_payment=None, withdrawn_on=None)
#: The fields of an entry that tell what became of it.
OUTCOME = ("payment", "payment_evidence", "return_payment", "return_evidence", "return_code", "withdrawn_on")


def check_id(value: str) -> None:
    """An id is never reduced as a text is, since the bank's statement must give it back unchanged."""
    if len(value) > ID_LENGTH or value != value.strip() or not VALID_ID.fullmatch(value):
        raise InvalidInput(
            Text(
                "“{id}” cannot be a SEPA reference. Use 1 to 35 of the letters A to Z, digits and + ? : ( ) . , ' -"
                " with spaces or single slashes only between them.",
                id=value,
            )
        )


def validate_sepa_iban(value: str) -> None:
    validate_iban(value)
    if not SEPA_IBAN.match(value.strip().upper()):
        raise ValidationError(_("This account is outside the SEPA area. Ask the payer for another."))


class PayersAccount(models.Model):
    """A payer's bank account, as one operator uses it."""

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("operator"))
    iban = models.CharField(_("IBAN"), max_length=42, validators=[validate_sepa_iban])
    bic = models.CharField(_("BIC"), max_length=11, blank=True, validators=[validate_bic])
    holder = models.CharField(
        _("account holder"), max_length=200, blank=True, help_text=_("Only if it is not the payer.")
    )

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Any = None) -> None:
        self.iban, self.bic = (re.sub(r"[\s.-]", "", each or "").upper() for each in (self.iban, self.bic))
        super().clean_fields(exclude)


class SepaBatch(models.Model):
    """One file for the bank. It keeps the operator's details as they were, so that the file stays the same."""

    PREFIX: ClassVar[str]

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("operator"))
    message_id = models.CharField(_("reference"), max_length=ID_LENGTH, unique=True)
    day = models.DateField(_("bank day"), db_index=True)
    holder = models.CharField(_("account holder"), max_length=200)
    iban = models.CharField(_("IBAN"), max_length=42)
    bic = models.CharField(_("BIC"), max_length=11, blank=True)
    is_older_version = models.BooleanField(default=False)
    created_at = models.DateTimeField(_("entered at"))
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("entered by")
    )

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.message_id


class SepaEntry(PayersAccount):
    """Its state follows from its payments, so deleting one takes it a step back."""

    class Evidence(Labelled):
        ASSUMED = "assumed", Text("Not yet on a statement")
        REFERENCE = "reference", Text("Found by its reference")
        SUM = "sum", Text("Found by its amount")

    payer = models.ForeignKey(Party, models.PROTECT, related_name="+", verbose_name=_("payer"))
    amount = decimal_field(_("amount (EUR)"), 2)
    end_to_end_id = models.CharField(_("reference"), max_length=ID_LENGTH, blank=True, editable=False)
    text = models.CharField(_("payment reference"), max_length=140, blank=True, editable=False)

    payment = models.OneToOneField(Payment, models.SET_NULL, null=True, editable=False, related_name="+")
    payment_evidence = choice_field(_("payment"), Evidence, blank=True, editable=False)
    return_payment = models.OneToOneField(Payment, models.SET_NULL, null=True, editable=False, related_name="+")
    return_evidence = choice_field(_("returned payment"), Evidence, blank=True, editable=False)
    return_code = models.CharField(_("return code"), max_length=4, blank=True, editable=False)
    withdrawn_on = models.DateField(_("withdrawn on"), null=True, editable=False)

    class Meta:
        abstract = True

    @property
    def account(self) -> AccountKey:
        return self.operator_id, self.payer_id

    @property
    def is_pending(self) -> bool:
        return not (self.payment_id or self.return_payment_id or self.withdrawn_on)
