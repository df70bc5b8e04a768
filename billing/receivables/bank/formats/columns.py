"""What banks call their columns, and how they dress an amount."""

import re
from enum import StrEnum, auto

from core.tables import fold


class Role(StrEnum):
    DAY = auto()
    VALUE_DAY = auto()
    AMOUNT = auto()
    #: Money out and money in, where each has a column.
    DEBIT = auto()
    CREDIT = auto()
    #: Soll or Haben, beside an unsigned amount.
    DIRECTION = auto()
    CURRENCY = auto()
    TEXT = auto()
    #: The other party, whichever way the money went.
    NAME = auto()
    IBAN = auto()
    #: Where a bank lists both parties, the amount's sign says which is the other one.
    PAYER_NAME = auto()
    PAYER_IBAN = auto()
    PAYEE_NAME = auto()
    PAYEE_IBAN = auto()
    #: The account that the statement is for.
    ACCOUNT = auto()
    BANK_ID = auto()
    END_TO_END_ID = auto()
    MANDATE_ID = auto()
    STATUS = auto()
    IGNORED = auto()


def _of_party(parties: str, things: str) -> str:
    """Both orders: “Partner IBAN” and “IBAN Partner”."""
    return " ".join(f"{party}{thing} {thing}{party}" for party in parties.split() for thing in things.split())


PARTNERS = "partner gegenkonto gegenseite zahlungsbeteiligter counterparty"
PAYERS = "auftraggeber zahler absender zahlungspflichtiger payer"
PAYEES = "empfaenger zahlungsempfaenger beguenstigter payee"
ACCOUNTS = "iban konto ibanktonr ibankontonummer ibankonto kontoiban"
HEADERS = {
    Role.DAY: "buchungsdatum buchungstag buchung buchdatum buchungsdat gebuchtam datum tag umsatzdatum bookingdate"
    " booking bookingday date day",
    Role.VALUE_DAY: "valutadatum valuta valutatag wertstellung wertstellungsdatum wertstellungvaluta valuedate"
    " valuationdate",
    Role.AMOUNT: "betrag umsatz buchungsbetrag umsatzbetrag amount",
    Role.DEBIT: "soll sollbetrag betragsoll umsatzsoll belastung belastungen ausgang ausgaenge ausgehenderbetrag"
    " zahlungsausgang auszahlung ausgaben debit",
    Role.CREDIT: "haben habenbetrag betraghaben umsatzhaben gutschrift gutschriften eingang eingaenge"
    " eingehenderbetrag zahlungseingang einzahlung einnahmen credit",
    Role.DIRECTION: "sollhaben habensoll sh shkennzeichen shkz sollhabenkennzeichen sollhabenkz"
    " debitcredit creditdebit",
    Role.CURRENCY: "waehrung whg whrg wkz kontowaehrung currency",
    Role.TEXT: "verwendungszweck zahlungsreferenz buchungstext umsatztext buchungsdetails buchungsinfo zahlungsgrund"
    " buchungsinformation belegdaten kundendaten text beschreibung referenz mitteilung umsatzart zusatztext"
    " vorgangverwendungszweck reference paymentreference description bookingdetails bookinginfo purpose",
    Role.NAME: "name partner gegenseite counterparty auftraggeberempfaenger empfaengerauftraggeber"
    " auftraggeberbeguenstigter beguenstigterauftraggeber beguenstigterzahlungspflichtiger "
    + _of_party(PARTNERS, "name"),
    Role.IBAN: f"iban gegenkonto kontonummeriban {_of_party(PARTNERS, ACCOUNTS)}",
    Role.PAYER_NAME: f"{PAYERS} {_of_party(PAYERS, 'name')}",
    Role.PAYER_IBAN: _of_party(PAYERS, ACCOUNTS),
    Role.PAYEE_NAME: f"{PAYEES} {_of_party(PAYEES, 'name')}",
    Role.PAYEE_IBAN: _of_party(PAYEES, ACCOUNTS),
    Role.ACCOUNT: "eigeneiban eigeneskonto eigenekontonummer auftragskonto ibanauftragskonto kontonummer kontonr konto"
    " owniban account",
    Role.BANK_ID: "bankid buchungsreferenz bankreferenz transaktionsid umsatzid transactionid bookingreference",
    Role.END_TO_END_ID: "endtoendid endtoendreferenz kundenreferenzendtoend auftraggeberreferenz",
    Role.MANDATE_ID: "mandatsid mandatsreferenz mandatsnummer mandateid mandatereference",
    Role.STATUS: "status buchungsstatus umsatzstatus info",
    Role.IGNORED: "eigenerkontoname kontoname kontobezeichnung auszugsnummer auszugsnr auszug umsatzzeit uhrzeit bic"
    " bicswift bicswiftcode blz bankleitzahl creditorid glaeubigerid notiz internenotiz belegnummer kategorie saldo"
    " kontostand saldonachbuchung originalbetrag originalwaehrung sammlerreferenz balance "
    + _of_party(f"{PARTNERS} {PAYERS} {PAYEES}", "bic blz bicblz kontonummer"),
}
ROLES = {name: role for role, names in HEADERS.items() for name in names.split()}
#: “Betrag in EUR” is the amount, and “Verwendungszweck 2” one more text.
IN_EUROS = re.compile(r"(in)?(euro?)?$")
LINE_NUMBER = re.compile(r"(zeile)?\d\d?$")
EURO_SIGN = re.compile(r"€|(?<![a-z])euro?(?![a-z])", re.IGNORECASE)
MAX_LENGTH = 80


def role_of(header: str) -> Role | None:
    if len(header) > MAX_LENGTH:
        return None
    name = fold(header)
    if ROLES.get(LINE_NUMBER.sub("", name)) is Role.TEXT:
        return Role.TEXT
    return ROLES.get(name) or ROLES.get(IN_EUROS.sub("", name))


def plain_amount(cell: object) -> object:
    """A text cell without its euro sign, and with its plus or minus in front. Any other cell stays as it is."""
    if not isinstance(cell, str) or len(cell) > MAX_LENGTH:
        return cell
    text = EURO_SIGN.sub(" ", cell, count=1).replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-").strip()
    if not any(map(str.isdigit, text)):
        return cell
    if text[0] in "+-":
        return text[0] + text[1:].lstrip()
    if text[-1] in "+-" and text[:-1].rstrip()[-1].isdigit():
        return text[-1] + text[:-1].rstrip()
    return text
