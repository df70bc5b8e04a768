from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.admin.base import ModelAdmin
from core.models.base import Coded


class CodedAdmin(ModelAdmin):
    """For reference data with a code and a name in both languages."""

    list_display: tuple[str, ...] = ("local_name", "code")
    search_fields: tuple[str, ...] = ("code", "name_de", "name_en")

    @admin.display(description=_("name"), ordering="name_de")
    def local_name(self, record: Coded) -> str:
        return str(record)
