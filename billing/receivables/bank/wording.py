"""Picks out of a transaction's text what may identify its payer, apart from the numbers of documents."""

import re
import unicodedata
from dataclasses import dataclass

from billing.receivables.references import DASHES


def _wrapped(word: str) -> str:
    """A bank breaks its lines anywhere."""
    return " ?".join(word)


GAP = r"[ -]{0,3}"
DEREG = re.compile(
    rf"{_wrapped('DEREG')}{GAP}(?:(?P<advice>{_wrapped('AVIS')}){GAP}(?:\d ?){{8}}|{_wrapped('EINZELZAHLUNG')}){GAP}"
    rf"(?P<partner>A ?T(?: ?\d){{6}})(?:{GAP}(?P<number>\d+(?: \d+)?))?",
    re.ASCII,
)
LABELLED = re.compile(
    r"(?<![A-Z])(?:(?:KUNDEN|VERTRAGS|KD|CUSTOMER|CONTRACT)[ .-]{0,2}(?:NUMMER|NUMBER|NR|NO)"
    r"|KUNDE(?![A-Z])|KNR|VERTRAG )[ .:#-]{0,4}(\w[\w/.-]*)"
)
POINT = re.compile(r"A ?T(?:[ .]?\d){11}(?:[ .]?[A-Z0-9]){20}", re.ASCII)
WORD = re.compile(r"\w[\w/.-]*")
#: A shorter code could be a postcode, a year, a month or a flat's number.
SHORTEST_CODE, SHORTEST_BARE_NUMBER = 5, 7
MOST_WORDS = 60


@dataclass(frozen=True)
class Wording:
    #: Without the figures of a DEREG text, which could pass for an invoice number.
    rest: str
    #: A supplier's EC number.
    partner: str
    is_advice: bool
    #: Of a supplier's single payment. A second reading joins what a line break may have parted.
    references: tuple[str, ...]
    points: frozenset[str]
    #: Words that are meant as a customer's or contract's number if there is one like them.
    codes: frozenset[str]
    #: Words that may be such a number by chance.
    weak_codes: frozenset[str]


def read_wording(text: str, name: str = "") -> Wording:
    text = " ".join(unicodedata.normalize("NFKC", text).translate(DASHES).split())
    rest, partner, is_advice, number = text.upper(), "", False, ""
    if match := DEREG.search(rest):
        partner, is_advice, number = match["partner"].replace(" ", ""), bool(match["advice"]), match["number"] or ""
        rest = f"{rest[: match.start()]} {rest[match.end() :]}"
    readings = () if is_advice else dict.fromkeys((number.partition(" ")[0], number.replace(" ", "")))
    words = {word.rstrip("./-") for word in WORD.findall(rest)[:MOST_WORDS]}
    words = {word for word in words if not word.isalpha()}
    codes = {word for word in words if len(word) >= (SHORTEST_BARE_NUMBER if word.isdigit() else SHORTEST_CODE)}
    codes.update(word.rstrip("./-") for word in LABELLED.findall(rest))
    if name and not name.isalpha() and " " not in name:  # a hand-made table gives the number as the payer's name
        codes.add(name.upper())
    return Wording(
        rest=rest,
        partner=partner,
        is_advice=is_advice,
        references=tuple(each for each in readings if 0 < len(each) <= 12),
        points=frozenset(re.sub("[ .]", "", each) for each in POINT.findall(rest)),
        codes=frozenset(codes),
        weak_codes=frozenset(words - codes),
    )
