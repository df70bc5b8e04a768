"""The values below one element of a camt file, by local name, so that version and namespace do not matter."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from billing.receivables.bank.formats.statements import in_cents, is_euro, reference, require_euro
from core.refusals import InvalidInput
from core.tables.problems import shortened
from core.text import Text

AMOUNT = re.compile(r"\+?(\d{1,18}(\.\d{0,18})?|\.\d{1,18})", re.ASCII)
SIGNS = {"CRDT": 1, "DBIT": -1}
#: Elements that repeat and whose values belong together.
GROUPS = {"Bal", "Btch", "TxDtls"}


class Values:
    """One walk collects everything, which is several times faster than a search for each value."""

    def __init__(self, element: Any) -> None:
        self._texts: dict[str, list[str]] = {}
        self._currencies: dict[str, str] = {}
        self._groups: dict[str, list[Values]] = {}
        self._collect(element, "")

    def _collect(self, element: Any, prefix: str) -> None:
        for child in element:
            name = child.tag.rpartition("}")[2]
            if name in GROUPS:
                self._groups.setdefault(name, []).append(Values(child))
            elif len(child):
                self._collect(child, f"{prefix}{name}/")
            elif text := (child.text or "").strip():
                self._texts.setdefault(prefix + name, []).append(text)
                if name == "Amt":
                    self._currencies.setdefault(prefix + name, child.get("Ccy", ""))

    def groups(self, name: str) -> list["Values"]:
        return self._groups.get(name, [])

    def all(self, *paths: str) -> list[str]:
        return [text for path in paths for text in self._texts.get(path, ())]

    def first(self, *paths: str) -> str:
        for path in paths:
            if path in self._texts:
                return self._texts[path][0]
        return ""

    def reference(self, path: str) -> str:
        return reference(self.first(path))

    def count(self, *paths: str) -> int | None:
        return next((int(text) for text in self.all(*paths) if re.fullmatch("[0-9]{1,18}", text)), None)

    def day(self, *paths: str) -> date | None:
        """The day as the bank wrote it, without its time and zone."""
        text = self.first(*paths)
        try:
            return date.fromisoformat(text[:10]) if text else None
        except ValueError:
            raise InvalidInput(
                Text("“{value}” is not a day. Download the file again.", value=shortened(text))
            ) from None

    def currency(self) -> str:
        return self._currencies.get("Amt", "")

    def signed_amount(self) -> Decimal:
        require_euro(self.currency())
        amount, sign = self.first("Amt"), SIGNS.get(self.first("CdtDbtInd"))
        if not AMOUNT.fullmatch(amount):
            raise InvalidInput(Text("“{value}” is not an amount. Download the file again.", value=shortened(amount)))
        if sign is None:
            raise InvalidInput(Text("It does not say whether the amount is a credit or a debit. Ask the bank."))
        return in_cents(Decimal(amount) * sign) + 0  # adding zero takes the sign off a zero

    def euros(self, *paths: str) -> Decimal | None:
        """The sum at the first path that has whole euro cents. Such amounts only explain the booked one."""
        for path in paths:
            texts = self._texts.get(path)
            if texts and is_euro(self._currencies[path]) and all(map(AMOUNT.fullmatch, texts)):
                try:
                    return in_cents(sum(map(Decimal, texts), Decimal()))
                except InvalidInput:
                    continue
        return None
