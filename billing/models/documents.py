"""An issued invoice's files. Each is written once and served from storage ever after."""

from django.db import models

from billing.models.invoices import Invoice
from core.constraints import Frozen


class ArchivedFile(models.Model):
    file = models.FileField(max_length=200)
    sha256 = models.CharField(max_length=64)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.file)


class InvoiceDocument(ArchivedFile):
    """The invoice as a PDF."""

    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="document")

    class Meta:
        constraints = (Frozen(name="document_is_frozen"),)
        default_permissions = ()


class InvoiceXml(ArchivedFile):
    """The invoice as ebInterface."""

    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="xml")

    class Meta:
        constraints = (Frozen(name="xml_is_frozen"),)
        default_permissions = ()
