"""The pages that belong to one version, and the row of tabs that joins them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django_stubs_ext import StrOrPromise

from core.admin.display import record_url
from tariffs.models import TariffVersion


@dataclass(frozen=True)
class Tab:
    """A page at `<version>/<name>/`. `view` takes the version's admin, the request and the version."""

    name: str
    title: StrOrPromise
    view: Callable[[Any, Any, TariffVersion], HttpResponse] | None = None
    permission: str = "tariffs.view_tariffversion"


def tab_links(tabs: list[Tab], request: HttpRequest, version: TariffVersion) -> list[dict[str, object]]:
    urls = {tab: record_url(version, tab.name) for tab in tabs if request.user.has_perm(tab.permission)}
    return [{"title": tab.title, "url": url, "is_current": url == request.path} for tab, url in urls.items()]
