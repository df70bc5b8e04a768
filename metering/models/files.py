import uuid

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import Party
from core.models.base import choice_field
from core.text import Labelled, Text


class MeterFile(models.Model):
    """A file of interval data as it was delivered, and what became of it."""

    class State(Labelled):
        PREVIEWED = "previewed", Text("Checked, not yet imported")
        UNCLEAR = "unclear", Text("Needs a statement")
        REFUSED = "refused", Text("Refused")
        IMPORTING = "importing", Text("Being imported")
        IMPORTED = "imported", Text("Imported")

    uuid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    name = models.CharField(_("file"), max_length=255)
    #: Names the original in the storage too.
    sha256 = models.CharField(max_length=64, db_index=True)
    #: `metering.formats.Statements`, as strings.
    statements = models.JSONField(default=dict)
    state = choice_field(_("state"), State)
    #: What `metering.imports.reports` found.
    report = models.JSONField(default=dict)
    uploaded_at = models.DateTimeField(_("uploaded at"), auto_now_add=True)
    uploaded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("uploaded by")
    )
    #: The partner that sent it to the API, and whose metering points alone it may concern.
    party = models.ForeignKey(Party, models.PROTECT, null=True, related_name="+", verbose_name=_("organisation"))

    class Meta:
        ordering = ("-pk",)
        verbose_name = _("meter file")
        verbose_name_plural = _("meter files")

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> str:
        return f"meter-files/{self.sha256}"
