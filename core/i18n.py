"""Puts sentences, numbers and dates into the active language."""

from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal

from django.utils import translation
from django.utils.functional import Promise

from core.clock import VIENNA
from core.money import to_cents
from core.periods import Period
from core.text import Labelled, Month, Name, Text

GERMAN_MARKS = str.maketrans(",.", ".,")


def is_german() -> bool:
    return (translation.get_language() or "en").startswith("de")


def say(value: object) -> str:
    """Any value as a reader of the active language expects it. An int is a code or count, so it is not grouped."""
    match value:
        case None:
            return ""
        case Text():
            return translation.gettext(value.template).format(**{name: say(part) for name, part in value.values})
        case Labelled():
            return say(value.label)
        case Name():
            return value.de if is_german() else str(value)
        case Decimal():
            return f"{value:,f}".translate(GERMAN_MARKS) if is_german() else f"{value:,f}"
        case datetime():
            local = value.astimezone(VIENNA)
            return f"{say(local.date())} {local:%H:%M}"
        case date():
            return f"{value:%d.%m.%Y}" if is_german() else value.isoformat()
        case Month():
            return f"{value.day:%m/%Y}" if is_german() else str(value)
        case Period():
            return say(value.start) if value.days == 1 else f"{say(value.start)} – {say(value.last_day)}"
        case list() | tuple():
            return ", ".join(map(say, value))
        case _:
            return str(value)


def say_euros(amount: Decimal) -> str:
    return f"{say(to_cents(amount))}\N{NO-BREAK SPACE}€"


def in_both_languages(value: object) -> Name:
    with translation.override("de"):
        german = say(value)
    with translation.override("en"):
        return Name(de=german, en=say(value))


def choices(options: type[Labelled], only: Collection[Labelled] = ()) -> list[tuple[str, Promise]]:
    return [(option.value, translation.gettext_lazy(option.label.template)) for option in only or options]
