"""Sentences that code without Django composes now, and `core.i18n.say` puts into a language later."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Self


@dataclass(unsafe_hash=True, slots=True, init=False)  # never changed; freezing would double the cost of making one
class Text:
    """An English template with `{name}` fields, and their values. Translations are extracted from the calls."""

    template: str
    values: tuple[tuple[str, object], ...]

    def __init__(self, template: str, /, **values: object) -> None:
        self.template, self.values = template, tuple(values.items()) if values else ()

    def __str__(self) -> str:
        return self.template.format(**dict(self.values))


@dataclass(frozen=True, slots=True)
class Name:
    """Wording that is stored data, in both languages."""

    de: str
    en: str

    def __str__(self) -> str:
        return self.en or self.de


@dataclass(frozen=True, slots=True)
class Month:
    """Prints the month of a day."""

    day: date

    def __str__(self) -> str:
        return f"{self.day:%Y-%m}"


class Labelled(StrEnum):
    """A stored code with a label for people: `GAS = "gas", Text("Gas")`."""

    label: Text

    def __new__(cls, code: str, label: Text | None = None) -> Self:
        member = str.__new__(cls, code)
        member._value_ = code
        member.label = label or Text(code)
        return member
