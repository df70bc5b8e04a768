"""How unknown and doubtful figures are shown."""

from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core.admin.display import badge
from tariffs.vocabulary import Standing

STANDING_COLOURS = {Standing.SECONDARY: "info", Standing.DOUBTFUL: "warning"}


def missing_mark() -> str:
    return badge(_("missing"), "danger")


def standing_badge(standing: str) -> str:
    return badge(Standing(standing), STANDING_COLOURS.get(Standing(standing), ""))


def source_remark(standing: str, note: str) -> str:
    """Nothing for a plain figure from the legal text."""
    flag = "" if standing == Standing.STATUTE else standing_badge(standing)
    return format_html('<div class="text-xs whitespace-normal">{} {}</div>', flag, note)
