"""A letter is stored as it was worded, and typeset from that."""

import json
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from billing.documents import render_letter
from billing.models import Reminder
from billing.models.printed import Letter, PrintedParty, PrintedTable


def letter_to_json(letter: Letter) -> dict[str, Any]:
    return json.loads(json.dumps(asdict(letter), default=str))


def reminder_pdf(reminder: Reminder) -> bytes:
    data = reminder.printed_data
    typed = {name: PrintedParty(**data[name]) for name in ("issuer", "recipient")}
    days = {name: date.fromisoformat(data[name]) for name in ("day", "due_date")}
    own = {"table": PrintedTable(**data["table"]), "amount": Decimal(data["amount"]), "reference": reminder.reference}
    return render_letter(Letter(**data | typed | days | own))
