"""How much credit accounts have, for many at once and without locking them."""

from datetime import date
from decimal import Decimal

from django.db.models import Q

from billing.models import Posting
from billing.models.ledger import OPEN, AccountKey
from billing.receivables.ledger import holds
from billing.receivables.ledger.balances import open_by_account
from core.db.bulk import id_list
from core.money import ZERO


def undisputed_credits(postings: Q, today: date) -> dict[AccountKey, Decimal]:
    """By account, among these postings."""
    credits = Posting.objects.filter(postings, ~holds.held(today), open_amount__lt=0)
    return {key: -amount for key, amount in open_by_account(credits).items()}


def free_credits(postings: Q, today: date, *, less_debts: bool = False) -> dict[AccountKey, Decimal]:
    """What is not held for a refund either. Accounts without any are left out."""
    credits = undisputed_credits(postings, today)
    reserved = holds.reserved_credit(credits)
    debts = Posting.objects.filter(OPEN, payer__in=id_list(key[1] for key in credits), open_amount__gt=0)
    owed = open_by_account(debts) if less_debts else {}
    left = {key: amount - reserved.get(key, ZERO) - owed.get(key, ZERO) for key, amount in credits.items()}
    return {key: amount for key, amount in left.items() if amount > 0}
