"""What each payer owes each operator. Only `billing.receivables.ledger` writes here, and it only adds."""

from decimal import Decimal

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Upper
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.models.invoices import Invoice
from billing.models.payments import Payment
from core.constraints import Frozen
from core.i18n import say
from core.models import Party
from core.models.base import choice_field, day_field, decimal_field
from core.text import Labelled, Text
from tariffs.models import Operator

#: The ids of an operator and a payer.
AccountKey = tuple[int, int]
#: In these words, since the database uses a partial index only for its own condition.
OPEN = ~Q(open_amount=0)


class Posting(models.Model):
    """One entry on an account. It is an open item until clearings have used it up."""

    class Kind(Labelled):
        INVOICE = "invoice", Text("Invoice")
        CANCELLATION = "cancellation", Text("Cancellation invoice")
        PAYMENT = "payment", Text("Payment")
        RETURN = "return", Text("Returned payment")
        REFUND = "refund", Text("Repayment")
        BANK_FEE = "bank-fee", Text("Bank fee")
        WRITE_OFF = "write-off", Text("Write-off")
        OPENING = "opening-balance", Text("Opening balance")
        REVERSAL = "reversal", Text("Reversal")

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", db_index=False, verbose_name=_("operator"))
    payer = models.ForeignKey(Party, models.PROTECT, related_name="postings", db_index=False, verbose_name=_("payer"))
    kind = choice_field(_("kind"), Kind)
    #: From this day on it counts in the balance.
    day = day_field(_("booked on"))
    due_date = day_field(_("due date"))
    amount = decimal_field(_("amount (EUR)"), 2, signed=True, help_text=_("Gross. Negative for a credit."))
    #: An invoice's, or what the old system called an opening balance.
    number = models.CharField(_("document number"), max_length=40, blank=True)
    #: A payment's reference, or the reason for the entry.
    text = models.CharField(_("text"), max_length=1000, blank=True)
    invoice = models.OneToOneField(Invoice, models.PROTECT, null=True, related_name="posting")
    #: It outlasts a payment that is deleted. One that was edited has several, of which the last counts.
    payment = models.ForeignKey(Payment, models.DO_NOTHING, null=True, db_constraint=False, related_name="postings")
    #: What it cancels, reverses, returns or writes off. For a payment, the first item that it names.
    refers_to = models.ForeignKey("self", models.PROTECT, null=True, related_name="sequels")
    #: Of a write-off and its reversal: `percent`, `net` and `vat` for each rate, as text. They add up to the amount.
    vat_shares = models.JSONField(null=True)
    entered_at = models.DateTimeField(_("entered at"), default=timezone.now)
    entered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        verbose_name=_("entered by"),
    )

    #: These two follow from the clearings, and are kept for the indexes. `verify` proves them.
    open_amount = decimal_field(_("open"), 2, signed=True, default=Decimal(0), editable=False)
    last_moved_on = models.DateField(editable=False)

    class Meta:
        constraints = (
            Frozen(name="posting_is_frozen", may_change=["open_amount", "last_moved_on"]),
            models.UniqueConstraint(fields=["refers_to"], condition=Q(kind="reversal"), name="reversed_once"),
            models.CheckConstraint(
                name="open_within_amount",
                condition=Q(open_amount__gte=0, open_amount__lte=F("amount"))
                | Q(open_amount__lte=0, open_amount__gte=F("amount")),
            ),
        )
        indexes = (
            models.Index(fields=["payer", "operator", "day"]),
            models.Index(fields=["payer", "operator", "due_date"], condition=OPEN, name="open_items"),
            models.Index(fields=["payer"], condition=Q(open_amount__lt=0), name="open_credits"),
            models.Index(Upper("number"), condition=Q(kind="opening-balance"), name="opening_balances"),
        )
        default_permissions = ("view", "add")
        ordering = ("-pk",)
        verbose_name = _("posting")
        verbose_name_plural = _("postings")

    def __str__(self) -> str:
        """A payment goes by its own day, even if it was booked anew on a later one."""
        return f"{say(self.Kind(self.kind))} {self.number or say(self.due_date if self.payment_id else self.day)}"

    @property
    def account(self) -> AccountKey:
        return self.operator_id, self.payer_id


class Clearing(models.Model):
    """Sets part of a credit against a debt of the same account. A negative one takes that back."""

    debit = models.ForeignKey(Posting, models.PROTECT, related_name="debit_clearings")
    credit = models.ForeignKey(Posting, models.PROTECT, related_name="credit_clearings")
    amount = decimal_field(_("amount (EUR)"), 2, signed=True)
    day = models.DateField(_("day"))
    #: The payment or return that brought it about without being one of the two.
    through = models.ForeignKey(Posting, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = (Frozen(name="clearing_is_frozen"),)
        default_permissions = ()
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.debit_id}/{self.credit_id}: {self.amount}"


class OddAccount(models.Model):
    """Something that the upgrade to the ledger found on an account. A clerk looks at it, and deletes the entry."""

    class Cause(Labelled):
        UNCLEARED = "uncleared", Text("Credit stands beside open debts")
        MONEY_BACK = "money-back", Text("Money went back without reopening or settling anything")
        TWICE = "twice", Text("A payment may be booked twice")
        FUTURE = "future", Text("A payment is dated in the future")
        OTHER_PAYER = "other-payer", Text("A payment's reference names another payer's invoice")
        RESTATED = "restated", Text("An open amount did not follow from the payments, and was restated")

    operator = models.ForeignKey(Operator, models.CASCADE, related_name="+", verbose_name=_("operator"))
    payer = models.ForeignKey(Party, models.CASCADE, related_name="+", verbose_name=_("payer"))
    cause = choice_field(_("cause"), Cause)
    #: Invoice numbers or payment references.
    concerns = models.CharField(_("concerns"), max_length=300, blank=True)

    class Meta:
        default_permissions = ("view", "delete")
        ordering = ("pk",)
        verbose_name = _("account to check")
        verbose_name_plural = _("accounts to check")

    def __str__(self) -> str:
        return f"{self.payer}: {say(self.Cause(self.cause))}"
