"""What a table's booking text gives away about the other party and about a return."""

import re

IBAN = r"(?:AT\d\d(?: ?\d{4}){4}|(?!AT|RF)[A-Z]{2}\d\d[A-Z0-9]{11,30})\b"
LABELS = (
    "Verwendungszweck|Zahlungsreferenz|Kundendaten|Auftraggeberreferenz|Empfänger-Kennung|Mandat|Mandatsnummer"
    "|Mandatsreferenz|Auftraggeber|Empfänger|Zahlungsempfänger|Zahlungspflichtiger|Creditor ID"
)
NEXT_LABEL = rf"(?= (?:(?:IBAN|BIC) )?(?:{LABELS}|IBAN|BIC):|$)"
#: Raiffeisen labels each part of its text.
LABELLED_NAME = re.compile(
    rf"(?<!IBAN )(?<!BIC )\b(?:Auftraggeber|Empfänger|Zahlungsempfänger|Zahlungspflichtiger):(.{{0,140}}?){NEXT_LABEL}"
)
LABELLED_IBAN = re.compile(rf"\bIBAN(?: \w{{1,20}})?: ?({IBAN})")
#: BAWAG and easybank follow their booking number with BIC, IBAN and name.
AFTER_BOOKING_NUMBER = re.compile(rf"\b[A-Z]{{2}}/\d{{9}}[ |]+(?:[A-Z0-9]{{8,11}} )?({IBAN}) ?([^|]{{0,70}})")
MANDATE = re.compile(r"\bMandat(?:snummer|sreferenz)?: ?([^\s:]{1,35})(?!\S)")
RETURN = re.compile(r"\b(r(ü|ue|u)ck-?(leitung|buchung)|retoure)\b", re.IGNORECASE)
RETURNED_DEBIT = re.compile(
    r"\b(r(ü|ue|u)ck-?(lastschrift|belastung)|retourlastschrift|lastschriftr(ü|ue)ckgabe)\b", re.IGNORECASE
)
RETURN_CODE = re.compile(r"(?<![\w/-])(AC0[146]|AC13|AG0[12]|AM0[45]|BE05|FF01|MD0[1267]|MS0[23]|RC01|RR0[1-4]|SL01)\b")


def party_in(text: str) -> tuple[str, str]:
    """The other party's name and IBAN, each empty where the text does not mark it."""
    if match := AFTER_BOOKING_NUMBER.search(text):
        return match[2].strip(), match[1].replace(" ", "")
    return _first(LABELLED_NAME, text).strip(), _first(LABELLED_IBAN, text).replace(" ", "")


def mandate_in(text: str) -> str:
    return _first(MANDATE, text)


def tells_of_return(text: str, *, is_credit: bool) -> bool:
    """Money in that mentions a returned debit is the customer making up for it."""
    return bool(RETURN.search(text) or (not is_credit and RETURNED_DEBIT.search(text)))


def return_code_in(text: str) -> str:
    codes = set(RETURN_CODE.findall(text))
    return codes.pop() if len(codes) == 1 else ""


def _first(pattern: re.Pattern[str], text: str) -> str:
    return match[1] if (match := pattern.search(text)) else ""
