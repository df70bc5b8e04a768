"""Only a valid key opens the API. A login to the portal or the admin does not."""

from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, MethodNotAllowed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, BasePermission

from core.i18n import say
from core.models import ApiKey, Party, Right
from core.text import Text


class ApiKeyAuthentication(BaseAuthentication):
    """Sets `request.auth` to the key."""

    def authenticate(self, request: Any) -> tuple[AnonymousUser, ApiKey]:
        words = request.headers.get("Authorization", "").split()
        if len(words) != 2 or words[0].lower() not in ("api-key", "bearer"):
            raise AuthenticationFailed(_("Send your key in the header “Authorization: Api-Key <key>”."))
        key = _usable_key(words[1])
        if key is None:
            raise AuthenticationFailed(
                _("This key is unknown, revoked or expired. Ask the billing staff for a new one.")
            )
        return AnonymousUser(), key

    def authenticate_header(self, request: Any) -> str:
        return "Api-Key"


class HasRight(BasePermission):
    """A view names its `right_to_read` and `right_to_write`. One that names none is closed."""

    def has_permission(self, request: Any, view: Any) -> bool:
        if request.method not in view.allowed_methods or request.method == "OPTIONS":
            raise MethodNotAllowed(request.method)
        right = right_for(view, request.method)
        self.message = say(Text("This needs a key with the right “{right}”. Ask the billing staff.", right=str(right)))
        return isinstance(request.auth, ApiKey) and right in request.auth.rights


def right_for(view: Any, method: str) -> Right | None:
    return getattr(view, "right_to_read" if method in SAFE_METHODS else "right_to_write", None)


def party_of(request: Any) -> Party:
    return request.auth.party


def _usable_key(secret: str) -> ApiKey | None:
    if not (secret.isascii() and secret.isprintable()):
        return None
    try:
        key = ApiKey.objects.get_from_key(secret)
    except ApiKey.DoesNotExist:
        return None
    return key if isinstance(key, ApiKey) and not key.has_expired else None


def operator_of(request: Any) -> Party:
    if (party := party_of(request)).role != Party.Role.OPERATOR:
        raise PermissionDenied(say(Text("Only an operator's key may do this.")))
    return party
