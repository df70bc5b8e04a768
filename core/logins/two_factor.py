"""The second factor: a code from an authenticator app, or a recovery code."""

import re
from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.history import note_event
from core.models import User
from core.text import Text

RECOVERY_CODES = 10
SESSION_KEY = "two_factor"
#: What a session may reach before it has given its code. None of it depends on who is logged in.
OPEN_PATHS = (
    *("/api/", "/public/", "/i18n/", "/favicon.ico", "/admin/logout/", "/portal/logout/"),
    *("/portal/login/", "/portal/password/forgotten/", "/portal/password/set/"),
)


def is_required(user: User) -> bool:
    return settings.STAFF_NEED_TWO_FACTOR and user.is_staff


def awaits_code(request: HttpRequest, user: User) -> bool:
    return bool(user.two_factor_since) and request.session.get(SESSION_KEY) != _proof(user)


def mark_verified(request: HttpRequest, user: User) -> None:
    request.session.cycle_key()
    request.session[SESSION_KEY] = _proof(user)


def _proof(user: User) -> str:
    """Holds only until the second factor is set up anew."""
    return f"{user.pk}/{user.two_factor_since and user.two_factor_since.timestamp()}"


@transaction.atomic
def accepts(user: User, typed: str) -> bool:
    """A code works once. Each wrong one doubles the time until the next is looked at."""
    code = re.sub(r"[\s-]", "", typed).lower()
    model = TOTPDevice if re.fullmatch("[0-9]{6}", code) else StaticDevice
    device = model.objects.select_for_update().filter(user=user, confirmed=True).first()
    return bool(device and device.verify_token(code))


@transaction.atomic
def turn_on(user: User, device: TOTPDevice) -> list[str]:
    """Returns the recovery codes."""
    TOTPDevice.objects.filter(user=user).exclude(pk=device.pk).delete()
    device.save()
    user.two_factor_since = timezone.now()
    user.save(update_fields=["two_factor_since"])
    note_event(user, Text("Second factor added"))
    return _replace_recovery_codes(user)


@transaction.atomic
def turn_off(user: User) -> None:
    for model in (TOTPDevice, StaticDevice):
        model.objects.filter(user=user).delete()
    if user.two_factor_since:
        note_event(user, Text("Second factor removed"))
    user.two_factor_since = None
    user.save(update_fields=["two_factor_since"])


@transaction.atomic
def new_recovery_codes(user: User) -> list[str]:
    note_event(user, Text("New recovery codes"))
    return _replace_recovery_codes(user)


def _replace_recovery_codes(user: User) -> list[str]:
    StaticDevice.objects.filter(user=user).delete()
    device = StaticDevice.objects.create(user=user, name="recovery")
    codes = [StaticToken.random_token() for _ in range(RECOVERY_CODES)]
    StaticToken.objects.bulk_create(StaticToken(device=device, token=code) for code in codes)
    return [f"{code[:4]}-{code[4:]}" for code in codes]


def recovery_codes_left(user: User) -> int:
    return StaticToken.objects.filter(device__user=user).count()


class SecondFactorGate:
    """Holds back a session that has given only its password, whichever login page it came through."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if not request.path_info.startswith(OPEN_PATHS) and isinstance(user := request.user, User):
            if awaits_code(request, user):
                return redirect_to_login(request.get_full_path(), "portal:login-code")
            if is_required(user) and not user.two_factor_since and request.path != reverse("portal:two-factor"):
                return redirect_to_login(request.get_full_path(), "portal:two-factor")
        return self.get_response(request)
