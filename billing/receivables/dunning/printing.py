"""A letter is stored as it was worded, and typeset from that."""

from datetime import date
from decimal import Decimal
from typing import Any

import orjson

from billing.documents import render_letter
from billing.models import InstalmentPlan, Reminder
from billing.models.printed import AnnouncedDebit, Letter, PrintedParty, PrintedTable


def letter_to_json(letter: Letter) -> dict[str, Any]:
    return orjson.loads(orjson.dumps(letter, default=str))


def letter_pdf(record: Reminder | InstalmentPlan) -> bytes:
    data = record.printed_data
    typed = {name: PrintedParty(**data[name]) for name in ("issuer", "recipient")}
    days = {name: date.fromisoformat(data[name]) for name in ("day", "due_date")}
    own = {"table": PrintedTable(**data["table"]), "amount": Decimal(data["amount"]), "reference": record.reference}
    if debit := data.get("debit"):
        own["debit"] = AnnouncedDebit.from_json(debit)
    return render_letter(Letter(**data | typed | days | own))
