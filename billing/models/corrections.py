from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.models.invoices import Invoice
from core.i18n import say
from core.models import Party
from core.models.base import choice_field, decimal_field
from core.text import Labelled, Name, Text
from tariffs.models import TariffVersion


class Correction(models.Model):
    """Works issued invoices out again, shows what differs, and on a clerk's word cancels and replaces them."""

    class Manner(Labelled):
        WHERE_DIFFERENT = "where-different", Text("Replace those whose charges come out differently")
        ALWAYS = "always", Text("Replace them in any case, as for a wrong address")
        CANCEL_ONLY = "cancel-only", Text("Only cancel them; the next run bills what is then due")

    reason = models.CharField(_("reason"), max_length=200, help_text=_("It is printed on the cancellation."))
    manner = choice_field(_("what to do"), Manner, default=Manner.WHERE_DIFFERENT)
    invoices = models.ManyToManyField(Invoice, related_name="+")
    #: In place of `invoices`: all that this version now prices.
    version = models.ForeignKey(TariffVersion, models.PROTECT, null=True, related_name="+")
    started_at = models.DateTimeField(_("started at"), auto_now_add=True)
    started_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("started by")
    )

    class Meta:
        ordering = ("-pk",)
        verbose_name = _("correction")
        verbose_name_plural = _("corrections")

    def __str__(self) -> str:
        return say(Text("Correction {id}: {reason}", id=self.pk, reason=self.reason))


class CorrectionCase(models.Model):
    """What a correction does to the invoices of one contract, network user or operator."""

    class State(Labelled):
        READY = "ready", Text("Ready")
        HELD = "held", Text("Held")
        DONE = "done", Text("Corrected")

    correction = models.ForeignKey(Correction, models.CASCADE, related_name="cases")
    source = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    state = choice_field(_("state"), State)
    #: A digest of what the preview showed. If it no longer holds, the case is not carried out.
    fingerprint = models.CharField(max_length=64)
    old_net = decimal_field(_("net so far"), 2, signed=True)
    new_net = decimal_field(_("net now"), 2, signed=True)
    #: The id and number of each invoice that is cancelled, and of each that is issued.
    cancelled = models.JSONField(default=list)
    issued = models.JSONField(default=list)
    #: First day, last day, component, and its old and new amount, wherever they differ.
    differences = models.JSONField(default=list)
    text_de = models.TextField(blank=True)
    text_en = models.TextField(blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["correction", "source", "subject_id"], name="one_case"),)
        default_permissions = ()
        ordering = ("pk",)

    def __str__(self) -> str:
        return say(Name(self.text_de, self.text_en))
