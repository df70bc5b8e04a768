from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _
from rest_framework_api_key.models import AbstractAPIKey

from core.models.parties import Party


class User(AbstractUser):
    pass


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


class ApiKey(AbstractAPIKey):
    """Lets a program act for a party. Only the key's hash is stored."""

    party = models.ForeignKey(Party, models.CASCADE, related_name="api_keys", verbose_name=_("organisation"))

    class Meta:
        ordering = ("-created",)
        verbose_name = _("API key")
        verbose_name_plural = _("API keys")
