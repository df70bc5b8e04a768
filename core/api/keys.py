"""Only a valid key opens the API. A login to the portal or the admin does not."""

from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission

from core.models import ApiKey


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


class HasApiKey(BasePermission):
    def has_permission(self, request: Any, view: Any) -> bool:
        return isinstance(request.auth, ApiKey)


def _usable_key(secret: str) -> ApiKey | None:
    if not secret.isprintable():
        return None
    try:
        key = ApiKey.objects.get_from_key(secret)
    except ApiKey.DoesNotExist:
        return None
    return key if isinstance(key, ApiKey) and not key.has_expired else None
