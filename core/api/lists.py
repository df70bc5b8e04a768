"""Filtering and paging of lists."""

import re
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.pagination import Cursor, CursorPagination

from core.i18n import say
from core.text import Text


class CursorPages(CursorPagination):
    ordering = "-pk"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 500

    def get_page_size(self, request: Any) -> int:
        size = request.query_params.get(self.page_size_query_param, str(self.page_size))
        if not (re.fullmatch("[0-9]{1,3}", size) and 1 <= int(size) <= self.max_page_size):
            advice = Text("Give a number from {lowest} to {highest}.", lowest=1, highest=self.max_page_size)
            raise ValidationError({"page_size": say(advice)})
        return int(size)

    def decode_cursor(self, request: Any) -> Cursor | None:
        refusal = ValidationError({"cursor": _("Follow the “next” or “previous” link of a page unchanged.")})
        try:
            cursor = super().decode_cursor(request)
        except NotFound:
            raise refusal from None
        if cursor and cursor.position is not None and not re.fullmatch("[0-9]{1,18}", str(cursor.position)):
            raise refusal
        return cursor


class StrictFilters(DjangoFilterBackend):
    """Refuses a parameter that it does not know, since a misspelt filter would quietly return everything."""

    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        filters = None if view.detail else self.get_filterset_class(view, queryset)
        known = [*filters.base_filters] if filters else []
        if view.paginator and not view.detail:
            known += [view.paginator.cursor_query_param, view.paginator.page_size_query_param]
        if unknown := [name for name in request.query_params if name not in known]:
            advice = say(Text("There is no such parameter. Use one of: {known}.", known=known or "–"))
            raise ValidationError(dict.fromkeys(unknown, advice))
        return super().filter_queryset(request, queryset, view)
