from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.models.bilingual import Bilingual
from billing.models.contracts import Contract
from core.i18n import say
from core.models import Party
from core.models.base import choice_field
from core.periods import Period
from core.text import Labelled, Month, Text


class Run(models.Model):
    """The month end of one kind. It can be drafted and issued again and again until nothing is left."""

    class Kind(Labelled):
        NETWORK_CHARGES = "network-charges", Text("Network charges")
        SETTLEMENTS = "settlements", Text("Payments between operators")
        #: Gathers a month's cancellations and the invoices that replace them. It never has drafts.
        CORRECTIONS = "corrections", Text("Corrections")

    kind = choice_field(_("kind"), Kind, default=Kind.NETWORK_CHARGES)
    month = models.DateField(_("month"))

    class Meta:
        constraints = (models.UniqueConstraint(fields=["kind", "month"], name="one_run_a_month"),)
        ordering = ("-month", "kind")
        permissions = (("issue_run", "Can issue the invoices of a run"),)
        verbose_name = _("billing run")
        verbose_name_plural = _("billing runs")

    def __str__(self) -> str:
        return f"{say(self.Kind(self.kind))} {say(Month(self.month))}"

    @property
    def period(self) -> Period:
        return Period.month_of(self.month)


class Hold(Bilingual):
    """Why something that is due has no invoice. The next drafting removes it or words it anew."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="holds", verbose_name=_("billing run"))
    source = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    contract = models.ForeignKey(Contract, models.CASCADE, null=True, related_name="holds", verbose_name=_("contract"))
    party = models.ForeignKey(Party, models.CASCADE, related_name="+", verbose_name=_("party"))
    code = models.CharField(_("code"), max_length=40)
    #: The draft that waits for a clerk's release, if the case has one.
    draft = models.ForeignKey("billing.Invoice", models.CASCADE, null=True, related_name="holds")
    #: The last day of the earliest period that has no draft because of it. The legal deadline counts from there.
    due_since = models.DateField(null=True, editable=False)

    class Meta:
        indexes = (models.Index(fields=["source", "subject_id"]),)
        ordering = ("run", "source", "subject_id", "pk")
        verbose_name = _("held case")
        verbose_name_plural = _("held cases")


class RunNotice(Bilingual):
    """Something that staff should know about a run, though it holds nothing back."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="notices")

    class Meta:
        constraints = (models.UniqueConstraint(fields=["run", "text_en"], name="one_notice"),)
        default_permissions = ()
        ordering = ("pk",)
