from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _
from rest_framework_api_key import admin as api_key_admin
from unfold.decorators import action
from unfold.enums import ActionVariant
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from core.admin.base import ModelAdmin
from core.admin.display import admin_url, badge
from core.admin.record_history import Event
from core.i18n import say
from core.models import ApiKey
from core.models.access import Right, reading_rights

admin.site.unregister(api_key_admin.APIKey)


class ApiKeyForm(forms.ModelForm[ApiKey]):
    rights = forms.MultipleChoiceField(
        label=_("Rights"),
        choices=lambda: [(right.value, f"{say(right)} ({right.value})") for right in Right],
        initial=reading_rights,
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
        help_text=_("Each holds only for the organisation's own records."),
    )


@admin.register(ApiKey)
class ApiKeyAdmin(ModelAdmin):
    form = ApiKeyForm
    list_display = ("name", "party", "key_start", "created_at", "expiry_date", "state")
    list_filter = (("party", admin.RelatedOnlyFieldListFilter),)
    list_select_related = ("party",)
    search_fields = ("name", "prefix", "party__name", "party__code")
    autocomplete_fields = ("party",)
    actions_detail = ("revoke",)

    def get_fields(self, request: HttpRequest, obj: ApiKey | None = None) -> tuple[str, ...]:
        rights = "granted" if obj and not self.has_change_permission(request) else "rights"
        return ("name", "party", rights, "expiry_date", *(("key_start", "created_at", "state") if obj else ()))

    def get_readonly_fields(self, request: HttpRequest, obj: ApiKey | None = None) -> tuple[str, ...]:
        return ("party", "granted", "key_start", "created_at", "state") if obj else ()

    def get_known_events(self, record: ApiKey) -> list[Event]:
        return [Event(record.created)]

    @admin.display(description=_("rights"))
    def granted(self, key: ApiKey) -> str:
        return "; ".join(say(right) for right in Right if right in key.rights)

    @admin.display(description=_("key begins with"), ordering="prefix")
    def key_start(self, key: ApiKey) -> str:
        return key.prefix

    @admin.display(description=_("created at"), ordering="created")
    def created_at(self, key: ApiKey) -> str:
        return say(key.created)

    @admin.display(description=_("state"))
    def state(self, key: ApiKey) -> str:
        if key.revoked:
            return badge(_("Revoked"), "danger")
        return badge(_("Expired"), "warning") if key.has_expired else badge(_("Valid"), "success")

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if not change:
            obj.secret = ApiKey.objects.assign_key(obj)
        super().save_model(request, obj, form, change)

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: str | None = None) -> HttpResponse:
        # Shown in the answer itself, since a message would pass through a cookie or the session.
        context = {"title": obj.name, "opts": self.opts, "original": obj, "back": admin_url(ApiKey)}
        return TemplateResponse(request, "admin/new_api_key.html", self.admin_site.each_context(request) | context)

    def has_revoke_permission(self, request: HttpRequest, object_id: str) -> bool:
        return self.has_change_permission(request) and not self.record_or_404(request, object_id).revoked

    @action(description=_("Revoke"), permissions=["revoke"], icon="block", variant=ActionVariant.DANGER)
    def revoke(self, request: HttpRequest, object_id: str) -> HttpResponse:
        key = self.record_or_404(request, object_id)

        def perform() -> str:
            key.refresh_from_db(from_queryset=ApiKey.objects.select_for_update(no_key=True))
            key.revoked = True
            key.save()
            return str(_("The key is revoked."))

        text = _("Programs that use this key lose their access at once. This cannot be undone.")
        return self.confirm(request, key, title=_("Revoke"), text=text, perform=perform, danger=True)
