"""Fits django-axes, which locks a user name at an address after repeated wrong passwords."""

from http import HTTPStatus
from typing import Any

from axes.backends import AxesStandaloneBackend
from django.conf import settings
from django.http import HttpRequest, HttpResponse

from core.text import Text
from core.web.problems import problem_page


class LockoutBackend(AxesStandaloneBackend):
    def authenticate(self, request: HttpRequest | None, *args: Any, **credentials: Any) -> None:
        if request is not None:  # a script has no address to lock
            super().authenticate(request, *args, **credentials)


def locked_out(request: HttpRequest, response: HttpResponse, credentials: Any) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    advice = Text("Try again in {minutes} minutes, or set a new password.", minutes=seconds // 60)
    page = problem_page(request, Text("Too many failed logins"), advice, HTTPStatus.TOO_MANY_REQUESTS)
    page["Retry-After"] = seconds
    return page
