"""Reads settings from the environment. An empty variable counts as unset, and a wrong one is refused by name."""

import os
from collections.abc import Collection
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

YES, NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def choice(name: str, default: str, among: Collection[str]) -> str:
    if (value := text(name, default).lower()) not in among:
        raise ImproperlyConfigured(f"{name} is {text(name)!r}. Set it to one of: {', '.join(among)}.")
    return value


def flag(name: str) -> bool:
    return choice(name, "0", (*YES, *NO)) in YES


def number(name: str, default: int, *, least: int = 0, most: int = 10**9) -> int:
    value = text(name, str(default))
    if not (value.isdecimal() and least <= int(value) <= most):
        raise ImproperlyConfigured(f"{name} is {value!r}. Set it to a whole number from {least} to {most}.")
    return int(value)


def url(name: str, *schemes: str) -> str:
    """The refusal leaves out the value, which may hold a password."""
    value = text(name)
    if value and not value.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise ImproperlyConfigured(f"{name} must begin with one of: {', '.join(f'{each}://' for each in schemes)}")
    try:
        _ = urlsplit(value).port
    except ValueError:
        advice = "Check the port, and percent-encode any of / ? # [ ] in the password."
        raise ImproperlyConfigured(f"{name} is not a valid URL. {advice}") from None
    return value


def database(name: str) -> dict[str, Any]:
    address = url(name, "postgres", "postgresql", "sqlite")
    return dict(environ.Env.db_url_config(address)) if address else {}


def mail_server(name: str) -> dict[str, Any]:
    address = url(name, *environ.Env.EMAIL_SCHEMES)
    return dict(environ.Env.email_url_config(address)) if address else {}
