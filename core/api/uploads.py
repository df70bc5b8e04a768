"""Bodies that carry a file."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from core.api.exact_json import BodyTooLarge
from core.i18n import say
from core.tables import Limits
from core.text import Text
from core.web.limits import body_size

#: What a multipart body holds besides the file.
ENVELOPE_BYTES = 10_000


@extend_schema_field(OpenApiTypes.BINARY)
class Upload(serializers.FileField):
    pass


def upload_parser(limits: Limits) -> type[MultiPartParser]:
    """Refuses a body that is too large before any of it is read."""

    class LimitedParser(MultiPartParser):
        def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
            if body_size(parser_context["request"]) > limits.bytes + ENVELOPE_BYTES:
                raise BodyTooLarge(say(Text("The file is larger than {size} MB. Split it.", size=limits.megabytes)))
            return super().parse(stream, media_type, parser_context)

    return LimitedParser
