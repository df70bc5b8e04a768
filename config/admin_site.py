"""The admin's look. Settings import this, so whatever needs models is named by its path."""

from typing import Any

from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

UNFOLD: dict[str, Any] = {
    "SITE_TITLE": "Netzentgelt",
    "SITE_HEADER": "Netzentgelt",
    "SITE_SYMBOL": "gas_meter",
    "SITE_URL": None,
    "SHOW_LANGUAGES": True,
    "ENVIRONMENT": "config.dashboard.home.environment_label",
    "DASHBOARD_CALLBACK": "config.dashboard.home.home_page",
    "SIDEBAR": {"navigation": "config.dashboard.navigation.sidebar"},
    "ACCOUNT": {
        "navigation": [
            {"title": _("Change password"), "link": reverse_lazy("admin:password_change")},
            {"title": _("Two-factor login"), "link": reverse_lazy("portal:two-factor")},
        ]
    },
    "STYLES": ["config.dashboard.home.stylesheet"],
    "COLORS": {
        "primary": {
            "50": "#eff6ff",
            "100": "#dbeafe",
            "200": "#bfdbfe",
            "300": "#93c5fd",
            "400": "#60a5fa",
            "500": "#3b82f6",
            "600": "#1d5fbf",
            "700": "#1a4f9c",
            "800": "#19427f",
            "900": "#183866",
            "950": "#112444",
        },
    },
}
