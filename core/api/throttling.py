from typing import Any

from rest_framework.throttling import BaseThrottle

from core.models import ApiKey
from core.web.limits import client_address, count_request


class RateLimit(BaseThrottle):
    """By key. The schema and the docs need none, and count as public pages."""

    seconds = 0

    def allow_request(self, request: Any, view: Any) -> bool:
        if isinstance(request.auth, ApiKey):
            self.seconds = count_request("api", request.auth.prefix)
        else:
            self.seconds = count_request("public", client_address(request))
        return not self.seconds

    def wait(self) -> float:
        return self.seconds
