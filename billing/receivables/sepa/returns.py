"""The reasons that banks give when a debit or a transfer comes back."""

from core.text import Text

REASONS = {
    "AC01": Text("The IBAN is wrong"),
    "AC04": Text("The account is closed"),
    "AC06": Text("The account is blocked"),
    "AC13": Text("A consumer's account takes no business debit"),
    "AG01": Text("The account does not allow it"),
    "AG02": Text("The bank could not process it"),
    "AM04": Text("Not enough funds"),
    "AM05": Text("It was sent twice"),
    "BE05": Text("The creditor ID is wrong"),
    "FF01": Text("The file was faulty"),
    "MD01": Text("There is no mandate"),
    "MD02": Text("The mandate's details are wrong"),
    "MD06": Text("The payer has asked for the money back"),
    "MD07": Text("The account holder has died"),
    "MS02": Text("The account holder has refused it"),
    "MS03": Text("The bank gives no reason"),
    "RC01": Text("The BIC is wrong"),
    **dict.fromkeys(("RR01", "RR02", "RR03", "RR04"), Text("Details that the law requires are missing")),
    "SL01": Text("The payer has had the bank block it"),
}
#: Another debit would fail too, or go against the payer's will.
SUSPENDING = frozenset({"AC01", "AC04", "AC06", "AC13", "AG01", "MD01", "MD02", "MD06", "MD07", "MS02", "RC01", "SL01"})


def reason_for(code: str) -> Text:
    if not code:
        return REASONS["MS03"]
    return Text("{reason} ({code})", reason=REASONS.get(code, Text("Another reason")), code=code)
