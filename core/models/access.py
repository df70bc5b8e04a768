from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _
from rest_framework_api_key.models import AbstractAPIKey

from core.models.parties import Party
from core.text import Labelled, Text


class User(AbstractUser):
    #: Kept here so that no page needs a query to know whether to ask for a code.
    two_factor_since = models.DateTimeField(_("second factor since"), null=True, editable=False)


class Membership(models.Model):
    """Lets a user act for a party in the portal."""

    user = models.ForeignKey(User, models.CASCADE, related_name="memberships", verbose_name=_("user"))
    party = models.ForeignKey(Party, models.CASCADE, related_name="memberships", verbose_name=_("organisation"))

    class Meta:
        constraints = (models.UniqueConstraint(fields=["user", "party"], name="one_membership"),)
        verbose_name = _("portal access")
        verbose_name_plural = _("portal access")

    def __str__(self) -> str:
        return f"{self.user} · {self.party}"


class Right(Labelled):
    """What a key may do with its organisation's records."""

    READ_TARIFFS = "tariffs:read", Text("Read tariffs and ask for quotes")
    READ_INVOICES = "invoices:read", Text("Read invoices and payments")
    READ_SETTLEMENTS = "settlements:read", Text("Read payments between operators")
    READ_MASTER_DATA = "master-data:read", Text("Read customers, metering points and contracts")
    READ_READINGS = "readings:read", Text("Read meter readings and interval data")
    READ_BOOKINGS = "bookings:read", Text("Read bookings")
    WRITE_MASTER_DATA = "master-data:write", Text("Enter and change customers, metering points and contracts")
    WRITE_READINGS = "readings:write", Text("Deliver meter readings and interval data")
    WRITE_BOOKINGS = "bookings:write", Text("Enter bookings, outages and storage movements")
    WRITE_PAYMENTS = "payments:write", Text("Report payments received")


def reading_rights() -> list[str]:
    return [right.value for right in Right if right.endswith(":read")]


class ApiKey(AbstractAPIKey):
    """Lets a program act for a party. Only the key's hash is stored."""

    party = models.ForeignKey(Party, models.CASCADE, related_name="api_keys", verbose_name=_("organisation"))
    rights = models.JSONField(_("rights"), default=reading_rights)

    class Meta:
        ordering = ("-created",)
        verbose_name = _("API key")
        verbose_name_plural = _("API keys")


class StoredAnswer(models.Model):
    """The answer to a write with an `Idempotency-Key`. It commits together with what was written."""

    party = models.ForeignKey(Party, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=200)
    #: Of the request's method, path and body.
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    body = models.BinaryField(default=b"")
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["party", "key"], name="one_answer_per_key"),)
        default_permissions = ()

    def __str__(self) -> str:
        return self.key
