"""How far each open item has been reminded of, and what suspends that."""

from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.models.ledger import Posting
from billing.models.letters import Addressed, Reminder
from core.constraints import Frozen
from core.i18n import say
from core.models import Party
from core.models.base import choice_field, day_field, decimal_field
from core.money import ZERO
from core.text import Labelled, Text
from tariffs.models import Operator


class ReminderItem(models.Model):
    """An open item on a reminder, at its own stage."""

    reminder = models.ForeignKey(Reminder, models.PROTECT, related_name="items")
    posting = models.ForeignKey(Posting, models.PROTECT, related_name="reminded")
    stage = models.PositiveSmallIntegerField(_("stage"), choices=Reminder.STAGES)

    class Meta:
        constraints = (Frozen(name="reminder_item_is_frozen"),)
        default_permissions = ()
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.reminder_id}/{self.posting_id}"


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

    class Meta:
        ordering = ("-pk",)
        verbose_name = _("block")
        verbose_name_plural = _("blocks")

    def __str__(self) -> str:
        return f"{self.payer}: {say(self.Kind(self.kind))}"


class InstalmentPlan(Addressed):
    """Spreads open items over months. They stay the open items, and what settles them counts as paid on the plan."""

    PREFIX = "RAT"

    items = models.ManyToManyField(Posting, related_name="plans")
    day = day_field(_("agreed on"))
    #: What was open on its items that day.
    amount = decimal_field(_("amount (EUR)"), 2)
    #: From this day on, its items are due as if there were no plan.
    ended_on = models.DateField(_("ended on"), null=True)

    class Meta:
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

    class Meta:
        default_permissions = ()
        ordering = ("due_date",)

    def __str__(self) -> str:
        return f"{self.plan_id} {self.due_date}"
