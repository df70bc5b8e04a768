import uuid
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from billing.models.contracts import Contract
from billing.models.facts import BillingFacts
from billing.models.printed import PaymentTerms, Printed
from billing.models.runs import Run
from billing.rating.vocabulary import Per, Unit
from core.constraints import Frozen
from core.i18n import say
from core.models import Party
from core.models.base import choice_field, decimal_field
from core.money import trimmed
from core.periods import Period
from core.text import Labelled, Text
from tariffs.models import Operator
from tariffs.vocabulary import Component

ON_ISSUED_INVOICE = "EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued')"


#: The invoices that count: issued, and neither cancelled nor a cancellation.
STANDING = Q(status="issued", cancels=None, cancellation=None)
#: The large columns, which a list of invoices defers.
CONTENT = ("printed_data", "billing_facts")
CONTENT_OF_INVOICE = tuple(f"invoice__{name}" for name in CONTENT)


def no_facts() -> dict[str, Any]:
    return BillingFacts().to_json()


class Invoice(models.Model):
    """A draft is replaced when its inputs change. Once issued, it has a number and never changes."""

    class Kind(Labelled):
        PERIODIC = "periodic", Text("Invoice")
        FINAL = "final", Text("Final invoice")
        ONE_OFF = "one-off", Text("Invoice for services")
        CAPACITY = "capacity", Text("Invoice for booked capacity")
        CORRECTION = "correction", Text("Correction")
        SETTLEMENT = "settlement", Text("Invoice between operators")
        PART_PAYMENT = "part-payment", Text("Invoice for a part payment")
        CANCELLATION = "cancellation", Text("Cancellation invoice")

    class Status(Labelled):
        DRAFT = "draft", Text("Draft")
        ISSUED = "issued", Text("Issued")

    #: The id that the portal and the API show, which reveals nothing about other invoices.
    uuid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    kind = choice_field(_("kind"), Kind)
    status = choice_field(_("status"), Status, default=Status.DRAFT)
    run = models.ForeignKey(Run, models.PROTECT, related_name="invoices", db_index=False, verbose_name=_("billing run"))
    source = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    #: A digest of everything that the draft says.
    fingerprint = models.CharField(max_length=64)
    #: A digest of the draft's inputs. While it stays the same, issuing need not work the draft out again.
    inputs = models.CharField(max_length=32, blank=True)

    issuer = models.ForeignKey(Operator, models.PROTECT, related_name="issued_invoices", verbose_name=_("issuer"))
    recipient = models.ForeignKey(Party, models.PROTECT, related_name="received_invoices", verbose_name=_("recipient"))
    contract = models.ForeignKey(
        Contract, models.PROTECT, null=True, related_name="invoices", verbose_name=_("contract")
    )
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    language = models.CharField(_("language"), max_length=2, choices=settings.LANGUAGES)
    is_sample = models.BooleanField(_("is a sample"), default=False)
    printed_data = models.JSONField()
    #: `billing.models.facts.BillingFacts`, as JSON.
    billing_facts = models.JSONField(default=no_facts)

    net = decimal_field(_("net"), 2, signed=True)
    vat = decimal_field(_("VAT"), 2, signed=True)
    gross = decimal_field(_("gross"), 2, signed=True)

    #: A check has found it odd, so it is issued only once a clerk has given a reason.
    is_doubtful = models.BooleanField(default=False)
    release_reason = models.CharField(_("reason for the release"), max_length=300, blank=True)
    released_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        verbose_name=_("released by"),
    )

    number = models.CharField(_("invoice number"), max_length=40, blank=True)
    sequence = models.PositiveIntegerField(null=True)
    number_year = models.PositiveSmallIntegerField(null=True)
    issue_date = models.DateField(_("invoice date"), null=True)
    issued_at = models.DateTimeField(null=True)
    due_date = models.DateField(_("due date"), null=True)
    #: On a cancellation, whose lines are that invoice's with their quantities and amounts negated.
    cancels = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="cancellation", verbose_name=_("cancels")
    )
    #: `billing.models.printed.PaymentTerms`, as JSON. Issuing sets it, where it says something.
    payment_data = models.JSONField(null=True)
    #: What is left of its posting in the ledger. Negative if the issuer owes it.
    open_amount = decimal_field(_("open"), 2, signed=True, default=Decimal(0))

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["issuer", "number_year", "sequence"], name="one_invoice_per_number"),
            models.UniqueConstraint(fields=["number", "issuer"], condition=~Q(number=""), name="a_number_is_used_once"),
            models.CheckConstraint(
                name="only_issued_invoices_are_numbered",
                condition=Q(status="draft", number="", sequence=None, number_year=None, issue_date=None)
                | Q(
                    ~Q(number=""),
                    status="issued",
                    sequence__isnull=False,
                    number_year__isnull=False,
                    issue_date__isnull=False,
                    due_date__isnull=False,
                ),
            ),
            Frozen(name="issued_invoice_is_frozen", when="{row}.status = 'issued'", may_change=["open_amount"]),
        )
        indexes = (
            models.Index(fields=["run", "source", "subject_id"]),
            models.Index(fields=["source", "subject_id"]),
            models.Index(fields=["issuer", "issue_date", "id"]),
            models.Index(fields=["recipient", "issue_date", "id"]),
            models.Index(fields=["issuer", "last_day"]),
            models.Index(fields=["recipient", "last_day"]),
            models.Index(fields=["due_date"], condition=~Q(open_amount=0), name="open_invoices"),
        )
        ordering = ("-pk",)
        verbose_name = _("invoice")
        verbose_name_plural = _("invoices")

    def __str__(self) -> str:
        return self.number or say(Text("Draft {id}", id=self.pk))

    @property
    def period(self) -> Period:
        return Period.of(self.first_day, self.last_day)

    @property
    def is_issued(self) -> bool:
        return self.status == self.Status.ISSUED

    @property
    def is_cancelled(self) -> bool:
        return hasattr(self, "cancellation")

    @property
    def printed(self) -> Printed:
        return Printed.from_json(self.printed_data)

    @property
    def payment_terms(self) -> PaymentTerms:
        return PaymentTerms.from_json(self.payment_data)


class InvoiceLine(models.Model):
    """amount = quantity × rate × time share, rounded once. Its texts are in the invoice's language."""

    invoice = models.ForeignKey(Invoice, models.CASCADE, related_name="lines", db_index=False)
    position = models.PositiveIntegerField(_("position"))
    component = choice_field(_("component"), Component)
    #: It is empty only on a line from release 0.1 whose wording does not tell it for certain.
    code = models.CharField(_("code"), max_length=80, blank=True)
    heading = models.TextField(_("heading"), blank=True)
    description = models.TextField(_("description"))
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    quantity = decimal_field(_("quantity"), 3, signed=True)
    unit = choice_field(_("unit"), Unit)
    #: Euros, as text, since a rate can need more digits than SQLite keeps in a number.
    rate = models.CharField(pgettext_lazy("price", "rate"), max_length=40)
    per = choice_field(_("per"), Per, blank=True)
    #: As a reader would type it into a calculator, such as `17/31 + 5` or `20/30 × 1/12`.
    time_share = models.CharField(_("time share"), max_length=120)
    amount = decimal_field(_("amount"), 2, signed=True)
    vat_percent = decimal_field(_("VAT rate"), 2)
    legal_basis = models.TextField(_("legal basis"))
    working = models.TextField(_("working"), blank=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["invoice", "position"], name="one_line_per_position"),
            Frozen(name="issued_line_is_frozen", when=ON_ISSUED_INVOICE, closed=True),
        )
        # Every step of a run looks for earlier ones, and would read all lines while the statistics lag behind the run.
        indexes = (models.Index(fields=["invoice"], condition=Q(component="provision"), name="provision_lines"),)
        default_permissions = ()
        ordering = ("position",)
        verbose_name = _("invoice line")
        verbose_name_plural = _("invoice lines")

    def __str__(self) -> str:
        return self.description

    @property
    def period(self) -> Period:
        return Period.of(self.first_day, self.last_day)

    @property
    def quantity_text(self) -> str:
        return say_quantity(self.quantity, Unit(self.unit))

    @property
    def rate_text(self) -> str:
        return say_rate(Decimal(self.rate), Unit(self.unit), Per(self.per) if self.per else None)


def say_quantity(quantity: Decimal, unit: Unit) -> str:
    return f"{say(trimmed(quantity, 2 if unit is Unit.EUR else 0))} {say(unit)}"


def say_rate(euros: Decimal, unit: Unit, per: Per | None) -> str:
    """In the unit that the ordinances use: energy in cent, shares in per cent."""
    if unit is Unit.EUR:
        return f"{say(trimmed(euros * 100))} %"
    if unit is Unit.KWH:
        return f"{say(trimmed(euros * 100, 2))} ct/kWh"
    price = f"{say(trimmed(euros, 2))} €"
    return f"{price}/{say(per)}" if per else price
