"""Puts sentences, numbers and dates into the active language."""

from collections.abc import Callable, Collection
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from types import NoneType
from typing import Any

from django.utils import translation
from django.utils.functional import Promise
from django.utils.translation import trans_real

from core.clock import VIENNA
from core.money import to_cents
from core.periods import Period
from core.text import Labelled, Month, Name, Text


def is_german() -> bool:
    return (translation.get_language() or "en").startswith("de")


def say(value: object) -> str:
    """Any value as a reader of the active language expects it. An int is a code or count, so it is not grouped."""
    return value if type(value) is str else speaker(translation.get_language() or "en")(value)


@cache
def speaker(language: str) -> "Speaker":
    return Speaker(language)


class Speaker:
    """`say` for one language, without looking up the active one for each value."""

    def __init__(self, language: str) -> None:
        self.is_german = language.startswith("de")
        self.translate = lru_cache(maxsize=None)(trans_real.translation(language).gettext)
        self.plain = lru_cache(maxsize=None)(lambda template: self.translate(template).format())
        self.day = lru_cache(maxsize=8192)(self._day)
        self.by_type: dict[type, Callable[[Any], str]] = {}

    def __call__(self, value: object) -> str:
        try:
            words = self.by_type[type(value)]
        except KeyError:
            words = self.by_type[type(value)] = self._words_for(type(value))
        return words(value)

    def _words_for(self, kind: type) -> Callable[[Any], str]:
        known: dict[Any, Callable[[Any], str]] = {
            NoneType: lambda _: "",
            Text: self._text,
            Labelled: lambda value: self._text(value.label),
            Name: lambda name: name.de if self.is_german else str(name),
            Decimal: _german_number if self.is_german else "{:,f}".format,
            datetime: lambda moment: f"{self.day((local := moment.astimezone(VIENNA)).date())} {local:%H:%M}",
            date: self.day,
            Month: lambda month: f"{month.day:%m/%Y}" if self.is_german else str(month),
            Period: lru_cache(maxsize=8192)(self._period),
            (list, tuple): lambda values: ", ".join(map(self, values)),
        }
        return next((words for base, words in known.items() if issubclass(kind, base)), str)

    def _text(self, text: Text) -> str:
        if not text.values:
            return self.plain(text.template)
        return self.translate(text.template).format_map({name: self(part) for name, part in text.values})

    def _day(self, day: date) -> str:
        return f"{day:%d.%m.%Y}" if self.is_german else day.isoformat()

    def _period(self, period: Period) -> str:
        first = self.day(period.start)
        return first if period.days == 1 else f"{first} – {self.day(period.last_day)}"


def _german_number(number: Decimal) -> str:
    whole, point, decimals = f"{number:,f}".partition(".")
    return f"{whole.replace(',', '.')}{point and ','}{decimals}"


def say_euros(amount: Decimal) -> str:
    return f"{say(to_cents(amount))}\N{NO-BREAK SPACE}€"


def in_both_languages(value: object) -> Name:
    with translation.override("de"):  # for the lazy texts among its values
        german = say(value)
    with translation.override("en"):
        return Name(de=german, en=say(value))


def choices(options: type[Labelled], only: Collection[Labelled] = ()) -> list[tuple[str, Promise]]:
    return [(option.value, translation.gettext_lazy(option.label.template)) for option in only or options]
