"""A replacement invoice takes over the blocks and the instalment plan of the invoice that it replaces."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from decimal import Decimal

from billing.models import Block, InstalmentPlan, PlannedInstalment, Posting
from billing.models.printed import JoinedPlan
from billing.receivables.ledger.account import age, open_sum
from billing.receivables.ledger.book import Ledger
from core.db.bulk import id_list
from core.grouping import grouped
from core.money import ZERO

#: The postings of a cancelled invoice, and of one that takes its place.
Succession = tuple[Posting, Posting]
#: By the id of each posting that has joined a plan.
Joined = dict[int, JoinedPlan]


def hand_on(ledger: Ledger, successions: Sequence[Succession], owed: Mapping[int, Decimal]) -> Joined:
    """Call it before credit is set off. `owed` has what was open on each cancelled posting, by its id."""
    pairs = [(old, new) for old, new in successions if old.account == new.account and new.amount > 0]
    if not pairs:
        return {}
    cancelled = id_list(owed)
    running = Block.objects.filter(posting__in=cancelled, last_day__gte=ledger.today)
    blocks = grouped(running, lambda block: block.posting_id)
    planned = InstalmentPlan.items.through.objects.filter(posting__in=cancelled, instalmentplan__ended_on=None)
    plans = dict(planned.values_list("posting", "instalmentplan"))
    if not (blocks or plans):
        return {}
    ledger.save()
    pairs = list(dict.fromkeys(pairs))
    _block(ledger, [(block, new) for old, new in pairs for block in blocks[old.pk]])
    pairs = [(old, new) for old, new in pairs if old.pk in plans]
    # An invoice that replaces items of two plans joins the later.
    joins = {new: plans[old.pk] for old, new in sorted(pairs, key=lambda pair: plans[pair[0].pk])}
    joined: Joined = {}
    for plan in InstalmentPlan.objects.filter(pk__in=id_list(joins.values())):
        was_open = sum((owed[key] for key in {old.pk for old, _ in pairs if plans[old.pk] == plan.pk}), ZERO)
        joined |= _plan(ledger, plan, sorted((new for new, key in joins.items() if key == plan.pk), key=age), was_open)
    return joined


def _block(ledger: Ledger, wanted: Sequence[tuple[Block, Posting]]) -> None:
    """The correction may have settled the matter or not, so the block holds and a clerk is asked."""
    for block, debt in wanted:
        same = {name: getattr(block, name) for name in ("operator_id", "payer_id", "kind", "reason", "last_day")}
        Block.objects.create(posting_id=debt.pk, follows=block, needs_review=True, **same)
    if wanted:  # so that the ledger knows them to be held
        ledger.read(Posting.objects.filter(pk__in=id_list(debt.pk for _, debt in wanted)))


def _plan(ledger: Ledger, plan: InstalmentPlan, debts: Sequence[Posting], was_open: Decimal) -> Joined:
    """The agreed instalments stay. What is owed beyond them is due when the new invoice is."""
    if not (was_open or plan.items.exclude(open_amount=0).exists()):
        return {}
    plan.items.add(*(debt.pk for debt in debts))
    announced = ledger.today + timedelta(days=ledger.settings[plan.issuer_id].notice_days)
    due_date, last = max(debts[-1].due_date, announced), debts[-1]
    if rise := max(open_sum(debts) - was_open, ZERO):
        PlannedInstalment.objects.create(plan=plan, due_date=due_date, amount=rise, raised_by_id=last.pk)
    return {debt.pk: JoinedPlan(plan.reference, rise if debt is last else ZERO, due_date) for debt in debts}
