"""The pages on which a user changes, forgets and sets a password."""

from typing import Any

from axes.utils import reset as lift_lockout
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.contrib.auth.views import PasswordChangeView, PasswordResetConfirmView
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from core.history import changes_through
from core.logins.invitations import password_link, send_password_link
from core.models import User
from core.text import Text
from core.web.limits import count_request


class SavesOnlyPassword:
    """Hashing takes a while, and saving the whole user would undo a deactivation that came in between."""

    def save(self, commit: bool = True) -> User:
        user = super().save(commit=False)  # type: ignore[misc]
        user.save(update_fields=["password"])
        return user


class ChangePasswordForm(SavesOnlyPassword, PasswordChangeForm):
    pass


class NewPasswordForm(SavesOnlyPassword, SetPasswordForm):
    pass


class ChangePassword(SuccessMessageMixin, PasswordChangeView):
    form_class = ChangePasswordForm
    template_name = "portal/password.html"
    success_url = reverse_lazy("portal:invoices")
    success_message = _("Your password has been changed.")


class AddressForm(forms.Form):
    email = forms.EmailField(label=_("E-mail address"), widget=forms.EmailInput({"autocomplete": "email"}))


@never_cache
def forgotten_password(request: HttpRequest) -> HttpResponse:
    """Answers the same whether or not the address is known."""
    form = AddressForm(request.POST if request.method == "POST" else None)
    if not (settings.SENDS_EMAIL and form.is_valid()):
        return render(request, "portal/password_forgotten.html", {"form": form, "sends_email": settings.SENDS_EMAIL})
    for user in User.objects.filter(email__iexact=form.cleaned_data["email"], is_active=True):
        if not count_request("password-link", user.pk):
            send_password_link(user, password_link(request, user))
    messages.success(request, _("If this address belongs to a user, a link is on its way to it."))
    return redirect("portal:login")


class SetPassword(SuccessMessageMixin, PasswordResetConfirmView):
    """It does not log the user in, so a link never stands in for the second factor."""

    form_class = NewPasswordForm
    template_name = "portal/password_set.html"
    success_url = reverse_lazy("portal:login")
    success_message = _("Your password is set. Log in with it.")

    def form_valid(self, form: Any) -> HttpResponse:
        lift_lockout(username=form.user.username)
        with changes_through(Text("Password link"), user=form.user):
            return super().form_valid(form)
