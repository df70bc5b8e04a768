"""Counts requests by the minute, in the cache. `settings.RATE_LIMITS` holds what each kind allows."""

import logging
from collections.abc import Callable
from decimal import Decimal
from hashlib import sha256
from http import HTTPStatus
from ipaddress import IPv6Address, ip_address, ip_network
from time import time

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse

from core.caching import CACHE_ERRORS
from core.text import Text
from core.web.problems import problem_page

logger = logging.getLogger(__name__)

WINDOW_SECONDS = 60
MAX_PUBLIC_BODY_BYTES = 2_000_000
LOGIN_PATHS = ("/admin/login/", "/portal/login/", "/portal/password/", "/portal/two-factor/")


def client_address(request: HttpRequest) -> str | None:
    """Only the entries that our own proxies added to X-Forwarded-For count, since a client can send any."""
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
    hops = [request.META.get("REMOTE_ADDR", ""), *reversed(forwarded)]
    for hop in reversed(hops[: settings.PROXY_COUNT + 1]):
        try:
            address = ip_address(hop.strip())
        except ValueError:
            continue
        if isinstance(address, IPv6Address):  # one connection has a whole /64
            return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False).network_address)
        return str(address)
    return None


def count_request(kind: str, caller: object) -> int:
    """The seconds that the caller has to wait. 0 if the request is within the limit."""
    if not (limit := settings.RATE_LIMITS[kind]):
        return 0
    window, elapsed = divmod(int(time()), WINDOW_SECONDS)
    key = f"rate-{kind}-{window}-{sha256(str(caller).encode()).hexdigest()[:32]}"
    try:
        count = 1 if cache.add(key, 1, timeout=WINDOW_SECONDS) else cache.incr(key)
    except ValueError:  # it expired between the two calls
        return 0
    except CACHE_ERRORS:
        logger.exception("The cache is not available, so requests are not limited")
        return 0
    return WINDOW_SECONDS - elapsed if count > limit else 0


def too_many_requests(request: HttpRequest, seconds: int) -> HttpResponse:
    advice = Text("Try again in {seconds} seconds.", seconds=seconds)
    response = problem_page(request, Text("Too many requests"), advice, HTTPStatus.TOO_MANY_REQUESTS)
    response["Retry-After"] = seconds
    return response


class PageLimits:
    """Limits by address what needs no login: the public pages, and the forms that take a password or code."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path_info.startswith("/public/"):
            kind = "public"
        elif request.method == "POST" and request.path_info.startswith(LOGIN_PATHS):
            kind = "login"
        else:
            return self.get_response(request)
        if seconds := count_request(kind, client_address(request)):
            return too_many_requests(request, seconds)
        if body_size(request) > MAX_PUBLIC_BODY_BYTES:
            reason = Text("The body is over the limit of {limit} bytes.", limit=Decimal(MAX_PUBLIC_BODY_BYTES))
            return problem_page(request, Text("The request is too large"), reason, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        return self.get_response(request)


def body_size(request: HttpRequest) -> int:
    """Django reads no more than this."""
    try:
        return int(request.META.get("CONTENT_LENGTH", ""))
    except ValueError:
        return 0
