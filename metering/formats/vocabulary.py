"""The words by which meter files name their columns, units, registers and qualities."""

import re
import unicodedata
from functools import lru_cache

from core.tables.cells import UMLAUTS, fold
from metering.formats.statements import FileClock, FileUnit, TimeLabel
from metering.vocabulary import Quality, Register, normalise_point_code


class Words:
    """Finds any of some patterns in a text, whatever its case and however it spells its umlauts."""

    def __init__(self, *patterns: str) -> None:
        self.pattern = re.compile("|".join(part for each in patterns for part in each.split()))

    def __call__(self, text: object) -> bool:
        return bool(self.pattern.search(_plain(str(text))))


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text).replace("€", " EUR "))
    return " ".join(re.split(r"[\W_]+", spaced.casefold().translate(UMLAUTS))).strip()


TIME = Words(r"datum zeit \bdate time \btag\b gastag \bday\b stunde \bhour period interval")
LABELS = {
    TimeLabel.START: Words(r"\bvon\b \bab\b beginn? start anfang \bfrom\b"),
    TimeLabel.END: Words(r"\bbis\b ende\b \bend(s|ing|datum|zeit|uhrzeit|zeitpunkt|time|date)?\b \bto\b until"),
}
GAS_DAY = Words(r"gas.?(tag|day)")
#: A title row that speaks of the table's times, and not of when the file was made.
ABOUT_TIMES = Words(r"zeitzone time.?zone zeitbasis zeitangabe zeiten\b zeitstempel \btimes(tamps?)?\b")
LOCAL_TIME = Words(r"wien vienna berlin lokal local ortszeit mesz cest \b(utc|gmt).0?2")
CLOCKS = (
    (FileClock.CET, Words(r"\b(utc|gmt).0?1(00)?\b ohne.(sommerzeit|zeitumstellung) (nur|ganzjaehrig).winterzeit")),
    (FileClock.UTC, Words(r"\b(utc|gmt)\b(?!.0?[1-9])")),
)
#: A title row whose words are someone's name or a rating, and say nothing of the values.
NOT_ABOUT_VALUES = Words(
    r"^(kunde(n.?name)?\b|name|firma|adresse|anschrift|standort|customer|address|lieferant|netzbetreiber)",
    r"^(anschluss|vertrags|engpass|hoechst|spitzen)leistung ^maxim ^vereinbart",
)
POINT = Words(r"zaehlpunkt zahlpunkt \bzpn?\b metering.?point messlokation marktlokation \bm[ae]lo\b messpunkt")
UNIT = Words(r"einheit\b \bunit\b \buom\b")
REGISTER = Words(r"richtung direction obis \bregister\b kennzahl meter.?code")
QUALITY = Words(
    r"status qualitaet quality kennzeichen \bflag guete messmethode ermittlung \bmm\b \bval\b.*\best\b",
    r"werte?(art|typ)",
)
#: A column in which any entry marks the value as an estimate.
SUBSTITUTE = Words(r"^ersatzwerte?(.in)?(.k?wh?)?$ ^geschaetzt$ ^(is.)?estimated$")
VALUE = Words(r"wert value menge energie energy quantity leistung power lastg \bload volum")
POWER = Words(r"leistung power")
METER_READING = Words(r"zaehlerstand zaehlerstaende \bstand\b meter.reading kumul cumul")
PRICES = r"preis price kosten \bcost \beur\b \beuro\b \bct\b \bcent\b betrag"
PRICE = Words(PRICES)
NOT_A_VALUE = Words(
    r"nummer \bnr\b \bno\b number \bid\b konto \bplz\b ^tarif$ ^zaehler$ ^anlage$ interval dauer ^index$ ^zeile$",
    PRICES,
    r"temperatur brennwert zustandszahl faktor factor ^jahr$ ^monat$ ^woche$ zeitumstellung spannung druck \bco2\b",
)
REACTIVE = Words(r"blind reactive \b[km]?var \bkvah?\b scheinl")
#: What is worked out from the quantity, or is a part of it. It stands in only where the whole is not given.
DERIVED = Words(
    r"\brest(?!au) ideell erneuerb ueberschuss eigenverbrauch \bl[123]\b phase summe \bsum\b",
    r"vorjahr vorperiode vortag vorwoche vormonat vergleich prognose durchschnitt(?!\w*.?leistung)",
    r"\bmax spitze \bminim (?<!\d.)\bmin\b",
)
#: What an energy community's report allots to a member. It is neither drawn nor fed in.
ALLOTTED = Words(r"anteil.gemeinschaftlich teilnahmefaktor")
TARIFF_TIME = Words(r"hochtarif niedertarif \b[sw]?[hn]t\b off.?peak")
TOTAL = Words(r"summe gesamt total \bsum\b \bmax \bmin mittel durchschnitt average anzahl")
ALL_POINTS = frozenset({"total", "summe", "gesamt"})
#: From the operator's side it is consumption, and from the customer's it is feed-in.
EITHER_DIRECTION = Words(r"lieferung \babgabe deliver")
#: The first that fits holds.
REGISTERS = (
    (Register.BALANCING, Words(r"regelenergie balancing")),
    (Register.COMMUNITY, Words(r"eigendeckung \b(energie)?gemeinschaft(?!lich|sueberschuss) community \beeg\b")),
    (Register.CONSUMPTION, Words(r"^gesamtverbrauch")),
    (Register.FEED_IN, Words(r"einspeis eingespeist erzeug ruecklief feed.?in generation production injection")),
    (Register.FEED_IN, Words(r"ueberschuss (grid|energy).export \bexport(ed)?.(energy|[km]?wh?)\b")),
    (Register.CONSUMPTION, Words(r"verbrauch bezug bezogen entnahme consumption offtake usage")),
    (Register.CONSUMPTION, Words(r"(grid|energy).import \bimport(ed)?.(energy|[km]?wh?)\b")),
)
#: `A+` or `+P` is drawn, and `A-` or `-P` is fed in.
SIGNED_REGISTER = re.compile(r"(?<![^\s(])(?:[AP]([+-])|([+-])[AP])(?![^\s)])")
#: A column of these needs no telling name to be read as the direction, or the status.
DIRECTION_CELL = Words(r"^(netz)?(bezug|verbrauch|einspeisung|erzeugung|consumption|generation|feed.?in)$")
STATUS_CELL = Words(r"^(l[123]|val|est|ersatzwert|wahrer.wert|gemessen|geschaetzt|measured|estimated)$")
QUALITIES = (
    (Quality.MISSING, Words(r"fehlt fehlend missing kein.(mess)?wert nicht.(vorhanden|verfuegbar) no.(data|value)")),
    (
        Quality.ESTIMATED,
        Words(
            r"\bl[23]\b \best\b (?<!kein.)ersatz geschaetzt schaetz rechnerisch e?rechnet interpol fraglich vorlaeufig",
            r"ungueltig invalid nicht.(belastbar|gueltig|gemessen) not.(valid|measured) gestoert unplausibel",
            r"estimat substitut calculated ^([esv]|67)$",
        ),
    ),
    (Quality.MEASURED, Words(r"\bl1\b \bval\b valid gueltig wahr gemessen messwert measured actual echt")),
    (Quality.MEASURED, Words(r"kein.ersatz ^(g|w|m|ok|220)$")),
)
NO = frozenset({"", "nein", "no", "false", "falsch", "n"})

#: Exports that are shared in public mask some of the digits with X.
POINT_ID = re.compile(
    r"(?<![A-Z0-9])(AT|DE|CH|LI)[. ]?[0-9X]{6}[. ]?[0-9A-Z]{5}([. ]?[0-9A-Z]{20}|( [0-9A-Z]{5}){4})(?![A-Z0-9])", re.I
)
#: Only after its medium may the last figure have two digits, since it would look like a day.
OBIS = re.compile(
    r"(?<![\d.])(?:(?P<medium>\d)-\d+:)?(?P<quantity>\d\d?)\.(?P<kind>\d\d?)\.(?P<tariff>\d(?(medium)\d?))"
    r"(?:\*\d+)?(?![\d.])(?: ?(?P<suffix>[GP]\.?0\d[A-Z]?)\b)?"
)
#: Calorific values, state factors, temperatures and pressures.
GAS_CONDITIONS = (41, 42, 52, 53, 54, 70)
GAS_PROFILE_DRAWN, GAS_PROFILE_FED_IN = ("99", "33"), ("99", "36")
UNITS = {fold(unit): unit for unit in FileUnit} | {
    "kwhh": FileUnit.KW,
    "kwt": FileUnit.KW,
    "mwt": FileUnit.MW,
    "mtq": FileUnit.M3,
    "nm3": FileUnit.M3,
    "bm3": FileUnit.M3,
    "watt": FileUnit.W,
    "kilowatt": FileUnit.KW,
    "wattstunden": FileUnit.WH,
    "kilowattstunden": FileUnit.KWH,
}
UNIT_IN_TEXT = re.compile(
    r"(?:(?<![^\W_])|(?-i:(?<=[a-z]{3})(?=[KMW])))"
    r"(kwh/h|k ?wh?|m?wh|mw|[nb]?m[3³]|(?:kilo)?watt(?:stunden)?|(?<=[\[(])w(?=[\])])|(?<=in )w|(?<=_)w$)(?![^\W_])",
    re.I,
)
#: A rating such as “30 kW”.
RATING = re.compile(r"(?<![\w.,:-])\d+(?:[.,]\d+)? ?[km]?w(?:h/h)?(?![^\W_])", re.I)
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


def names_a_time(header: object) -> bool:
    return TIME(header) or bool(label_in(str(header)))


def clock_in(text: str) -> FileClock | None:
    """CET and MEZ alone prove nothing, since people write them for Vienna's clock too."""
    return None if LOCAL_TIME(text) else next((clock for clock, words in CLOCKS if words(text)), None)


def without_name(header: str) -> str:
    """Portals put the name that the customer gave a point before its id, and what the column holds after it."""
    match = POINT_ID.search(header)
    return header[match.start() :] if match and register_in(header[match.end() :]) else header


@lru_cache(maxsize=4096)
def register_in(text: str) -> Register | str | None:
    """An OBIS code goes before words. Text stands for a register that is not billed."""
    if match := OBIS.search(text):
        return _obis_register(match) or match[0]
    if REACTIVE(text) or ALLOTTED(text):
        return text
    if signed := SIGNED_REGISTER.search(text):
        return Register.CONSUMPTION if "+" in signed[0] else Register.FEED_IN
    return next((register for register, words in REGISTERS if words(text)), None)


def _obis_register(code: re.Match[str]) -> Register | None:
    medium, quantity, suffix = code["medium"] or "1", int(code["quantity"]), fold(code["suffix"] or "P.01")
    if medium == "7" and quantity not in GAS_CONDITIONS:
        return Register.FEED_IN if code.group("quantity", "kind") == GAS_PROFILE_FED_IN else Register.CONSUMPTION
    if suffix == "g03":
        return Register.COMMUNITY
    if medium == "1" and suffix in ("p01", "g01"):
        return {1: Register.CONSUMPTION, 2: Register.FEED_IN}.get(quantity)
    return None


def is_whole_of_a_member(text: str) -> bool:
    """For a community's member G.01 is all that was metered, and P.01 only what is left for the supplier."""
    match = OBIS.search(text)
    return bool(match and fold(match["suffix"] or "") == "g01")


def unit_of_register(code: str) -> FileUnit | None:
    """Some OBIS codes say whether they are energy or power, in kWh or kW."""
    if not (match := OBIS.search(code)):
        return None
    if match["medium"] == "7" and match.group("quantity", "kind") in (GAS_PROFILE_DRAWN, GAS_PROFILE_FED_IN):
        return FileUnit.KWH
    return OBIS_UNITS.get(int(match["kind"])) if match["medium"] == "1" else None


@lru_cache(maxsize=4096)
def is_tariff_time(text: str) -> bool:
    match = OBIS.search(text)
    return match["tariff"] != "0" and match["medium"] != "7" if match else TARIFF_TIME(text)


@lru_cache(maxsize=4096)
def has_a_reading_code(text: str) -> bool:
    match = OBIS.search(text)
    return bool(match and int(match["kind"]) == OBIS_READING)


def is_meter_reading(text: str) -> bool:
    """Some exports put a reading's code over its differences too, and then say so in words."""
    return (has_a_reading_code(text) and not any(words(text) for _, words in REGISTERS)) or METER_READING(text)


def quality_named(cell: object) -> Quality | None:
    if not fold(str(cell)):
        return Quality.MEASURED
    return next((quality for quality, words in QUALITIES if words(cell)), None)
