from django.db import models

from billing.models.invoices import Invoice
from core.models import Party


class FeedEntry(models.Model):
    """An issued invoice's place in the feed. Entries are added under one lock, so their ids commit in order."""

    invoice = models.OneToOneField(Invoice, models.CASCADE, related_name="+")
    issuer = models.ForeignKey(Party, models.CASCADE, related_name="+", db_index=False)
    recipient = models.ForeignKey(Party, models.CASCADE, related_name="+", db_index=False)

    class Meta:
        default_permissions = ()
        indexes = (models.Index(fields=["issuer", "id"]), models.Index(fields=["recipient", "id"]))

    def __str__(self) -> str:
        return str(self.pk)


class FeedProgress(models.Model):
    """The one row that says how far the feed has come, and that is locked while it grows."""

    #: The last sequence number taken in, by "issuer id/year".
    sequences = models.JSONField(default=dict)

    class Meta:
        constraints = (models.CheckConstraint(condition=models.Q(pk=1), name="one_feed_progress"),)
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.sequences)
