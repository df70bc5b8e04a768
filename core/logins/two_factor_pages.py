"""The pages on which a user gives, sets up and removes the second factor."""

from base64 import b32encode
from textwrap import wrap
from typing import Any, cast

import segno
from django import forms
from django.contrib import messages
from django.contrib.auth import authenticate
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django_otp.oath import TOTP
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from core.logins import two_factor
from core.models import User

PENDING_KEY = "two_factor_key"
WRONG_CODE = _("This code is wrong or already used. Wait for the app's next code, and check your phone's clock.")
CODE_INPUT = {"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code"),
        max_length=20,
        help_text=_("The six digits from your authenticator app, or one of your recovery codes."),
        widget=forms.TextInput(CODE_INPUT | {"autofocus": True}),
    )


class PasswordForm(forms.Form):
    """So that someone at an unattended screen cannot change the second factor."""

    password = forms.CharField(
        label=_("Your password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request.POST if request.method == "POST" else None)
        self.request = request

    def clean_password(self) -> str:
        password = self.cleaned_data["password"]
        if not authenticate(self.request, username=self.request.user.get_username(), password=password):
            raise forms.ValidationError(_("This is not your password."))
        return password


class SetupForm(PasswordForm):
    code = forms.CharField(
        label=_("Code from the app"), max_length=20, widget=forms.TextInput(CODE_INPUT | {"inputmode": "numeric"})
    )
    field_order = ("code", "password")

    def __init__(self, request: HttpRequest, device: TOTPDevice) -> None:
        super().__init__(request)
        self.device = device

    def clean_code(self) -> str:
        code, clock = self.cleaned_data["code"].replace(" ", ""), TOTP(self.device.bin_key)
        if not (code.isdecimal() and clock.verify(int(code), self.device.tolerance)):
            raise forms.ValidationError(WRONG_CODE)
        self.device.last_t = clock.t()
        return code


@never_cache
@login_required
@sensitive_post_parameters()
def give_code(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    if not two_factor.awaits_code(request, user):
        return redirect(_next_page(request))
    form = CodeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if two_factor.accepts(user, form.cleaned_data["code"]):
            two_factor.mark_verified(request, user)
            return redirect(_next_page(request))
        form.add_error("code", WRONG_CODE)
    return render(request, "portal/login_code.html", {"form": form})


@never_cache
@login_required
@sensitive_post_parameters()
def two_factor_page(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    return _manage(request, user) if user.two_factor_since else _set_up(request, user)


def _set_up(request: HttpRequest, user: User) -> HttpResponse:
    device = TOTPDevice(user=user, name="app", key=request.session.setdefault(PENDING_KEY, default_key()))
    form = SetupForm(request, device)
    if form.is_valid():
        codes = two_factor.turn_on(user, device)
        del request.session[PENDING_KEY]
        two_factor.mark_verified(request, user)
        return _show_codes(request, codes)
    context = {
        "form": form,
        "is_required": two_factor.is_required(user),
        "qr_code": segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
        "secret": " ".join(wrap(b32encode(device.bin_key).decode(), 4)),
    }
    return render(request, "portal/two_factor_setup.html", context)


def _manage(request: HttpRequest, user: User) -> HttpResponse:
    form = PasswordForm(request)
    if form.is_valid():
        if "turn_off" not in request.POST:
            return _show_codes(request, two_factor.new_recovery_codes(user))
        two_factor.turn_off(user)
        messages.success(request, _("The second factor is removed."))
        return redirect("portal:two-factor")
    context: dict[str, Any] = {"form": form, "codes_left": two_factor.recovery_codes_left(user)}
    return render(request, "portal/two_factor.html", context | {"is_required": two_factor.is_required(user)})


def _show_codes(request: HttpRequest, codes: list[str]) -> HttpResponse:
    return render(request, "portal/recovery_codes.html", {"codes": codes, "next": _next_page(request)})


def _next_page(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    is_safe = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    return wanted if is_safe else reverse("portal:invoices")
