from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from core.models import Party

register = template.Library()


@register.simple_tag(takes_context=True)
def portal_menu(context: template.Context) -> list[tuple[str, str]]:
    """The address and label of each page that has something for the user's kinds of organisation."""
    user = context["user"]
    roles = set(user.memberships.values_list("party__role", flat=True))
    entries = [
        ("portal:invoices", _("Invoices"), True),
        ("portal:collective-statements", _("Collective statements"), bool(roles - {Party.Role.CUSTOMER})),
        ("portal:revenue", _("Revenue"), Party.Role.OPERATOR in roles),
        ("statement", _("Statement"), Party.Role.OPERATOR in roles),
        ("portal:password", _("My login"), True),
        ("admin:index", _("Back office"), user.is_staff),
    ]
    return [(reverse(name), label) for name, label, is_shown in entries if is_shown]
