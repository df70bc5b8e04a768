"""The words by which meter files name their columns, units, registers and qualities."""

import re
import unicodedata
from functools import lru_cache

from core.tables.cells import UMLAUTS, fold
from metering.formats.statements import FileUnit, TimeLabel
from metering.models.points import normalise_point_code
from metering.models.series import Register
from metering.series import Quality


class Words:
    """Finds any of some patterns in a text, whatever its case and however it spells its umlauts."""

    def __init__(self, *patterns: str) -> None:
        self.pattern = re.compile("|".join(part for each in patterns for part in each.split()))

    def __call__(self, text: object) -> bool:
        return bool(self.pattern.search(_plain(str(text))))


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text))
    return " ".join(re.split(r"[\W_]+", spaced.casefold().translate(UMLAUTS))).strip()


TIME = Words(r"datum zeit \bdate time \btag\b gastag \bday\b stunde \bhour period interval")
LABELS = {
    TimeLabel.START: Words(r"\bvon\b \bab\b beginn? start anfang \bfrom\b"),
    TimeLabel.END: Words(r"\bbis\b ende\b \bend(s|ing|datum|zeit|uhrzeit|zeitpunkt|time|date)?\b \bto\b until"),
}
POINT = Words(r"zaehlpunkt zahlpunkt \bzpn?\b metering.?point messlokation marktlokation messpunkt")
UNIT = Words(r"einheit\b \bunit\b \buom\b")
REGISTER = Words(r"richtung direction obis \bregister\b kennzahl meter.?code")
QUALITY = Words(r"status qualitaet quality kennzeichen \bflag guete messmethode ermittlung \bmm\b \bval\b.*\best\b")
#: A column in which any entry marks the value as an estimate.
SUBSTITUTE = Words(r"^ersatzwerte?$ ^geschaetzt$ ^estimated$")
VALUE = Words(r"wert value menge energie energy quantity leistung power lastg \bload volum")
METER_READING = Words(r"zaehlerstand zaehlerstaende \bstand\b meter.reading kumul cumul")
PRICES = r"preis price kosten \bcost \beur\b \beuro\b \bct\b \bcent\b betrag"
PRICE = Words(PRICES)
NOT_A_VALUE = Words(
    r"nummer \bnr\b \bno\b number \bid\b konto \bplz\b ^tarif$ ^zaehler$ ^anlage$ interval dauer ^index$ ^zeile$",
    PRICES,
    r"temperatur brennwert zustandszahl faktor factor ^jahr$ ^monat$ ^woche$ zeitumstellung spannung druck \bco2\b",
)
REACTIVE = Words(r"blind reactive \b[km]?var \bkvah?\b scheinl")
#: What is left or allotted after an energy community's share. It stands in only where the whole is not given.
DERIVED = Words(r"\brest ideell erneuerb ueberschuss vorjahr vorperiode vergleich durchschnitt prognose \bmax \bmin")
TARIFF_TIME = Words(r"hochtarif niedertarif \b[sw]?[hn]t\b off.?peak")
TOTAL = Words(r"summe gesamt total \bsum\b \bmax \bmin mittel durchschnitt average anzahl")
#: From the operator's side it is consumption, and from the customer's it is feed-in.
EITHER_DIRECTION = Words(r"lieferung \babgabe deliver")
#: The first that fits holds.
REGISTERS = (
    (Register.BALANCING, Words(r"regelenergie balancing")),
    (Register.COMMUNITY, Words(r"eigendeckung gemeinschaft community \beeg\b")),
    (Register.FEED_IN, Words(r"einspeis eingespeist erzeug ruecklief feed.?in generation production injection")),
    (Register.CONSUMPTION, Words(r"verbrauch bezug bezogen entnahme consumption offtake usage")),
)
QUALITIES = (
    (Quality.MISSING, Words(r"fehlt fehlend missing kein.(mess)?wert nicht.(vorhanden|verfuegbar) no.(data|value)")),
    (
        Quality.ESTIMATED,
        Words(
            r"\bl[23]\b \best\b ersatz geschaetzt schaetz rechnerisch e?rechnet interpol fraglich vorlaeufig",
            r"ungueltig invalid nicht.(belastbar|gueltig) gestoert unplausibel estimat substitut calculated ^[esv]$",
        ),
    ),
    (Quality.MEASURED, Words(r"\bl1\b \bval\b valid gueltig wahr gemessen messwert measured actual echt ^(g|w|m|ok)$")),
)
NO = frozenset({"", "0", "00", "nein", "no", "false", "falsch", "n"})

#: Exports that are shared in public mask some of the digits with X.
POINT_ID = re.compile(r"(?<![A-Z0-9])(AT|DE|CH|LI)[. ]?[0-9X]{6}[. ]?[0-9A-Z]{5}[. ]?[0-9A-Z]{20}(?![A-Z0-9])", re.I)
OBIS = re.compile(r"(?<![\d.])(?:(\d)-\d+:)?(\d\d?)\.(\d\d?)\.(\d)(?:\*\d+)?(?![\d.])(?: ([GP]\.0\d))?")
UNITS = {fold(unit): unit for unit in FileUnit} | {
    "kwhh": FileUnit.KW,
    "kwt": FileUnit.KW,
    "mtq": FileUnit.M3,
    "nm3": FileUnit.M3,
    "bm3": FileUnit.M3,
}
UNIT_IN_TEXT = re.compile(r"(?<![^\W_])(kwh/h|[km]?wh|[km]w|[nb]?m[3³]|(?<=[\[(])w(?=[\])])|(?<=in )w)(?![^\W_])", re.I)
#: The middle figure of an OBIS code whose register counts up.
OBIS_READING = 8
OBIS_UNITS = {5: FileUnit.KW, 9: FileUnit.KWH, 10: FileUnit.KWH, 29: FileUnit.KWH}


def points_in(text: str) -> list[str]:
    return [normalise_point_code(match[0]) for match in POINT_ID.finditer(text)]


def unit_named(cell: object) -> FileUnit | None:
    return UNITS.get(fold(str(cell)))


def unit_in(text: str) -> FileUnit | None:
    """A bracket that is meant for the unit comes last, after any name that may hold such letters."""
    return next(map(unit_named, reversed(UNIT_IN_TEXT.findall(text))), None)


def label_in(text: str) -> TimeLabel | None:
    found = [label for label, words in LABELS.items() if words(text)]
    return found[0] if len(found) == 1 else None


def register_in(text: str) -> Register | str | None:
    """An OBIS code goes before words. Text stands for a register that is not billed."""
    if match := OBIS.search(text):
        medium, quantity, suffix = match[1] or "1", int(match[2]), match[5] or "P.01"
        if medium == "7":
            return Register.CONSUMPTION
        if suffix == "G.03":
            return Register.COMMUNITY
        if medium != "1" or quantity not in (1, 2) or suffix not in ("P.01", "G.01"):
            return match[0]
        return Register.CONSUMPTION if quantity == 1 else Register.FEED_IN
    if REACTIVE(text):
        return text
    return next((register for register, words in REGISTERS if words(text)), None)


def unit_of_register(code: str) -> FileUnit | None:
    """Electricity's OBIS codes say whether they are energy or power, in kWh or kW."""
    match = OBIS.search(code)
    return OBIS_UNITS.get(int(match[3])) if match and match[1] == "1" else None


def is_tariff_time(text: str) -> bool:
    return match[4] != "0" if (match := OBIS.search(text)) else TARIFF_TIME(text)


def is_meter_reading(text: str) -> bool:
    """Some exports put a reading's code over its differences too, and then say so in words."""
    match = OBIS.search(text)
    counts_up = bool(match and int(match[3]) == OBIS_READING) and not any(words(text) for _, words in REGISTERS)
    return counts_up or METER_READING(text)


def quality_named(cell: object) -> Quality | None:
    if not fold(str(cell)):
        return Quality.MEASURED
    return next((quality for quality, words in QUALITIES if words(cell)), None)
