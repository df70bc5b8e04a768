"""Says whose a transaction is, where its clues leave no doubt."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from billing.models import BankTransaction, Payment
from billing.receivables.bank.amounts import OpenAmounts
from billing.receivables.bank.clues import Clues, Sign

Cause = BankTransaction.Cause
#: Each of these is enough alone. Several payers under one of the first three mean that several are paid for.
NAMING = (Sign.DOCUMENT, Sign.SUPPLIER, Sign.CUSTOMER, Sign.MANDATE, Sign.CONTRACT)


@dataclass(frozen=True)
class Part:
    """So much of a transaction is for this payer."""

    payer_id: int
    amount: Decimal
    #: The ids of postings. Without any, it goes to the oldest.
    items: Sequence[int] = ()
    #: As for a `Receipt`.
    is_return: bool | None = None
    returns: Payment | None = None


def find_payer(clues: Clues, amounts: OpenAmounts) -> int | Cause:
    """Every clue that would be enough alone must point to the same payer."""
    amount = clues.row.payers_amount
    if any(len(clues.of(sign)) > 1 for sign in NAMING[:3]):
        return Cause.CONFLICT
    choices = [set(clues.of(sign)) for sign in NAMING if clues.of(sign)]
    if fitting := {payer_id for payer_id in clues.of(Sign.IBAN) if amounts.fits(payer_id, amount)}:
        choices.append(fitting)
    if not choices:
        return Cause.UNKNOWN
    payers = set.intersection(*choices)
    if len(payers) > 1 and amount > 0:  # a metering point has had several customers
        at_point = clues.of(Sign.CONTRACT)
        payers = {each for each in payers if at_point.get(each) and _items_at_point(clues, each, amounts, exact=True)}
    return payers.pop() if len(payers) == 1 else Cause.CONFLICT


def items_meant(clues: Clues, payer_id: int, amounts: OpenAmounts) -> tuple[int, ...]:
    amount = clues.row.payers_amount
    if named := clues.of(Sign.DOCUMENT).get(payer_id) or clues.of(Sign.DIGITS).get(payer_id):
        return named
    if amount < 0:
        return ()
    if clues.wording.partner:
        return (amounts.statement_of if clues.wording.is_advice else amounts.item_of)(payer_id, amount)
    if clues.of(Sign.CONTRACT).get(payer_id):
        return _items_at_point(clues, payer_id, amounts, exact=False)
    return amounts.item_of(payer_id, amount)


def _items_at_point(clues: Clues, payer_id: int, amounts: OpenAmounts, *, exact: bool) -> tuple[int, ...]:
    amount, items = clues.row.payers_amount, clues.of(Sign.CONTRACT)[payer_id]
    return amounts.item_of(payer_id, amount, items) or (items if not exact or amounts.sum_of(items) == amount else ())
