"""Reduces names and texts to the characters that the Austrian subsets of the SEPA formats allow."""

import re
import string
import unicodedata

ALLOWED = frozenset(string.ascii_letters + string.digits + string.punctuation + " äöüßÄÖÜ€§°") - {"`"}

# These have neither a decomposition nor a Unicode name that gives a plain letter.
SPELT_OUT = {
    "æ": "ae",
    "Æ": "Ae",
    "œ": "oe",
    "Œ": "Oe",
    "þ": "th",
    "Þ": "Th",
    "ð": "d",
    "Ð": "D",
    "ẞ": "SS",
    "\N{LATIN SMALL LETTER DOTLESS I}": "i",
    **dict.fromkeys("`\u00b4\u02bc\u2018\u2019\u201a", "'"),
    **dict.fromkeys("“”„«»", '"'),
    **dict.fromkeys("\N{HYPHEN}–—−", "-"),
}
MARKED_LETTER = re.compile(r"LATIN (SMALL|CAPITAL) LETTER ([A-Z]) WITH ")
INVISIBLE_CATEGORIES = {"Mn", "Cf"}


def for_bank(text: str, length: int) -> str:
    """Umlauts stay, other letters lose their accents, and whatever has no Latin spelling becomes a space."""
    spelt = "".join(_spelt(character) for character in unicodedata.normalize("NFC", text))
    return " ".join(spelt.split())[:length].rstrip()


def _spelt(character: str) -> str:
    if character in ALLOWED:
        return character
    if character in SPELT_OUT:
        return SPELT_OUT[character]
    if unicodedata.category(character) in INVISIBLE_CATEGORIES:
        return ""
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        return "".join(_spelt(part) for part in parts)
    if marked := MARKED_LETTER.match(unicodedata.name(character, "")):
        return marked[2].lower() if marked[1] == "SMALL" else marked[2]
    return " "
