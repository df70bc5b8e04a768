from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.contrib.admin.widgets import AutocompleteSelectMultiple
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_static import admin as static_admin
from django_otp.plugins.otp_totp import admin as totp_admin
from unfold.decorators import action
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from unfold.widgets import UnfoldAdminEmailInputWidget, UnfoldAdminSelectWidget, UnfoldAdminTextInputWidget

from core.admin.base import COLLAPSED, ModelAdmin, TabularInline
from core.admin.display import record_url
from core.admin.record_history import Event
from core.history import note_event
from core.i18n import say
from core.logins import two_factor
from core.logins.invitations import LINK_DAYS, invite, password_link, send_password_link
from core.logins.passwords import SavesOnlyPassword
from core.models import Membership, Party, User
from core.text import Text

# The devices' pages would show their secrets.
admin.site.unregister([Group, static_admin.StaticDevice, totp_admin.TOTPDevice])


class MembershipInline(TabularInline):
    model = Membership
    autocomplete_fields = ("party",)


class PasswordForm(SavesOnlyPassword, AdminPasswordChangeForm):
    pass


class InvitationForm(forms.Form):
    email = forms.EmailField(
        label=_("E-mail address"),
        max_length=150,
        validators=[User.username_validator],
        help_text=_("It becomes the user name."),
        widget=UnfoldAdminEmailInputWidget,
    )
    first_name = forms.CharField(
        label=_("First name"), max_length=150, required=False, widget=UnfoldAdminTextInputWidget
    )
    last_name = forms.CharField(label=_("Last name"), max_length=150, required=False, widget=UnfoldAdminTextInputWidget)
    organisations = forms.ModelMultipleChoiceField(
        Party.objects.all(),
        label=_("Organisations"),
        widget=AutocompleteSelectMultiple(Membership._meta.get_field("party"), admin.site),
    )
    language = forms.ChoiceField(
        label=_("Language of the e-mail"), choices=settings.LANGUAGES, widget=UnfoldAdminSelectWidget
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        if not settings.SENDS_EMAIL:
            del self.fields["language"]


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin, ModelAdmin):
    form = UserChangeForm
    add_form = UserCreationForm
    change_password_form = PasswordForm
    inlines = (MembershipInline,)
    list_display = ("username", "last_name", "roles", "organisations", "is_staff", "has_two_factor", "is_active")
    filter_horizontal = ("user_permissions",)
    autocomplete_fields = ("groups",)
    readonly_fields = ("last_login", "date_joined", "has_two_factor")
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email", "has_two_factor", "is_active")}),
        (_("Staff"), {"fields": ("is_staff", "groups")}),
        (
            _("More"),
            {"classes": COLLAPSED, "fields": ("is_superuser", "user_permissions", "last_login", "date_joined")},
        ),
    )
    actions_list = ("invite",)
    actions_detail = ("password_link", "remove_two_factor")

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups", "memberships__party")

    def get_known_events(self, record: User) -> list[Event]:
        return [Event(record.date_joined), Event(record.two_factor_since, Text("Second factor added"))]

    @admin.display(description=_("roles"))
    def roles(self, user: User) -> list[Group] | None:
        return list(user.groups.all()) or None

    @admin.display(description=_("portal access"))
    def organisations(self, user: User) -> list[str] | None:
        return [membership.party.name for membership in user.memberships.all()] or None

    @admin.display(description=_("second factor"), boolean=True)
    def has_two_factor(self, user: User) -> bool:
        return user.two_factor_since is not None

    def has_invite_permission(self, request: HttpRequest) -> bool:
        return self.has_add_permission(request) and self.has_change_permission(request)

    @action(description=_("Invite to the portal"), permissions=["invite"], icon="person_add")
    def invite(self, request: HttpRequest) -> HttpResponse:
        form = InvitationForm(request.POST if request.method == "POST" else None)

        def perform() -> HttpResponse:
            language = form.cleaned_data.pop("language", None)
            user = invite(**form.cleaned_data)
            note_event(user, Text("Invited to the portal"))
            if not user.has_usable_password():
                return self._hand_over_link(request, user, language)
            messages.success(request, _("This user already has a login, which now includes the organisations."))
            return redirect(record_url(user))

        text = _("The user chooses a password by a link, and then sees the invoices of these organisations.")
        return self.confirm(request, None, title=_("Invite to the portal"), text=text, perform=perform, form=form)

    def has_password_link_permission(self, request: HttpRequest, object_id: str) -> bool:
        return self.has_change_permission(request)

    @action(description=_("New password link"), permissions=["password_link"], icon="link")
    def password_link(self, request: HttpRequest, object_id: str) -> HttpResponse:
        user = self.record_or_404(request, object_id)

        def perform() -> HttpResponse:
            note_event(user, Text("New password link"))
            return self._hand_over_link(request, user)

        text = _("For a forgotten password or a lapsed invitation. The old password holds until the link is used.")
        return self.confirm(request, user, title=_("New password link"), text=text, perform=perform)

    def has_remove_two_factor_permission(self, request: HttpRequest, object_id: str) -> bool:
        return self.has_change_permission(request) and self.has_two_factor(self.record_or_404(request, object_id))

    @action(description=_("Remove the second factor"), permissions=["remove_two_factor"], icon="phonelink_erase")
    def remove_two_factor(self, request: HttpRequest, object_id: str) -> HttpResponse:
        user, title = self.record_or_404(request, object_id), _("Remove the second factor")

        def perform() -> str:
            two_factor.turn_off(user)
            return str(_("The second factor is removed."))

        text = _("For a lost phone. The password alone then opens this login, so make sure who is asking.")
        return self.confirm(request, user, title=title, text=text, perform=perform, danger=True)

    def _hand_over_link(self, request: HttpRequest, user: User, language: str | None = None) -> HttpResponse:
        link = password_link(request, user)
        if send_password_link(user, link, language=language):
            messages.success(request, say(Text("The link was sent to {address}.", address=user.email)))
            return redirect(record_url(user))
        advice = Text(
            "No e-mail was sent. Pass this link on to {user}. It works once, within {days} days.",
            user=user.username,
            days=LINK_DAYS,
        )
        context = {"title": user.username, "opts": self.opts, "original": user, "back": record_url(user)}
        context |= {"link": link, "advice": say(advice)}
        return TemplateResponse(request, "admin/password_link.html", self.admin_site.each_context(request) | context)


@admin.register(Group)
class GroupAdmin(auth_admin.GroupAdmin, ModelAdmin):
    pass
