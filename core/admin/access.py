from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _
from rest_framework_api_key import admin as api_key_admin
from unfold.decorators import action
from unfold.enums import ActionVariant
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from core.admin.base import COLLAPSED, ModelAdmin, TabularInline
from core.admin.display import admin_url, badge
from core.i18n import say
from core.models import ApiKey, Membership, User

admin.site.unregister([Group, api_key_admin.APIKey])


class MembershipInline(TabularInline):
    model = Membership
    autocomplete_fields = ("party",)


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin, ModelAdmin):
    form = UserChangeForm
    add_form = UserCreationForm
    change_password_form = AdminPasswordChangeForm
    inlines = (MembershipInline,)
    list_display = ("username", "first_name", "last_name", "roles", "organisations", "is_staff", "is_active")
    filter_horizontal = ("user_permissions",)
    autocomplete_fields = ("groups",)
    readonly_fields = ("last_login", "date_joined")
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email", "is_active")}),
        (_("Staff"), {"fields": ("is_staff", "groups")}),
        (
            _("More"),
            {"classes": COLLAPSED, "fields": ("is_superuser", "user_permissions", "last_login", "date_joined")},
        ),
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups", "memberships__party")

    @admin.display(description=_("roles"))
    def roles(self, user: User) -> list[Group] | None:
        return list(user.groups.all()) or None

    @admin.display(description=_("portal access"))
    def organisations(self, user: User) -> list[str] | None:
        return [membership.party.name for membership in user.memberships.all()] or None


@admin.register(Group)
class GroupAdmin(auth_admin.GroupAdmin, ModelAdmin):
    pass


@admin.register(ApiKey)
class ApiKeyAdmin(ModelAdmin):
    list_display = ("name", "party", "key_start", "created_at", "expiry_date", "state")
    list_filter = (("party", admin.RelatedOnlyFieldListFilter),)
    list_select_related = ("party",)
    search_fields = ("name", "prefix", "party__name", "party__code")
    autocomplete_fields = ("party",)
    actions_detail = ("revoke",)

    def get_fields(self, request: HttpRequest, obj: ApiKey | None = None) -> tuple[str, ...]:
        return ("name", "party", "expiry_date", *(("key_start", "created_at", "state") if obj else ()))

    def get_readonly_fields(self, request: HttpRequest, obj: ApiKey | None = None) -> tuple[str, ...]:
        return ("party", "key_start", "created_at", "state") if obj else ()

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
            key.revoked = True
            key.save()
            self.log_change(request, key, str(_("Revoked")))
            return str(_("The key is revoked."))

        text = _("Programs that use this key lose their access at once. This cannot be undone.")
        return self.confirm(request, key, title=_("Revoke"), text=text, perform=perform, danger=True)
