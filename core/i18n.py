"""Puts sentences, numbers and dates into the active language."""

from collections.abc import Collection
from decimal import Decimal
from functools import cache

from django.utils import translation
from django.utils.functional import Promise
from django.utils.translation import trans_real

from core.money import to_cents
from core.speech import Active, Speaker
from core.speech import say as say
from core.text import Labelled, Name


def is_german() -> bool:
    return (translation.get_language() or "en").startswith("de")


@cache
def speaker(language: str) -> Speaker:
    return Speaker(language, trans_real.translation(language).gettext)


Active.speaker = staticmethod(lambda: speaker(translation.get_language() or "en"))


def say_euros(amount: Decimal) -> str:
    return f"{say(to_cents(amount))}\N{NO-BREAK SPACE}€"


def in_both_languages(value: object) -> Name:
    with translation.override("de"):  # for the lazy texts among its values
        german = say(value)
    with translation.override("en"):
        return Name(de=german, en=say(value))


def choices(options: type[Labelled], only: Collection[Labelled] = ()) -> list[tuple[str, Promise]]:
    return [(option.value, translation.gettext_lazy(option.label.template)) for option in only or options]
