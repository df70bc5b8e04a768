"""The cache, for values that the product can do without while it is down."""

from contextlib import suppress
from typing import Any

from django.core.cache import cache
from redis import RedisError

CACHE_ERRORS = (OSError, RedisError)


def recall(key: str) -> Any:
    with suppress(*CACHE_ERRORS):
        return cache.get(key)
    return None


def remember(key: str, value: object, seconds: int) -> None:
    with suppress(*CACHE_ERRORS):
        cache.set(key, value, seconds)
