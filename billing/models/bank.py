"""What the bank has reported, as it reported it, and the payments that came of it."""

from decimal import Decimal

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.models.payments import Payment
from core.constraints import Frozen
from core.i18n import say, say_euros
from core.models.base import choice_field, decimal_field, optional_decimal_field
from core.text import Labelled, Text
from tariffs.models import Operator


class BankStatement(models.Model):
    """One account's part of a file. Its transactions are those that no earlier statement had."""

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("operator"))
    account = models.CharField(_("bank account"), max_length=42, blank=True, db_index=True)
    format = models.CharField(_("format"), max_length=10)
    identifier = models.CharField(max_length=80, blank=True)
    sequence = models.PositiveBigIntegerField(_("bank statement number"), null=True)
    first_day = models.DateField(_("first day"), null=True)
    last_day = models.DateField(_("last day"), null=True)
    opening_balance = optional_decimal_field(_("balance before (EUR)"), 2, signed=True)
    closing_balance = optional_decimal_field(_("balance after (EUR)"), 2, signed=True)
    #: How many of its transactions were known already.
    repeats = models.PositiveIntegerField(_("known already"), default=0)
    #: What the reader remarked, each as its German and English text.
    warnings = models.JSONField(default=list)
    #: Of all that was read, so the file's name and encoding do not count.
    digest = models.CharField(max_length=64)
    file_name = models.CharField(_("File"), max_length=255)
    imported_at = models.DateTimeField(_("imported at"), default=timezone.now)
    imported_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("imported by")
    )

    class Meta:
        constraints = (
            Frozen(name="bank_statement_is_frozen"),
            models.UniqueConstraint(fields=["operator", "digest"], name="a_bank_statement_is_stored_once"),
        )
        default_permissions = ("view", "add")
        ordering = ("-pk",)
        verbose_name = _("bank statement")
        verbose_name_plural = _("bank statements")

    def __str__(self) -> str:
        name = self.account or self.file_name
        number = "" if self.sequence is None else f" #{self.sequence}"
        days = " – ".join(dict.fromkeys(say(day) for day in (self.first_day, self.last_day) if day))
        return f"{name}{number} ({days})" if days else f"{name}{number}"


class BankTransaction(models.Model):
    """The fields from `day` to `position` are those of `billing.receivables.bank.formats.ReadTransaction`."""

    class State(Labelled):
        NEW = "new", Text("Being matched")
        WAITING = "waiting", Text("Waiting")
        BOOKED = "booked", Text("Booked")
        IGNORED = "ignored", Text("Ignored")
        BROKEN_DOWN = "broken-down", Text("Replaced by its single payments")

    class Cause(Labelled):
        UNKNOWN = "unknown", Text("Nothing shows for certain who paid.")
        CONFLICT = "conflict", Text("It points to more than one payer or operator.")
        MONEY_OUT = "money-out", Text("This money went out, and is not clearly a return or a refund.")
        NO_PAYMENT = "no-payment", Text("The payment that came back was not found.")
        BATCH = "batch", Text("This is the total of several payments. Import the camt.054 that lists them.")
        FUTURE = "future", Text("It is dated in the future, and is matched on that day.")
        ENTERED = "entered", Text("It may have been entered by hand already.")
        ENTERED_SEPA = (
            "entered-sepa",
            Text("This debit or refund may have been entered by hand. If so, delete that payment and match again."),
        )
        SEPA_AGAIN = (
            "sepa-again",
            Text("This debit, refund or return is booked already. Assign it only if the money has moved twice."),
        )
        REPEAT = "repeat", Text("It may repeat another transaction.")
        UNDONE = "undone", Text("Its payment was deleted or changed, or a decision was undone.")

    statement = models.ForeignKey(
        BankStatement, models.PROTECT, related_name="transactions", verbose_name=_("bank statement")
    )
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", db_index=False, verbose_name=_("operator"))
    day = models.DateField(_("booked on"))
    amount = decimal_field(_("amount (EUR)"), 2, signed=True)
    text = models.TextField(_("text"), blank=True)
    name = models.CharField(_("name"), max_length=200, blank=True)
    iban = models.CharField(_("IBAN"), max_length=42, blank=True)
    bank_id = models.CharField(_("bank's transaction id"), max_length=80, blank=True)
    entry_id = models.CharField(max_length=80, blank=True)
    end_to_end_id = models.CharField(_("end-to-end id"), max_length=80, blank=True)
    mandate_id = models.CharField(_("mandate reference"), max_length=80, blank=True)
    batch_id = models.CharField(max_length=80, blank=True)
    message_id = models.CharField(max_length=80, blank=True)
    batch_count = models.PositiveBigIntegerField(_("payments in the batch"), null=True)
    return_code = models.CharField(_("return code"), max_length=4, blank=True)
    is_return = models.BooleanField(default=False)
    fee = decimal_field(_("of which bank fee (EUR)"), 2, default=Decimal(0))
    position = models.PositiveIntegerField(default=0)
    #: The earlier transaction that it may repeat.
    twin = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)

    state = choice_field(_("state"), State, default=State.NEW)
    #: Why it waits.
    cause = choice_field(_("cause"), Cause, blank=True)
    #: Empty where the program has decided.
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        verbose_name=_("decided by"),
    )

    class Meta:
        constraints = (Frozen(name="bank_transaction_is_frozen", may_change=["state", "cause", "decided_by"]),)
        indexes = (
            models.Index(fields=["day"], name="bank_transactions_by_day"),
            models.Index(fields=["bank_id"], name="bank_transactions_by_id"),
            models.Index(fields=["iban"], name="bank_transactions_by_iban"),
            models.Index(fields=["operator", "day"], condition=Q(state="new"), name="new_bank_transactions"),
            models.Index(fields=["day"], condition=Q(state="waiting"), name="waiting_bank_transactions"),
        )
        default_permissions = ("view", "change")
        ordering = ("-day", "-pk")
        verbose_name = _("bank transaction")
        verbose_name_plural = _("bank transactions")

    def __str__(self) -> str:
        return f"{say(self.day)}: {say_euros(self.amount)} {self.name}".strip()

    @property
    def payers_amount(self) -> Decimal:
        """Without what the bank has charged for a return."""
        return self.amount + self.fee


class BankPayment(models.Model):
    """Says that a payment stands for a transaction, or for part of it. Two reports of one debit share its payment."""

    transaction = models.ForeignKey(BankTransaction, models.PROTECT, related_name="links")
    payment = models.ForeignKey(Payment, models.CASCADE, related_name="bank_links")
    #: The payment was there before the statement, so it stays when the assignment is undone.
    was_entered = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
        ordering = ("pk",)

    def __str__(self) -> str:
        return str(self.transaction)
