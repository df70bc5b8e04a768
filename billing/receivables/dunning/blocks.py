"""Sets and ends blocks. What they hold back is in `billing.receivables.ledger.holds`."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.models import Block, Contract, Posting
from billing.models.ledger import OPEN
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.matching import offset_freed_credit
from core.db.bulk import id_list, insert_rows, update_rows
from core.db.locks import lock_rows
from core.history import ADDED, CHANGED, take_snapshots
from core.periods import DAY
from core.refusals import InvalidInput
from core.text import Text


def to_be_reviewed(today: date) -> Q:
    """The running blocks that were taken over from a replaced invoice, or whose invoice was only cancelled."""
    cancelled = Exists(Posting.objects.filter(refers_to=OuterRef("posting"), kind=Posting.Kind.CANCELLATION))
    followed = Exists(Block.objects.filter(follows=OuterRef("pk")))
    return Q(Q(needs_review=True) | Q(cancelled, ~followed), last_day__gte=today)


def check_last_day(last_day: date, today: date) -> None:
    if last_day < today:
        raise InvalidInput(Text("{day} is over, so this would block nothing. Enter a later day.", day=last_day))


@transaction.atomic
def block_accounts(payer_ids: Iterable[int], *, kind: str, reason: str, last_day: date, today: date) -> list[Block]:
    """With every operator that the payer has an open item or a contract with, unless it is blocked that way already."""
    check_last_day(last_day, today)
    payers = id_list(payer_ids)
    accounts = set(Posting.objects.filter(OPEN, payer__in=payers).values_list("operator", "payer"))
    accounts.update(Contract.objects.filter(customer__in=payers).values_list("metering_point__operator", "customer"))
    lock_ledgers(key[0] for key in accounts)
    standing = Block.objects.filter(payer__in=payers, posting=None, kind=kind, last_day__gte=last_day)
    blocks = [
        Block(operator_id=operator_id, payer_id=payer_id, kind=kind, reason=reason, last_day=last_day)
        for operator_id, payer_id in sorted(accounts - set(standing.values_list("operator", "payer")))
    ]
    insert_rows(blocks, with_ids=True)
    take_snapshots(Block, blocks, ADDED)
    return blocks


@transaction.atomic
def end_blocks(blocks: QuerySet[Block], *, today: date) -> int:
    """With those that they were taken over from. Returns how many of the given ones were running."""
    chosen = set(blocks.filter(last_day__gte=today).values_list("pk", flat=True))
    ids, latest = set(chosen), chosen
    while latest := set(Block.objects.filter(followers__in=id_list(latest)).values_list("pk", flat=True)):
        ids |= latest
    lock_rows(Block, ids)
    running = list(Block.objects.filter(pk__in=id_list(ids), last_day__gte=today))
    for block in running:
        block.last_day, block.needs_review = today - DAY, False
    update_rows(running, ["last_day", "needs_review"])
    take_snapshots(Block, running, CHANGED)
    free_credit_of(running, today)
    return sum(block.pk in chosen for block in running)


def free_credit_of(blocks: Iterable[Block], today: date) -> None:
    """Call it once these blocks, as they stood, have been ended, changed or deleted."""
    if operator_ids := {block.operator_id for block in blocks if block.kind == Block.Kind.DISPUTE}:
        offset_freed_credit(today, operator_ids)
