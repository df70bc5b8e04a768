"""Credit that is paid out by transfer. `billing.receivables.sepa.refunding` writes it."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.models.sepa import OUTCOME, PENDING, SepaBatch, SepaEntry
from core.constraints import Frozen
from core.i18n import say_euros
from core.text import Labelled, Text


class RefundFile(SepaBatch):
    PREFIX = "RZ"

    class Meta:
        constraints = (Frozen(name="refund_file_is_frozen"),)
        default_permissions = ("view", "add", "change")
        ordering = ("-pk",)
        verbose_name = _("refund file")
        verbose_name_plural = _("refund files")


class Refund(SepaEntry):
    """It holds its amount of the account's credit until it is paid or withdrawn."""

    class State(Labelled):
        REQUESTED = "requested", Text("Waits for approval")
        APPROVED = "approved", Text("Approved")
        WRITTEN = "written", Text("Under way")
        PAID = "paid", Text("Paid out")
        RETURNED = "returned", Text("Came back")
        WITHDRAWN = "withdrawn", Text("Withdrawn")

    note = models.CharField(_("note"), max_length=200, blank=True, help_text=_("For whoever approves it."))
    requested_on = models.DateField(_("requested on"), editable=False)
    #: Whoever last set its amount or bank account.
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, editable=False, related_name="+", verbose_name=_("requested by")
    )
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("approved by"),
    )
    batch = models.ForeignKey(
        RefundFile, models.PROTECT, null=True, editable=False, related_name="entries", verbose_name=_("refund file")
    )

    class Meta:
        constraints = (
            Frozen(name="written_refund_is_frozen", when="{row}.batch_id IS NOT NULL", may_change=OUTCOME),
            models.CheckConstraint(
                name="only_approved_refunds_are_written", condition=Q(batch=None) | Q(approved_by__isnull=False)
            ),
        )
        indexes = (models.Index(fields=["payer"], condition=PENDING, name="pending_refunds"),)
        default_permissions = ("view", "add", "change")
        permissions = (("approve_refund", "Can approve refunds"),)
        ordering = ("-pk",)
        verbose_name = _("refund")
        verbose_name_plural = _("refunds")

    def __str__(self) -> str:
        return f"{self.payer}: {say_euros(self.amount)}"

    @property
    def state(self) -> State:
        if self.return_payment_id:
            return self.State.RETURNED
        if self.payment_id:
            return self.State.PAID
        if self.withdrawn_on:
            return self.State.WITHDRAWN
        if self.batch_id:
            return self.State.WRITTEN
        return self.State.APPROVED if self.approved_by_id else self.State.REQUESTED
