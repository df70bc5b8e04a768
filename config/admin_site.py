"""The admin's look and navigation."""

from typing import Any

UNFOLD: dict[str, Any] = {"SITE_TITLE": "Netzentgelt", "SITE_HEADER": "Netzentgelt"}
