"""What a reminder and a disconnection cost."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cache

from billing.rating.charges import OneOff, charge_lines
from billing.receivables.dunning.selecting import DueReminder
from core.clock import Commodity
from core.refusals import Refusal
from tariffs.loading import load_book, load_price_lists

FEE_ITEMS = {1: "first-reminder", 2: "further-reminder", 3: "last-reminder"}
DISCONNECTION = "electricity-disconnection"


def fee_code(due: DueReminder) -> str:
    assert due.contract
    return f"{due.contract.metering_point.commodity}-{FEE_ITEMS[due.stage]}"


def can_be_disconnected(due: DueReminder, today: date) -> bool:
    return due.contract is not None and (due.contract.last_day or today) >= today


def price(letters: Sequence[DueReminder], today: date) -> None:
    """Gives each letter on a contract its costs, or the reason why they are not known."""
    book, prices = load_book(), load_price_lists({due.account[0] for due in letters})

    @cache
    def cost(operator_id: int, commodity: str, code: str) -> Decimal:
        charge = OneOff(item=book.item(code, Commodity(commodity)), day=today)
        (line,) = charge_lines(charge, [charge], prices[operator_id], book)
        return line.amount

    for due in letters:
        if not due.contract:
            continue
        supply = (due.account[0], due.contract.metering_point.commodity)
        try:
            due.fee = cost(*supply, fee_code(due))
            if due.stage > 1 and due.names_rights and can_be_disconnected(due, today):
                due.disconnection_cost = cost(*supply, DISCONNECTION)
        except Refusal as refusal:
            due.refusal = refusal
