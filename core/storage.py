"""Stores files whose names follow from their content, whole or not at all."""

import logging
from contextlib import suppress

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

logger = logging.getLogger(__name__)


class NotStored(Exception):
    pass


def read_stored(name: str) -> bytes:
    with default_storage.open(name) as file:
        content: bytes = file.read()
    return content


def store_whole(name: str, content: bytes) -> str:
    """Keeps a file that is there already, unless it is what an interrupted write left."""
    is_ours = False
    try:
        if default_storage.exists(name) and read_stored(name) == content:
            return name
        is_ours = True
        default_storage.delete(name)
        return default_storage.save(name, ContentFile(content))
    except Exception as error:  # each storage backend has errors of its own
        logger.error("The storage did not take %s: %s", name, error)
        if is_ours:
            discard(name)
        raise NotStored(name) from error


def discard(name: str) -> None:
    with suppress(Exception):
        default_storage.delete(name)
