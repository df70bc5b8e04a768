"""Turns a Typst template and plain data into PDF/A.

A process that has typeset must not fork children that typeset too: they would wait for Typst's threads for ever.
"""

import json
import unicodedata
from functools import cache
from typing import Any

import font_source_sans_pro  # type: ignore[import-untyped]
import typst
from django.conf import settings
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]


def typeset(template: str, data: dict[str, Any]) -> bytes:
    """The template reads `data` as JSON, so no text in it is ever taken for markup."""
    path = settings.BASE_DIR / "templates" / "documents" / template
    inputs = {"data": json.dumps(_printable(data))}
    return typst.compile(str(path), font_paths=_fonts(), sys_inputs=inputs, pdf_standards="a-3b")


@cache
def _fonts() -> typst.Fonts:
    folder = font_source_sans_pro.font_directory
    return typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[folder])


@cache
def _characters_in_font() -> frozenset[str]:
    with TTFont(font_source_sans_pro.font_files_otf["SourceSansPro"]) as font:
        return frozenset(character for character in map(chr, font.getBestCmap()) if _is_visible(character))


def _is_visible(character: str) -> bool:
    return unicodedata.category(character) not in ("Cc", "Cf")


def _printable(value: Any) -> Any:
    match value:
        case str():
            return "".join(map(_printable_character, unicodedata.normalize("NFC", value)))
        case dict():
            return {key: _printable(part) for key, part in value.items()}
        case list() | tuple():
            return [_printable(part) for part in value]
        case _:
            return value


def _printable_character(character: str) -> str:
    """PDF/A forbids a missing glyph. A character that the font lacks prints as its plain form, or else its code."""
    known = _characters_in_font()
    if character in known:
        return character
    if character.isspace():
        return " "
    if not _is_visible(character):
        return ""
    plain = unicodedata.normalize("NFKC", character)
    return plain if known.issuperset(plain) else f"[U+{ord(character):04X}]"
