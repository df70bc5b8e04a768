"""Settles the format and the language of an answer, before anything can be refused."""

from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation.trans_real import parse_accept_lang_header
from rest_framework.negotiation import DefaultContentNegotiation


class LanguageNegotiation(DefaultContentNegotiation):
    """Each route has one format, so `Accept` is ignored. Unlike the pages, the API defaults to English."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: str | None = None) -> Any:
        accepted = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
        wanted = (tag.partition("-")[0] for tag, weight in accepted if weight)
        translation.activate(next((code for code in wanted if code in dict(settings.LANGUAGES)), "en"))
        return renderers[0], renderers[0].media_type
