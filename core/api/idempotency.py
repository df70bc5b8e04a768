"""Lets a partner repeat a write whose answer was lost."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.exact_json import ExactJsonRenderer
from core.api.fields import invalid
from core.api.keys import party_of
from core.models import StoredAnswer
from core.refusals import Refusal
from core.text import Text

HEADER = "Idempotency-Key"
KEY_PATTERN = "^[!-~]{1,200}$"
KEPT = timedelta(days=7)


class KeyReused(Refusal):
    code = "idempotency-key-reused"


def idempotent(handler: Callable[..., Response]) -> Callable[..., Any]:
    """For every handler that writes. A failure raises, which stores nothing and leaves the key unused."""

    @wraps(handler)
    def handle(view: Any, request: Request, *args: Any, **options: Any) -> HttpResponse:
        if (key := request.headers.get(HEADER)) is None:
            return handler(view, request, *args, **options)
        if not re.fullmatch(KEY_PATTERN, key):
            raise invalid(Text("Use 1 to 200 ASCII characters without spaces, such as a UUID."), HEADER)
        fingerprint = _fingerprint(request)
        StoredAnswer.objects.filter(created_at__lt=timezone.now() - KEPT).delete()
        with transaction.atomic():
            # A repeat that overtakes its first attempt waits at the unique constraint, and then finds the answer.
            answer, is_new = StoredAnswer.objects.get_or_create(
                party=party_of(request), key=key, defaults={"fingerprint": fingerprint}
            )
            if not is_new:
                return _replay(answer, fingerprint)
            response = handler(view, request, *args, **options)
            answer.status, answer.body = response.status_code, ExactJsonRenderer().render(response.data)
            answer.save()
        return response

    handle.is_idempotent = True  # type: ignore[attr-defined]
    return handle


def _replay(answer: StoredAnswer, fingerprint: str) -> HttpResponse:
    if answer.fingerprint != fingerprint:
        raise KeyReused(Text("This Idempotency-Key was used for another request. Give each request a key of its own."))
    headers = {"Idempotent-Replay": "true"}
    return HttpResponse(bytes(answer.body), "application/json", answer.status, headers=headers)


def _fingerprint(request: Request) -> str:
    """Of the content, since the order of fields and a multipart boundary can differ between attempts."""
    data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    content = json.dumps([request.method, request.path, data], sort_keys=True, default=_as_text)
    return hashlib.sha256(content.encode()).hexdigest()


def _as_text(value: object) -> str:
    if not isinstance(value, UploadedFile):
        return str(value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return digest.hexdigest()
