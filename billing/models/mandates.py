from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Coalesce, Upper
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.models.contracts import Contract
from billing.models.sepa import ID_LENGTH, PayersAccount, check_id
from core.i18n import say
from core.models import Party
from core.models.base import choice_field, day_field, optional_day_field
from core.periods import add_months
from core.refusals import InvalidInput
from core.text import Labelled, Text

MONTHS_TO_LAPSE = 36
#: The payers' banks know a mandate by these, so they stay once it has been collected under.
FIXED_BY_USE = ("operator", "payer", "reference", "scheme")


class Scheme(Labelled):
    CORE = "CORE", Text("Core direct debit (CORE)")
    B2B = "B2B", Text("Business direct debit (B2B)")


def validate_reference(value: str) -> None:
    try:
        check_id(value)
    except InvalidInput as refusal:
        raise ValidationError(say(refusal.reason)) from refusal


def in_use(day: date) -> Q:
    """The mandates that have not lapsed by that day. A debit that came back counts as a use."""
    since = add_months(day, -MONTHS_TO_LAPSE)
    debits = Mandate.debits.field.model._default_manager.filter(mandate=OuterRef("pk"), batch__day__gte=since)
    sent = debits.filter(Q(withdrawn_on=None) | Q(payment__isnull=False))
    return Q(signed_on__gte=since) | Q(last_used_elsewhere__gte=since) | Q(Exists(sent))


class MandateQuerySet(models.QuerySet["Mandate"]):
    def usable(self, day: date) -> "MandateQuerySet":
        return self.filter(in_use(day), state=Mandate.State.ACTIVE, signed_on__lte=day)


class Mandate(PayersAccount):
    """A payer's permission for one operator to debit its bank account."""

    class State(Labelled):
        ACTIVE = "active", Text("Active")
        SUSPENDED = "suspended", Text("Suspended")
        REVOKED = "revoked", Text("Revoked")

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
    reference = models.CharField(_("mandate reference"), max_length=ID_LENGTH, validators=[validate_reference])
    scheme = choice_field(_("scheme"), Scheme, default=Scheme.CORE)
    signed_on = day_field(_("signed on"))
    last_used_elsewhere = optional_day_field(
        _("last used in the old system"), help_text=_("A mandate lapses after 36 months without a debit.")
    )
    state = choice_field(_("state"), State, default=State.ACTIVE)
    #: Why it is suspended or revoked.
    reason = models.CharField(_("reason"), max_length=200, blank=True)

    objects = MandateQuerySet.as_manager()

    class Meta:
        constraints = (
            models.UniqueConstraint(
                Upper("reference"),
                "operator",
                name="a_mandate_reference_is_used_once",
                violation_error_message=_("This operator has a mandate with this reference already."),
            ),
            models.UniqueConstraint(
                "payer",
                "operator",
                Coalesce("contract", 0, output_field=models.BigIntegerField()),
                condition=Q(state="active"),
                name="one_active_mandate",
                violation_error_message=_("Another mandate is active for the same debts. Revoke that one first."),
            ),
        )
        ordering = ("-pk",)
        verbose_name = _("SEPA mandate")
        verbose_name_plural = _("SEPA mandates")

    def __str__(self) -> str:
        return self.reference

    def validate_constraints(self, exclude: Any = None) -> None:
        """A form that shows a field only for reading would otherwise skip the constraints on it."""
        if self.operator_id and self.payer_id:
            super().validate_constraints()

    def clean(self) -> None:
        errors: dict[str, Any] = {}
        for name in ("signed_on", "last_used_elsewhere"):
            if (day := getattr(self, name)) and day > timezone.localdate():
                errors[name] = say(Text("{day} is in the future. Check the year.", day=day))
        if self.signed_on and self.last_used_elsewhere and self.last_used_elsewhere < self.signed_on:
            errors["last_used_elsewhere"] = _("A mandate cannot have been used before it was signed.")
        if self.operator_id and self.payer_id:
            if self.contract and not self._may_cover(self.contract):
                errors["contract"] = _("This contract is not between this operator and this payer.")
            if self.scheme == Scheme.B2B and not self.payer.is_business:
                errors["scheme"] = _("Only a business can give a B2B mandate. Choose CORE.")
        if errors:
            raise ValidationError(errors)
        if self.pk:
            self._check_change(Mandate.objects.get(pk=self.pk))

    def _may_cover(self, contract: Contract) -> bool:
        is_payer = contract.customer_id == self.payer_id or contract.terms.filter(supplier=self.payer_id).exists()
        return is_payer and contract.metering_point.operator_id == self.operator_id

    def _check_change(self, before: "Mandate") -> None:
        if before.state == self.State.REVOKED and self.state != before.state:
            raise ValidationError(_("A revoked mandate stays revoked. Enter a new one."))
        is_changed = any(self.serializable_value(name) != before.serializable_value(name) for name in FIXED_BY_USE)
        if is_changed and self.debits.exists():
            raise ValidationError(
                _("This mandate has been used, so its operator, payer, reference and scheme stay. Enter a new one.")
            )
