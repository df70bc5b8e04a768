"""What an invoice has billed. The constraints here make it impossible to bill anything twice."""

from django.db import models

from billing.models.bookings import Booking, ConnectionCharge
from billing.models.contracts import Contract
from billing.models.events import Charge
from billing.models.invoices import ON_ISSUED_INVOICE, Invoice
from billing.models.storage import StorageFacility
from core.constraints import Frozen, NoOverlap, days_in_order
from core.i18n import say
from core.models.base import decimal_field, optional_decimal_field
from core.periods import Period


class Claim(models.Model):
    """Stored with a draft. It goes when the draft does, or when the invoice is cancelled."""

    invoice = models.ForeignKey(Invoice, models.CASCADE, related_name="+")

    class Meta:
        abstract = True


def frozen_with_invoice(table: str) -> Frozen:
    not_cancelled = "NOT EXISTS (SELECT 1 FROM billing_invoice c WHERE c.cancels_id = {row}.invoice_id)"
    return Frozen(name=f"issued_{table}_is_frozen", when=f"{ON_ISSUED_INVOICE} AND {not_cancelled}", closed=True)


class BilledPeriod(Claim):
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="billed_periods")
    first_day = models.DateField()
    last_day = models.DateField()
    #: Kept for the comparison on next year's invoice.
    energy = decimal_field("energy (kWh)", 3)
    net = decimal_field("network charges (EUR)", 2, signed=True)
    capacity = optional_decimal_field("highest load", 3)
    #: For each tariff time: its German name, its English name and the kWh.
    energy_by_time = models.JSONField(default=list)
    #: Neighbouring periods meet at these readings even if they are corrected later, so no kWh is lost or doubled.
    outer_reading_ids = models.JSONField(default=list)

    class Meta:
        constraints = (
            days_in_order(),
            NoOverlap(name="a_day_is_billed_once", per=["contract"]),
            frozen_with_invoice("period"),
        )
        default_permissions = ()
        ordering = ("first_day",)

    def __str__(self) -> str:
        return say(self.period)

    @property
    def period(self) -> Period:
        return Period.of(self.first_day, self.last_day)


class BilledClosing(Claim):
    """Load metering ended on this day, and the invoice settled that year's bands."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="billed_closings")
    day = models.DateField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["contract", "day"], name="a_year_is_closed_once"),
            frozen_with_invoice("closing"),
        )
        default_permissions = ()

    def __str__(self) -> str:
        return say(self.day)


class BilledCharge(Claim):
    charge = models.ForeignKey(Charge, models.CASCADE, related_name="billed")
    instalment = models.PositiveSmallIntegerField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["charge", "instalment"], name="a_charge_is_billed_once"),
            frozen_with_invoice("charge"),
        )
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.charge} ({self.instalment})"


class BilledPartPayment(Claim):
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="billed_part_payments")
    month = models.DateField()
    net = decimal_field("amount (EUR)", 2)
    vat_treatment = models.CharField(max_length=60)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["contract", "month"], name="one_part_payment_a_month"),
            frozen_with_invoice("part_payment"),
        )
        default_permissions = ()
        ordering = ("month",)

    def __str__(self) -> str:
        return f"{self.contract} {self.month:%Y-%m}"


class Deduction(Claim):
    part_payment = models.OneToOneField(BilledPartPayment, models.CASCADE, related_name="deduction")

    class Meta:
        constraints = (frozen_with_invoice("deduction"),)
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.part_payment)


class BilledItem(Claim):
    """A month of a booking or of cross-border use, or a connection charge. A correction adds a revision."""

    key = models.CharField(max_length=60)
    booking = models.ForeignKey(Booking, models.PROTECT, null=True, related_name="billed")
    facility = models.ForeignKey(StorageFacility, models.PROTECT, null=True, related_name="billed")
    connection_charge = models.ForeignKey(ConnectionCharge, models.PROTECT, null=True, related_name="billed")
    month = models.DateField()
    revision = models.PositiveSmallIntegerField()
    #: By component: what the item costs that month, with this revision and all before it.
    amounts = models.JSONField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["key", "month", "revision"], name="an_item_is_billed_once"),
            frozen_with_invoice("item"),
        )
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.key} {self.month:%Y-%m}"
