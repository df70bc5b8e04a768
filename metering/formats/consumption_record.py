"""The ConsumptionRecord of ebUtilities, versions 01.30 to 01.41."""

import re
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal, InvalidOperation
from typing import Any

from lxml import etree

from core.periods import EARLIEST_DAY, LATEST_DAY
from core.tables import InvalidFile
from core.tables.problems import shortened
from core.text import Text
from metering.formats.messages import MARKED_AS_TEST, Collector
from metering.formats.numbers import to_units
from metering.formats.parts import Notes, Part
from metering.formats.qualities import read_status
from metering.formats.statements import FileClock, Statements
from metering.vocabulary import Quality, normalise_point_code

CHARACTERS_AT_ONCE = 2**16
DECLARATION = re.compile(r"\s*(<\?xml[^>]*>)?")


def read(text: str, stated: Statements, notes: Notes) -> list[Part]:
    collector, point, is_record = Collector(), "", False
    for element in _elements(text):
        name = _name(element)
        if name == "MarketParticipantDirectory":
            notes.detect(Text("ebUtilities ConsumptionRecord {version}.", version=element.get("SchemaVersion", "")))
            if element.get("DocumentMode") == "SIMU":
                notes.warn(MARKED_AS_TEST)
        elif name == "ConsumptionRecord":
            is_record = True
        elif name == "MeteringPoint":
            point = normalise_point_code(element.text or "")
        elif name == "EP" and (register := element.getparent()) is not None:
            key = (point, register.get("MeterCode", ""), register.get("UOM", ""))
            collector.add(key, *_position(element, stated, notes), element.sourceline)
            del register[: register.index(element)]  # keeps the memory bounded
    if not is_record:
        raise InvalidFile.because(Text("This XML file is not an ebUtilities ConsumptionRecord."))
    return collector.parts()


def _elements(text: str) -> Iterator[Any]:
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise InvalidFile.because(Text("The XML file declares a document type or entities. Export it without."))
    names = ("ConsumptionRecord", "MarketParticipantDirectory", "MeteringPoint", "EP")
    parser = etree.XMLPullParser(
        tag=[f"{{*}}{name}" for name in names], resolve_entities=False, no_network=True, load_dtd=False
    )
    # The text is decoded already, so the encoding that it declares must not be applied again.
    text = DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text, count=1)
    try:
        for start in range(0, len(text), CHARACTERS_AT_ONCE):
            parser.feed(text[start : start + CHARACTERS_AT_ONCE].encode())
            yield from (element for _, element in parser.read_events())
        parser.close()
    except etree.XMLSyntaxError as error:
        raise InvalidFile.because(Text("The XML is damaged or cut off here. Fetch it again."), error.lineno) from error


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _position(element: Any, stated: Statements, notes: Notes) -> tuple[int, int, int, Quality]:
    fields = {_name(child): (child.text or "").strip() for child in element}
    name = "DTF"
    try:
        start, end = _instant(fields.get(name, ""), stated), _instant(fields.get(name := "DTT", ""), stated)
        if not (quantity := fields.get(name := "BQ")):
            return start, end, 0, Quality.MISSING
        value = to_units(Decimal(quantity))
    except (ValueError, InvalidOperation, ArithmeticError) as error:
        reason = Text("{name} holds “{value}”, which cannot be read.", name=name, value=shortened(fields.get(name, "")))
        raise InvalidFile.because(reason, element.sourceline) from error
    return start, end, value, read_status(fields.get("MM", ""), notes) or Quality.ESTIMATED


def _instant(text: str, stated: Statements) -> int:
    moment = datetime.fromisoformat(text)
    if not EARLIEST_DAY <= moment.date() <= LATEST_DAY:
        raise ValueError(text)
    return int(moment.replace(tzinfo=moment.tzinfo or (stated.clock or FileClock.VIENNA).zone).timestamp())
