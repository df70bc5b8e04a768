"""Works out what a collection takes, and what it leaves out and why. It stores nothing."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import F, Q

from billing.models import Block, Debit, InstalmentPlan, Mandate, Posting
from billing.models.ledger import OPEN
from billing.models.mandates import Scheme
from billing.receivables.announcing import Mandates
from billing.receivables.ledger import holds
from billing.receivables.ledger.account import age
from billing.receivables.sepa.batches import check_batch, creditor_id_of
from billing.receivables.sepa.booking import replacements_of
from billing.receivables.sepa.credit import free_credits
from billing.receivables.sepa.notices import notices_for
from core.db.bulk import attach, fetch, id_list
from core.grouping import grouped
from core.money import ZERO, to_cents
from core.text import Labelled, Text
from tariffs.models import Operator


class Why(Labelled):
    NOT_TOLD = "not-told", Text("No debit was announced for it")
    CAME_BACK = "came-back", Text("It has come back, and no new debit was announced")
    NO_MANDATE = "no-mandate", Text("Its mandate is suspended, has lapsed or is for another contract")
    DISPUTED = "disputed", Text("Disputed")
    OTHER_SCHEME = "other-scheme", Text("Its mandate is for the other scheme")
    UNDER_WAY = "under-way", Text("It is being collected already")
    REPLACES = "replaces", Text("It replaces an invoice that is being collected")
    NOT_DUE = "not-due", Text("It is due, or was announced, for a later day")
    ON_PLAN = "on-plan", Text("It is left for later instalments")
    CREDIT = "credit", Text("It is set off against the payer's credit")


#: These are taken once the clerk confirms that the payer has been told.
NEEDS_NOTICE = (Why.NOT_TOLD, Why.CAME_BACK)


@dataclass
class Taken:
    posting: Posting
    amount: Decimal
    mandate: Mandate
    instalment: date | None = None


@dataclass(frozen=True)
class LeftOut:
    posting: Posting
    amount: Decimal
    why: Why
    #: Its due date, or the later day for which its debit was announced.
    due: date


@dataclass
class Preview:
    taken: list[Taken] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)

    @property
    def debits(self) -> list[list[Taken]]:
        return list(grouped(self.taken, lambda each: each.mandate.pk).values())

    @property
    def total(self) -> Decimal:
        return sum((each.amount for each in self.taken), ZERO)

    @property
    def set_off(self) -> list[LeftOut]:
        return [each for each in self.left_out if each.why is Why.CREDIT]

    @property
    def digest(self) -> str:
        """It changes with anything that storing would do differently."""
        taken = [(each.posting.pk, to_cents(each.amount), each.mandate.pk, each.mandate.iban) for each in self.taken]
        set_off = [(each.posting.pk, to_cents(each.amount)) for each in self.set_off]
        return hashlib.sha256(repr((taken, set_off)).encode()).hexdigest()


def preview_collection(
    operator: Operator, day: date, *, today: date, scheme: str = Scheme.CORE, told: Collection[int] | None = ()
) -> Preview:
    """`told` has the ids of the payers who know of the debits that no invoice has announced. None stands for all."""
    creditor_id_of(operator)
    check_batch(operator, day, today=today, is_debit=True)
    return _Previewer(operator.pk, day, today, scheme, None if told is None else set(told)).run()


class _Previewer:
    def __init__(self, operator_id: int, day: date, today: date, scheme: str, told: set[int] | None) -> None:
        self.day, self.scheme, self.told, self.preview = day, scheme, told, Preview()
        payers = Mandate.objects.filter(operator=operator_id).exclude(state=Mandate.State.REVOKED).values("payer")
        own = Q(operator=operator_id, payer__in=payers)
        rows = Posting.objects.filter(OPEN, own, open_amount__gt=0).order_by("payer", "due_date", "pk")
        rows = rows.annotate(is_disputed=holds.blocked(today, Block.Kind.DISPUTE), contract=F("invoice__contract"))
        self.debts = {each.pk: each for each in attach(fetch(rows, defer="vat_shares"), "payer")}
        self.mandates = Mandates((each.account for each in self.debts.values()), day)
        self.notices = notices_for(list(self.debts.values()))
        self.credit = free_credits(own, today)
        sent = holds.sent_items().filter(posting__in=id_list(self.debts))
        sent = sent.annotate(day=F("debit__batch__day"), returned=F("debit__return_payment"))
        self.tries = grouped(fetch(sent), lambda each: each.posting_id)
        under_way = holds.sent_items().filter(is_under_way=True, debit__operator=operator_id)
        cancelled = under_way.filter(posting__invoice__cancellation__isnull=False)
        replaced = replacements_of(list(cancelled.values_list("posting__invoice", flat=True)))
        self.replacing = {key for own in replaced.values() for key in own}
        running = InstalmentPlan.objects.filter(Q(ended_on=None) | Q(ended_on__gt=day), issuer=operator_id)
        open_plans = running.filter(items__in=id_list(self.debts)).distinct().order_by("pk")
        self.plans = list(open_plans.prefetch_related("items", "instalments"))
        fees = Posting.objects.filter(pk__in=id_list(key for key, each in self.debts.items() if each.refers_to_id))
        returns = {payment: pk for pk, payment in fees.values_list("pk", "refers_to__payment") if payment}
        failed = Debit.objects.filter(return_payment__in=id_list(returns))
        #: A bank's fee belongs to the contract whose debit came back.
        self.contracts = {returns[key]: own for key, own in failed.values_list("return_payment", "mandate__contract")}

    def run(self) -> Preview:
        planned: set[int] = set()
        for plan in self.plans:
            ids = {each.pk for each in plan.items.all()} & self.debts.keys() - planned
            self._consider_plan(plan, sorted(map(self.debts.__getitem__, ids), key=age))
            planned |= ids
        for debt in self.debts.values():
            if debt.pk not in planned:
                self._consider(debt)
        self.preview.taken = list(self._less_credit())
        return self.preview

    def _consider(self, debt: Posting) -> None:
        notice, tries = self.notices.get(debt.pk), self.tries.get(debt.pk, ())
        named = notice and self.mandates.named(debt.account, notice.debit.mandate)
        mandate = named or self._covering(debt)
        why = self._obstacle(debt, mandate)
        if any(each.is_under_way for each in tries):
            why = Why.UNDER_WAY
        elif not why and self._due(debt) > self.day:
            why = Why.NOT_DUE
        elif not why and not self._is_told(debt):
            if any(not notice or vars(each)["day"] >= notice.debit.day for each in tries):
                why = Why.CAME_BACK if any(vars(each)["returned"] for each in tries) else Why.NOT_TOLD
            elif not (notice and named and debt.open_amount <= notice.amount):
                why = Why.NOT_TOLD
        if why or not mandate:
            self._leave(debt, debt.open_amount, why or Why.NO_MANDATE)
        else:
            self.preview.taken.append(Taken(debt, debt.open_amount, mandate))

    def _consider_plan(self, plan: InstalmentPlan, debts: list[Posting]) -> None:
        """The plan's letter announces each instalment once. Taking one that has come back needs a new notice."""
        tries = [each for item in plan.items.all() for each in self.tries.get(item.pk, ())]
        under_way: dict[int, Decimal] = defaultdict(Decimal)
        for each in (each for each in tries if each.is_under_way):
            under_way[each.posting_id] += each.amount
        due = [each for each in plan.instalments.all() if each.due_date <= self.day]
        latest = max((each.due_date for each in due), default=None)
        last_tried = max((each.instalment for each in tries if each.instalment), default=date.min)
        owed = max(plan.amount_due(self.day) - sum(under_way.values()), ZERO)
        announced = sum((each.amount for each in due if each.due_date > last_tried), ZERO)
        if is_unannounced := not plan.printed_data.get("debit"):  # the mandate is younger than the plan
            announced = ZERO
        allowed = owed if debts and self._is_told(debts[0]) else min(owed, announced)
        unannounced = owed - allowed
        for debt in debts:
            left = debt.open_amount - self._leave(debt, min(under_way[debt.pk], debt.open_amount), Why.UNDER_WAY)
            mandate = self._covering(debt)
            why = self._obstacle(debt, mandate)
            if any(each.is_under_way and each.instalment in (None, latest) for each in self.tries.get(debt.pk, ())):
                why = why or Why.ON_PLAN
            if mandate and not why:
                if amount := min(left, allowed):
                    self.preview.taken.append(Taken(debt, amount, mandate, latest))
                left, allowed = left - amount, allowed - amount
                lacking = self._leave(debt, min(left, unannounced), Why.NOT_TOLD if is_unannounced else Why.CAME_BACK)
                left, unannounced = left - lacking, unannounced - lacking
            self._leave(debt, left, why or Why.ON_PLAN)

    def _due(self, debt: Posting) -> date:
        return max(debt.due_date, notice.debit.day) if (notice := self.notices.get(debt.pk)) else debt.due_date

    def _covering(self, debt: Posting) -> Mandate | None:
        return self.mandates.covering(debt.account, vars(debt)["contract"] or self.contracts.get(debt.pk))

    def _obstacle(self, debt: Posting, mandate: Mandate | None) -> Why | None:
        if vars(debt)["is_disputed"]:
            return Why.DISPUTED
        if not mandate:
            return Why.NO_MANDATE
        if debt.pk in self.replacing:
            return Why.REPLACES
        return Why.OTHER_SCHEME if mandate.scheme != self.scheme else None

    def _is_told(self, debt: Posting) -> bool:
        return self.told is None or debt.payer_id in self.told

    def _leave(self, debt: Posting, amount: Decimal, why: Why) -> Decimal:
        if amount:
            self.preview.left_out.append(LeftOut(debt, amount, why, self._due(debt)))
        return amount

    def _less_credit(self) -> Iterator[Taken]:
        for each in sorted(self.preview.taken, key=lambda each: (each.posting.payer_id, age(each.posting))):
            if credit := self.credit.get(each.posting.account):
                used = self._leave(each.posting, min(credit, each.amount), Why.CREDIT)
                self.credit[each.posting.account] -= used
                each.amount -= used
            if each.amount:
                yield each
