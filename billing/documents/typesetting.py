"""Turns a Typst template and plain data into PDF/A-3."""

import json
import os
import re
import unicodedata
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import is_dataclass
from functools import cache
from io import BytesIO
from threading import Lock
from typing import Any

import font_source_sans_pro  # type: ignore[import-untyped]
import typst
from django.conf import settings
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]
from PIL import Image

#: A word longer than a metering point's id may break anywhere, so that it stays in its column.
LONG_WORD = re.compile(r"\S{34,}")


class Typesetter:
    """One compiler serves the whole process, since it remembers what documents have in common."""

    def __init__(self) -> None:
        folder = font_source_sans_pro.font_directory
        fonts = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[folder])
        templates = (settings.BASE_DIR / "templates" / "documents").glob("*.typ")
        self.templates = {path.name: path.read_bytes() for path in templates}
        self.compiler, self.lock, self.process = typst.Compiler(font_paths=fonts), Lock(), os.getpid()

    def compile(self, template: str, files: Mapping[str, bytes]) -> bytes:
        if os.getpid() != self.process:
            # Typst's threads do not survive a fork, and it would wait for them for ever.
            raise RuntimeError("This process was forked from one that had rendered a PDF. Fork first, or spawn.")
        sources: Any = {**self.templates, **files, "main.typ": self.templates[template]}
        with self.lock:
            pdf = self.compiler.compile(input=sources, pdf_standards="a-3b")
        assert isinstance(pdf, bytes)
        return pdf


def typeset(template: str, data: Mapping[str, Any], files: Mapping[str, bytes]) -> bytes:
    """The template reads `data` as data.json, so no text in it is ever taken for markup."""
    printable = _printable({**data, "files": list(files)})
    return _typesetter().compile(template, {**files, "data.json": json.dumps(printable).encode()})


def jpeg_as_svg(jpeg: bytes) -> bytes:
    """Typst takes only text files from memory. The PDF gets the JPEG unchanged."""
    size = 'width="{}" height="{}"'.format(*Image.open(BytesIO(jpeg)).size)
    picture = f'<image {size} href="data:image/jpeg;base64,{b64encode(jpeg).decode()}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{picture}</svg>'.encode()


@cache
def _typesetter() -> Typesetter:
    return Typesetter()


@cache
def _characters_in_font() -> frozenset[str]:
    with TTFont(font_source_sans_pro.font_files_otf["SourceSansPro"]) as font:
        return frozenset(character for character in map(chr, font.getBestCmap()) if _is_visible(character))


def _is_visible(character: str) -> bool:
    return unicodedata.category(character) not in ("Cc", "Cf")


def _printable(value: Any) -> Any:
    match value:
        case str():
            text = unicodedata.normalize("NFC", value)
            if not _characters_in_font().issuperset(text):
                text = "".join(map(_printable_character, text))
            return LONG_WORD.sub(lambda word: "\N{ZERO WIDTH SPACE}".join(word[0]), text)
        case dict():
            return {key: _printable(part) for key, part in value.items()}
        case list() | tuple():
            return [_printable(part) for part in value]
        case _:
            return _printable(vars(value)) if is_dataclass(value) else value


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
