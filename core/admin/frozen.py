"""An admin for records that can be edited until something freezes them."""

from typing import Any

from django.contrib import messages
from django.contrib.admin.utils import unquote
from django.db.models import Model
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect

from core.admin.base import ModelAdmin
from core.admin.display import record_url
from core.i18n import say
from core.refusals import Refusal
from core.text import Text


class FreezingAdmin(ModelAdmin):
    def why_frozen(self, record: Any) -> Text | None:
        """Why the record cannot change and what to do instead, or None while it can."""
        raise NotImplementedError

    def get_hint(self, request: HttpRequest, record: Any) -> str:
        return say(self.why_frozen(record))

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and not self._is_frozen(obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and not self._is_frozen(obj)

    def require_editable(self, request: HttpRequest, record: Any) -> None:
        if self._is_frozen(record):
            raise Refusal(Text("Nothing was saved: since you opened the page, the record has been closed to changes."))

    def delete_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        record = self.get_object(request, unquote(object_id))
        if self.has_delete_permission(request) and self._is_frozen(record):
            messages.error(request, say(Text("“{record}” cannot be deleted.", record=record)))
            return HttpResponseRedirect(record_url(record))
        return super().delete_view(request, object_id, *args, **options)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        if frozen := [f"{record}: {say(reason)}" for record in objs if (reason := self.why_frozen(record))]:
            return [], {}, set(), frozen
        return super().get_deleted_objects(objs, request)

    def _is_frozen(self, record: object) -> bool:
        # Unfold's actions pass an id in place of the record.
        return isinstance(record, Model) and self.why_frozen(record) is not None
