"""What is sent besides invoices, and how sending went."""

import uuid

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.models.contracts import Contract
from billing.models.events import Charge
from billing.models.invoices import Invoice
from billing.models.runs import Run
from core.constraints import Frozen
from core.models import Party
from core.models.base import choice_field, decimal_field
from core.text import Labelled, Text
from tariffs.models import Operator


class Addressed(models.Model):
    """A payment that quotes `reference` is spread over its invoices."""

    PREFIX: str

    uuid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    issuer = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("issuer"))
    recipient = models.ForeignKey(Party, models.PROTECT, related_name="+", verbose_name=_("recipient"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.reference

    @property
    def reference(self) -> str:
        return f"{self.PREFIX}-{self.pk:06}"


class CollectiveStatement(Addressed):
    """Lists all that one run has issued from one operator to one supplier."""

    PREFIX = "SAM"

    run = models.ForeignKey(Run, models.PROTECT, related_name="statements", verbose_name=_("billing run"))

    class Meta:
        constraints = (models.UniqueConstraint(fields=["run", "issuer", "recipient"], name="one_statement_a_run"),)
        ordering = ("-pk",)
        verbose_name = _("collective statement")
        verbose_name_plural = _("collective statements")

    @property
    def invoices(self) -> models.QuerySet[Invoice]:
        parties = {"issuer": self.issuer_id, "recipient": self.recipient_id}
        return Invoice.objects.filter(run=self.run_id, status=Invoice.Status.ISSUED, **parties).order_by("pk")


class Reminder(Addressed):
    PREFIX = "MAH"
    STAGES = ((1, _("First reminder")), (2, _("Second reminder")), (3, _("Last reminder")))

    contract = models.ForeignKey(Contract, models.PROTECT, null=True, related_name="+", verbose_name=_("contract"))
    invoices = models.ManyToManyField(Invoice, related_name="reminders")
    stage = models.PositiveSmallIntegerField(_("stage"), choices=STAGES)
    day = models.DateField(_("day"))
    due_date = models.DateField(_("due date"))
    amount = decimal_field(_("amount (EUR)"), 2)
    fee = models.OneToOneField(Charge, models.SET_NULL, null=True, related_name="+")
    #: `billing.models.printed.Letter`, as it was worded.
    printed_data = models.JSONField()
    #: A last reminder always does, and any other if its recipient gets no e-mail.
    goes_by_post = models.BooleanField(_("goes by post"), default=False)
    posted_on = models.DateField(_("posted on"), null=True)

    class Meta:
        constraints = (Frozen(name="reminder_is_frozen", may_change=["fee", "posted_on"]),)
        ordering = ("-pk",)
        verbose_name = _("reminder")
        verbose_name_plural = _("reminders")


class Email(models.Model):
    """Carries one invoice, collective statement, reminder or instalment plan."""

    class State(Labelled):
        WAITING = "waiting", Text("Waiting")
        SENT = "sent", Text("Sent")
        FAILED = "failed", Text("Failed")

    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="emails")
    statement = models.ForeignKey(CollectiveStatement, models.PROTECT, null=True, related_name="emails")
    reminder = models.ForeignKey(Reminder, models.PROTECT, null=True, related_name="emails")
    plan = models.ForeignKey("InstalmentPlan", models.PROTECT, null=True, related_name="emails")
    state = choice_field(_("state"), State, default=State.WAITING)
    #: Where the last attempt went. Each takes the party's address as it is then.
    address = models.EmailField(_("e-mail"), blank=True)
    attempts = models.PositiveSmallIntegerField(_("attempts"), default=0)
    due_at = models.DateTimeField(_("next attempt"), default=timezone.now)
    sent_at = models.DateTimeField(_("sent at"), null=True)
    error = models.CharField(_("error"), max_length=300, blank=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["statement"], condition=Q(state="waiting"), name="one_waiting_statement"),
        )
        indexes = (models.Index(fields=["due_at"], condition=Q(state="waiting"), name="waiting_emails"),)
        ordering = ("-pk",)
        verbose_name = _("e-mail")
        verbose_name_plural = _("e-mails")

    def __str__(self) -> str:
        return str(self.document)

    @property
    def document(self) -> Invoice | Addressed:
        document = self.invoice or self.statement or self.reminder or self.plan
        assert document
        return document
