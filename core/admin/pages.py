"""For records whose page is not a form."""

from collections.abc import Callable
from typing import Any

from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path


class RecordPages:
    """A mixin for `core.admin.base.ModelAdmin`."""

    admin_site: Any
    opts: Any
    record_or_404: Callable[[HttpRequest, str], Any]

    def record_pages(self, *pages: str) -> list[URLPattern]:
        """Routes `<id>/<page>/` to `<page>_view(request, record)`, for users who may view the record."""

        def route(page: str) -> URLPattern:
            def view(request: HttpRequest, object_id: str) -> HttpResponse:
                return getattr(self, f"{page}_view")(request, self.record_or_404(request, object_id))

            name = f"{self.opts.app_label}_{self.opts.model_name}_{page}"
            return path(f"<int:object_id>/{page}/", self.admin_site.admin_view(view), name=name)

        return [route(page) for page in pages]

    def record_page(self, request: HttpRequest, record: Model | None, template: str, **context: object) -> HttpResponse:
        request.current_app = self.admin_site.name
        shared = {"opts": self.opts, "original": record, "title": str(record)}
        return TemplateResponse(request, template, {**self.admin_site.each_context(request), **shared, **context})
