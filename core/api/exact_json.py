"""JSON in which no number ever passes through a float."""

import json
from decimal import Decimal
from typing import Any, NoReturn

from rest_framework import status
from rest_framework.exceptions import APIException, ParseError
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.utils.encoders import JSONEncoder

from core.i18n import say
from core.text import Text

MAX_BODY_BYTES = 2_000_000


class BodyTooLarge(APIException):
    status_code = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE


class ExactJsonParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        body = stream.read(MAX_BODY_BYTES + 1)
        if len(body) > MAX_BODY_BYTES:
            raise BodyTooLarge(say(Text("The body is over the limit of {limit} bytes.", limit=Decimal(MAX_BODY_BYTES))))
        try:
            return json.loads(body, parse_float=Decimal, parse_constant=_refuse_constant, object_pairs_hook=_unique)
        except json.JSONDecodeError as error:
            reason = Text(
                "The body is not valid JSON. Check line {line}, column {column}.", line=error.lineno, column=error.colno
            )
        except UnicodeDecodeError:
            reason = Text("The body is not valid JSON. Send it as UTF-8.")
        except (ValueError, ArithmeticError, RecursionError):
            reason = Text("The body holds a number that is too long, or is nested too deeply.")
        raise ParseError(say(reason))


class ExactJsonRenderer(BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None

    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        if data is None:
            return b""
        # An error can quote half a surrogate pair from the request, which only an escape can carry.
        return json.dumps(data, cls=_DecimalsAsStrings, ensure_ascii=False).encode(errors="backslashreplace")


class _DecimalsAsStrings(JSONEncoder):
    def default(self, obj: Any) -> Any:
        return f"{obj:f}" if isinstance(obj, Decimal) else super().default(obj)


def _refuse_constant(name: str) -> NoReturn:
    raise ParseError(say(Text("{name} is not a number that JSON allows.", name=name)))


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ParseError(say(Text("The field “{name}” appears twice. Send it once.", name=name[:100])))
        fields[name] = value
    return fields
