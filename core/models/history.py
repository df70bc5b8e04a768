from django.utils.translation import gettext_lazy as _

from core.models.installation import Installation


class ChangeHistory(Installation):
    """Gives the history of all tracked records a place in the admin, and a permission."""

    class Meta:
        proxy = True
        default_permissions = ("view",)
        verbose_name = verbose_name_plural = _("change history")
