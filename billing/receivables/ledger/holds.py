"""What keeps an open item, or a payer's credit, from being set off."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q

from billing.models import Block
from billing.models.ledger import AccountKey


def blocked(today: date, *kinds: Block.Kind) -> Q:
    """The postings under a block of one of these kinds, or of any."""
    blocks = Block.objects.filter(last_day__gte=today, kind__in=kinds or list(Block.Kind))
    on_account = blocks.filter(posting=None, operator=OuterRef("operator"), payer=OuterRef("payer"))
    return Q(Exists(on_account)) | Q(Exists(blocks.filter(posting=OuterRef("pk"))))


def held(today: date) -> Q:
    """The postings that only a payment which names them may settle."""
    return blocked(today, Block.Kind.DISPUTE)


def reserved_credit(accounts: Collection[AccountKey]) -> dict[AccountKey, Decimal]:
    """How much of each account's credit waits to be refunded."""
    return {}
