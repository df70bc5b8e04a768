"""Words any value for a reader. It needs no Django, and then speaks English."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from types import NoneType
from typing import Any

from core.clock import VIENNA
from core.periods import Period
from core.text import Labelled, Month, Name, Text


class Speaker:
    """`say` for one language, without looking up the active one for each value."""

    def __init__(self, language: str, gettext: Callable[[str], str] = str) -> None:
        self.is_german = language.startswith("de")
        self.translate = lru_cache(maxsize=None)(gettext)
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


ENGLISH = Speaker("en")


class Active:
    """`core.i18n` makes this follow the language that Django has activated."""

    speaker: Callable[[], Speaker] = staticmethod(lambda: ENGLISH)


def say(value: object) -> str:
    """Any value as a reader of the active language expects it. An int is a code or count, so it is not grouped."""
    return value if type(value) is str else Active.speaker()(value)
