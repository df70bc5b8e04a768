"""Works out which overdue items are reminded of today, at which stage and in which letter. It stores nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Case, Exists, F, Max, OuterRef, Q, QuerySet, Value, When

from billing.invoices.rights import act_applies
from billing.models import AccountSettings, Contract, InstalmentPlan, Posting, ReminderItem, ReminderTally
from billing.models.ledger import OPEN, AccountKey
from billing.receivables.ledger import holds
from billing.receivables.ledger.account import open_sum
from core.db.bulk import attach, fetch, id_list
from core.grouping import grouped
from core.money import ZERO
from core.refusals import Refusal

Outcome = ReminderTally.Outcome
TIME_TO_PAY = timedelta(weeks=2)
LAST_STAGE = 3


@dataclass
class Item:
    """An overdue debt."""

    posting: Posting
    #: The stage of its latest reminder, and the deadline that this gave.
    reached: int = 0
    deadline: date = date.min
    #: How much of it the payer's free credit covers.
    covered: Decimal = ZERO
    #: Its stage in today's letter.
    stage: int | None = None
    outcome: Outcome = Outcome.WRITTEN
    #: More about why it is left out.
    detail: object = ""

    @property
    def asked(self) -> Decimal:
        return self.posting.open_amount - self.covered


@dataclass
class DueReminder:
    account: AccountKey
    #: A supplier or a party without a contract has none, and pays no fee.
    contract: Contract | None
    #: With those that credit covers, oldest first.
    items: list[Item]
    #: The account's free credits, if the letter deducts any.
    credits: Sequence[Posting]
    #: What is open on items that have had their last reminder. The letter mentions it, and does not ask for it.
    exhausted: Decimal
    names_rights: bool
    fee: Decimal = ZERO
    #: Net. ElWG § 34(1) wants it named from the second reminder on.
    disconnection_cost: Decimal | None = None
    #: Why the fee or that cost is not known.
    refusal: Refusal | None = None

    @property
    def stage(self) -> int:
        return max(item.stage or 0 for item in self.items)

    @property
    def amount(self) -> Decimal:
        return _asked(self.items)

    def amount_at(self, stage: int) -> Decimal:
        return _asked(item for item in self.items if item.stage == stage)


@dataclass
class Selection:
    letters: list[DueReminder] = field(default_factory=list)
    #: Every overdue item, each with its outcome.
    items: list[Item] = field(default_factory=list)


def overdue_items(today: date) -> QuerySet[Posting]:
    return Posting.objects.filter(OPEN, open_amount__gt=0, due_date__lt=today)


def on_plan() -> Q:
    """The postings of a plan that has not been ended."""
    return Q(Exists(InstalmentPlan.objects.filter(items=OuterRef("pk"), ended_on=None)))


def suspension(today: date) -> Case:
    """The outcome of a posting that is not reminded of whatever its stage, and otherwise an empty text."""
    return Case(
        When(holds.blocked(today), then=Value(Outcome.BLOCKED.value)),
        When(on_plan(), then=Value(Outcome.ON_PLAN.value)),
        When(holds.awaits_collection(today), then=Value(Outcome.AWAITS_DEBIT.value)),
        default=Value(""),
    )


def stages_reached(postings: Iterable[Posting]) -> dict[int, tuple[int, date]]:
    """By the id of each that has been reminded of: its stage, and its latest deadline."""
    rows = ReminderItem.objects.filter(posting__in=id_list(each.pk for each in postings), lapsed_on=None)
    found = rows.exclude(stage=None).order_by().values_list("posting").annotate(Max("stage"), Max("reminder__due_date"))
    return {key: (stage, deadline) for key, stage, deadline in found}


def select(today: date, among: Q) -> Selection:
    """For the postings `among`, which must take whole accounts. The number of queries is fixed."""
    overdue = overdue_items(today).filter(among).order_by("payer_id", "operator_id", "due_date", "pk")
    postings = fetch(overdue.annotate(suspension=suspension(today), contract_id=F("invoice__contract")))
    stages, selection = stages_reached(postings), Selection()
    for posting in postings:
        outcome = Outcome(vars(posting)["suspension"] or Outcome.WRITTEN)
        selection.items.append(Item(posting, *stages.get(posting.pk, (0, date.min)), outcome=outcome))
    remindable = (item for item in selection.items if item.outcome is Outcome.WRITTEN)
    accounts = grouped(remindable, lambda item: item.posting.account)
    settings = AccountSettings.by_operator({key[0] for key in accounts})
    free = Posting.objects.filter(among, ~holds.held(today), open_amount__lt=0).order_by("due_date", "pk")
    credits, reserved = grouped(fetch(free), lambda each: each.account), holds.reserved_credit(list(accounts))
    contracts = _contracts(accounts)
    for key, items in accounts.items():
        _cover(items, -open_sum(credits[key]) - reserved.get(key, ZERO))
        for contract, own in _by_contract(items, contracts[key]).items():
            if not (listed := _climb(own, settings[key[0]].least_reminded, today)):
                continue
            supplies = [contract] if contract else contracts[key]
            due = DueReminder(
                account=key,
                contract=contract,
                items=listed,
                credits=credits[key] if any(item.covered for item in listed) else (),
                exhausted=_asked(item for item in own if item.outcome is Outcome.EXHAUSTED),
                names_rights=any(act_applies(each.metering_point.commodity, today) for each in supplies),
            )
            selection.letters.append(due)
    return selection


def _asked(items: Iterable[Item]) -> Decimal:
    return sum((item.asked for item in items), ZERO)


def _contracts(accounts: Iterable[AccountKey]) -> dict[AccountKey, list[Contract]]:
    """Those of which the payer is the customer."""
    found = fetch(Contract.objects.filter(customer__in=id_list(key[1] for key in accounts)).order_by("pk"))
    return grouped(attach(found, "metering_point"), lambda each: (each.metering_point.operator_id, each.customer_id))


def _cover(items: Sequence[Item], credit: Decimal) -> None:
    for item in items:
        item.covered = min(max(credit, ZERO), item.posting.open_amount)
        credit -= item.covered


def _by_contract(items: Sequence[Item], contracts: Sequence[Contract]) -> dict[Contract | None, list[Item]]:
    """An item without an invoice goes with the only contract. Of several, a fee or a return takes the longest owed."""
    by_id = {each.pk: each for each in contracts}
    invoiced = {item.posting.pk: by_id.get(vars(item.posting)["contract_id"]) for item in items}
    longest_owed = next(filter(None, invoiced.values()), None)

    def contract_of(item: Item) -> Contract | None:
        if item.posting.invoice_id:
            return invoiced[item.posting.pk]
        if len(contracts) == 1:
            return contracts[0]
        return None if item.posting.kind == Posting.Kind.OPENING else longest_owed

    return grouped(items, contract_of)


def _climb(items: Sequence[Item], minimum: Decimal, today: date) -> list[Item]:
    """Gives each of a contract's items its stage or the reason to leave it out. Returns those of today's letter.

    All wait while one has a deadline running, so letters are two weeks apart, and the next takes them all.
    A remainder below the minimum does not make a letter more severe.
    """
    for item in items:
        if not item.asked:
            item.outcome = Outcome.COVERED
        elif item.reached == LAST_STAGE:
            item.outcome = Outcome.EXHAUSTED
    climbing = [item for item in items if item.outcome is Outcome.WRITTEN]
    is_waiting = any(item.deadline >= today for item in items if item.asked)
    stages = sorted({item.reached + 1 for item in climbing}, reverse=True)
    stage = next((each for each in stages if _asked(i for i in climbing if i.reached + 1 >= each) >= minimum), None)
    if is_waiting or not stage:
        for item in climbing:
            item.outcome = Outcome.WAITING if is_waiting else Outcome.BELOW_MINIMUM
        return []
    for item in climbing:
        item.stage = min(item.reached + 1, stage)
    return [item for item in items if item.outcome is not Outcome.EXHAUSTED]
