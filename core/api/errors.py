"""The one format in which the API reports a failure."""

import logging
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.db import IntegrityError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.response import Response
from rest_framework.settings import api_settings

from core.i18n import say
from core.refusals import InvalidInput, NoTariff, NotEligible, Refusal
from core.tables import InvalidFile
from core.web.deadlocks import SEND_AGAIN, is_deadlock

logger = logging.getLogger(__name__)

CODES = {
    400: InvalidInput.code,
    401: "not-authenticated",
    403: "forbidden",
    404: "not-found",
    405: "method-not-allowed",
    413: "too-large",
    415: "unsupported-media-type",
    429: "rate-limited",
}
REFUSAL_STATUSES = {
    InvalidInput.code: 400,
    NoTariff.code: 422,
    NotEligible.code: 422,
    "idempotency-key-reused": 422,
    "damaged-document": 500,
}


def answer_error(error: Exception, context: Any) -> Response:
    match error:
        case InvalidFile():
            fields = {f"file.{each.row}": str(each) for each in reversed(error.problems) if each.row is not None}
            return error_response(400, say(error.reason), fields=dict(reversed(fields.items())))
        case Refusal():
            status = REFUSAL_STATUSES.get(error.code, 409)
            return error_response(status, say(error.reason), code=error.code, fields=getattr(error, "fields", None))
        case ValidationError():
            fields = dict(_field_messages(error.detail))
            return error_response(400, " ".join(f"{path}: {text}" for path, text in fields.items()), fields=fields)
        case Http404():
            return error_response(404, _("There is no such record, or your key may not see it."))
        case SuspiciousOperation():
            return error_response(400, _("The request is malformed."))
        case APIException():
            response = error_response(error.status_code, str(error.detail))
            if challenge := getattr(error, "auth_header", None):
                response["WWW-Authenticate"] = challenge
            if seconds := getattr(error, "wait", None):
                response["Retry-After"] = seconds
            return response
        case IntegrityError():  # two requests have raced for the same number or days
            logger.warning("An API request clashed with a constraint", exc_info=error)
            return error_response(409, _("This clashes with a record that is stored. Read it, and try again."))
        case _ if is_deadlock(error):
            return error_response(409, say(SEND_AGAIN))
        case _:
            logger.error("An API request failed", exc_info=error)
            return error_response(500, _("The server failed. The cause is in its log."), code="server-error")


def error_response(status: int, message: str, *, code: str = "", fields: dict[str, str] | None = None) -> Response:
    error: dict[str, Any] = {"code": code or CODES.get(status, Refusal.code), "message": message}
    return Response({"error": error | ({"fields": fields} if fields else {})}, status=status)


def _field_messages(detail: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(detail, list) and all(isinstance(part, str) for part in detail):
        detail = " ".join(detail)
    if isinstance(detail, str):
        if detail:
            yield path or "body", str(detail)
        return
    for name, part in detail.items() if isinstance(detail, dict) else enumerate(detail):
        step = "" if name == api_settings.NON_FIELD_ERRORS_KEY else str(name)
        yield from _field_messages(part, ".".join(filter(None, [path, step])))
