"""The content security policy. No page may run an inline script or reach another host."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

POLICY = (
    "default-src 'self'; script-src {scripts}; style-src 'self' 'unsafe-inline'; img-src 'self' data:;"
    " object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
PAGES = POLICY.format(scripts="'self'")
#: Alpine.js, on which the admin's theme is built, evaluates the expressions in its attributes.
ADMIN = POLICY.format(scripts="'self' 'unsafe-eval'")


class ContentSecurityPolicy:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if response.get("Content-Type", "").startswith("text/html"):
            is_admin = request.path.startswith(reverse("admin:index"))
            response.setdefault("Content-Security-Policy", ADMIN if is_admin else PAGES)
        return response
