"""Builds XML in which any text stays text, and what is empty is left out."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import TypeAlias

from lxml import etree

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Element: TypeAlias = etree._Element


class Namespace:
    def __init__(self, uri: str, prefixes: Mapping[str | None, str]) -> None:
        self.uri = uri
        self.prefixes = prefixes

    def __call__(self, name: str, /, *children: Element | None, **attributes: object) -> Element:
        element = etree.Element(f"{{{self.uri}}}{name}", nsmap=self.prefixes)
        for key, value in attributes.items():
            element.set(key, _spelt(value))
        element.extend([child for child in children if child is not None])
        return element

    def text(self, name: str, value: object, /, **attributes: object) -> Element | None:
        if value is None or not (text := _spelt(value)).strip():
            return None
        element = self(name, **attributes)
        element.text = text
        return element

    def optional(self, name: str, /, *children: Element | None) -> Element | None:
        return self(name, *children) if any(child is not None for child in children) else None


def serialised(root: Element) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _spelt(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value or abs(value):f}"
    return NOT_IN_XML.sub("", str(value))
