"""Direct debits. `billing.receivables.sepa` writes them."""

from typing import Any

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.db.models.signals import pre_delete
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from billing.models.ledger import Posting
from billing.models.mandates import Mandate, Scheme
from billing.models.payments import Payment
from billing.models.sepa import ID_LENGTH, OUTCOME, SepaBatch, SepaEntry
from core.constraints import Frozen
from core.models.base import choice_field, decimal_field
from core.text import Labelled, Text


class Collection(SepaBatch):
    PREFIX = "LS"

    scheme = choice_field(_("scheme"), Scheme)
    creditor_id = models.CharField(_("creditor ID"), max_length=ID_LENGTH)

    class Meta:
        constraints = (Frozen(name="collection_is_frozen"),)
        default_permissions = ("view", "add", "change")
        ordering = ("-pk",)
        verbose_name = _("collection")
        verbose_name_plural = _("collections")


class Debit(SepaEntry):
    """All that one collection takes under one mandate."""

    class State(Labelled):
        UNDER_WAY = "under-way", Text("Under way")
        SETTLED = "settled", Text("Collected")
        RETURNED = "returned", Text("Came back")
        WITHDRAWN = "withdrawn", Text("Withdrawn")

    batch = models.ForeignKey(Collection, models.PROTECT, related_name="entries", verbose_name=_("collection"))
    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="debits", verbose_name=_("SEPA mandate"))
    mandate_reference = models.CharField(_("mandate reference"), max_length=ID_LENGTH)
    signed_on = models.DateField(_("signed on"))

    class Meta:
        constraints = (
            Frozen(name="debit_is_frozen", may_change=OUTCOME),
            models.UniqueConstraint(fields=["batch", "mandate"], name="one_debit_a_mandate"),
        )
        default_permissions = ("view",)
        ordering = ("-pk",)
        verbose_name = _("direct debit")
        verbose_name_plural = _("direct debits")

    def __str__(self) -> str:
        return self.end_to_end_id

    @property
    def state(self) -> State:
        """Money that came counts for more than a withdrawal, which may have been too late."""
        if self.return_payment_id:
            return self.State.RETURNED
        if self.payment_id:
            return self.State.SETTLED
        return self.State.WITHDRAWN if self.withdrawn_on else self.State.UNDER_WAY


class DebitItem(models.Model):
    """What a debit takes of an open item."""

    debit = models.ForeignKey(Debit, models.PROTECT, related_name="items")
    posting = models.ForeignKey(Posting, models.PROTECT, related_name="debited")
    amount = decimal_field(_("amount (EUR)"), 2)
    #: The due date of the latest instalment that it is for. Without one, it takes all that was open.
    instalment = models.DateField(null=True)
    #: It repeats its debit's state, since a constraint sees one table only.
    is_under_way = models.BooleanField(default=True)

    class Meta:
        constraints = (
            Frozen(name="debit_item_is_frozen", may_change=["is_under_way"]),
            models.UniqueConstraint(
                fields=["posting"], condition=Q(is_under_way=True, instalment=None), name="an_item_is_taken_once"
            ),
            models.UniqueConstraint(
                fields=["posting", "instalment"], condition=Q(is_under_way=True), name="an_instalment_is_taken_once"
            ),
        )
        default_permissions = ()
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.debit_id}/{self.posting_id}"


@receiver(pre_delete, sender=Payment)
def _take_items_again(instance: Payment, **_: Any) -> None:
    """A debit that loses its last payment is under way again, with the items that no other has taken since."""
    last = Q(payment=instance.pk, return_payment=None) | Q(return_payment=instance.pk, payment=None)
    taken = DebitItem.objects.filter(posting=OuterRef("posting"), is_under_way=True)
    items = DebitItem.objects.filter(debit__in=Debit.objects.filter(last, withdrawn_on=None))
    items.filter(~Exists(taken)).update(is_under_way=True)
