"""How far each open item has been reminded of, and what suspends that."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.models.ledger import Posting
from billing.models.letters import Addressed, Reminder
from core.constraints import Frozen
from core.i18n import say
from core.models import Job, Party
from core.models.base import choice_field, day_field, decimal_field
from core.money import ZERO
from core.text import Labelled, Text
from tariffs.models import Operator


class ReminderItem(models.Model):
    """An open item on a reminder, at its own stage."""

    reminder = models.ForeignKey(Reminder, models.PROTECT, related_name="items")
    posting = models.ForeignKey(Posting, models.PROTECT, related_name="reminded")
    #: Empty for a credit that the letter deducts, and for a debt which that covers.
    stage = models.PositiveSmallIntegerField(_("stage"), choices=Reminder.STAGES, null=True)
    #: On this day an instalment plan lifted the due date, so the item starts again at the first stage.
    lapsed_on = models.DateField(null=True)

    class Meta:
        constraints = (Frozen(name="reminder_item_is_frozen", may_change=["lapsed_on"]),)
        default_permissions = ()
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.reminder_id}/{self.posting_id}"


class ReminderTally(models.Model):
    """What one step of a reminder run has written, or left out for one reason."""

    class Outcome(Labelled):
        WRITTEN = "written", Text("In a reminder")
        NO_FEE = "no-fee", Text("The fee is not at hand")
        BELOW_MINIMUM = "below-minimum", Text("Below the operator's minimum")
        BLOCKED = "blocked", Text("Blocked")
        ON_PLAN = "on-plan", Text("On an instalment plan")
        AWAITS_DEBIT = "awaits-debit", Text("Awaits a direct debit")
        COVERED = "covered", Text("Covered by credit")
        EXHAUSTED = "exhausted", Text("Has had the last reminder")
        WAITING = "waiting", Text("A reminder's two weeks are still running")

    job = models.ForeignKey(Job, models.CASCADE, related_name="+")
    outcome = choice_field(_("result"), Outcome)
    letters = models.PositiveIntegerField()
    items = models.PositiveIntegerField()
    amount = decimal_field(_("amount (EUR)"), 2)

    class Meta:
        default_permissions = ()
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.job_id} {self.outcome}"


class Block(models.Model):
    """Holds a whole account, or one item of it, until its last day."""

    class Kind(Labelled):
        REMINDERS = "reminders", Text("No reminders")
        DISPUTE = "dispute", Text("Disputed: no reminders, debits or set-off")

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("operator"))
    payer = models.ForeignKey(Party, models.PROTECT, related_name="+", verbose_name=_("payer"))
    posting = models.ForeignKey(
        Posting,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="blocks",
        verbose_name=_("open item"),
        help_text=_("Empty: the whole account."),
    )
    kind = choice_field(_("kind"), Kind, default=Kind.REMINDERS)
    reason = models.CharField(_("reason"), max_length=200)
    last_day = day_field(_("last day"))
    #: The block on the invoice that this one's item has replaced.
    follows = models.ForeignKey(
        "self", models.SET_NULL, null=True, editable=False, related_name="followers", verbose_name=_("taken over from")
    )
    needs_review = models.BooleanField(_("to be reviewed"), default=False, editable=False)

    class Meta:
        ordering = ("-pk",)
        verbose_name = _("block")
        verbose_name_plural = _("blocks")

    def __str__(self) -> str:
        return f"{self.payer}: {say(self.Kind(self.kind))}"

    def clean(self) -> None:
        if self.posting and self.posting.account != (self.operator_id, self.payer_id):
            raise ValidationError(_("This item is on another account. Check the operator and the payer."))


class InstalmentPlan(Addressed):
    """Spreads open items over months. They stay the open items, and what settles them counts as paid on the plan."""

    PREFIX = "RAT"

    items = models.ManyToManyField(Posting, related_name="plans")
    day = day_field(_("agreed on"))
    #: What was open on its items that day.
    amount = decimal_field(_("amount (EUR)"), 2)
    #: From this day on, its items are due as if there were no plan.
    ended_on = models.DateField(_("ended on"), null=True)
    #: Why it has more instalments than the customer is entitled to.
    reason = models.CharField(_("reason"), max_length=200, blank=True)
    end_reason = models.CharField(_("reason for ending it"), max_length=200, blank=True)
    #: It spreads monthly invoices alone, which a customer is entitled to once a year.
    is_for_monthly_invoices = models.BooleanField(_("for monthly invoices"), default=False)
    #: `billing.models.printed.Letter`, as it was worded.
    printed_data = models.JSONField(default=dict)

    class Meta:
        default_permissions = ("view", "add", "change")
        ordering = ("-pk",)
        verbose_name = _("instalment plan")
        verbose_name_plural = _("instalment plans")

    def amount_due(self, day: date) -> Decimal:
        """What is unpaid of the instalments up to that day. Prefetch `items` and `instalments` for many plans."""
        later = sum((each.amount for each in self.instalments.all() if each.due_date > day), ZERO)
        return max(sum((item.open_amount for item in self.items.all()), ZERO) - later, ZERO)


class PlannedInstalment(models.Model):
    plan = models.ForeignKey(InstalmentPlan, models.CASCADE, related_name="instalments")
    due_date = models.DateField(_("due date"))
    amount = decimal_field(_("amount (EUR)"), 2)
    #: For one that was added later: the replacement invoice that has raised the debt by this amount.
    raised_by = models.ForeignKey(Posting, models.PROTECT, null=True, related_name="+")

    class Meta:
        default_permissions = ()
        ordering = ("due_date", "pk")

    def __str__(self) -> str:
        return f"{self.plan_id} {self.due_date}"
