"""Instalment plans (ElWG § 28). A plan moves no money: it says when its items are to be paid."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce, Greatest, Round
from django.utils import translation

from billing.invoices.drafts import printed_party
from billing.invoices.rights import load_disclosures
from billing.invoices.wording import printed_table
from billing.models import ContractTerms, DebitItem, InstalmentPlan, Invoice, PlannedInstalment, Posting, ReminderItem
from billing.models.events import MAX_INSTALMENTS
from billing.models.ledger import OPEN, AccountKey
from billing.models.printed import AnnouncedDebit, Letter
from billing.models.texts import Topic
from billing.outbox.emails import announce_plan
from billing.rating.lines import WorkingTable
from billing.receivables.announcing import Mandates
from billing.receivables.dunning.printing import letter_to_json
from billing.receivables.dunning.selecting import on_plan
from billing.receivables.ledger import holds
from billing.receivables.ledger.account import open_sum
from billing.receivables.ledger.locks import lock_ledgers
from core.db.bulk import id_list
from core.grouping import grouped
from core.i18n import say, say_euros
from core.models import Installation
from core.money import ZERO, allocate, to_cents
from core.periods import add_months
from core.refusals import InvalidInput, Refusal
from core.text import Text

#: How many instalments a customer may ask for without giving a reason.
ENTITLED, ENTITLED_MONTHLY = 12, 6


@dataclass(frozen=True)
class Proposal:
    items: list[Posting]
    #: Unsaved.
    instalments: list[PlannedInstalment]
    is_for_monthly_invoices: bool
    #: The first one, if a mandate covers the items.
    debit: AnnouncedDebit | None


def plannable_items(account: AccountKey, today: date) -> QuerySet[Posting]:
    """Oldest first. They need not be due yet."""
    debts = Posting.objects.filter(OPEN, open_amount__gt=0, operator=account[0], payer=account[1])
    return debts.filter(~on_plan(), ~holds.held(today)).order_by("due_date", "pk")


def propose_plan(
    account: AccountKey, item_ids: Collection[int], *, count: int, first_day: date, today: date, reason: str = ""
) -> Proposal:
    """Monthly instalments that differ by a cent at most."""
    items = list(plannable_items(account, today).filter(pk__in=id_list(item_ids)))
    if not item_ids:
        raise InvalidInput(Text("Choose at least one open item."))
    if len(items) < len(set(item_ids)):
        raise Refusal(Text("An item has just been settled, held or put on another plan. Open this page again."))
    total = to_cents(open_sum(items))
    most = min(MAX_INSTALMENTS, int(total * 100))
    if not 1 <= count <= most:
        raise InvalidInput(Text("Enter between 1 and {most} instalments.", most=most))
    if not today <= first_day <= add_months(today, 12):
        raise InvalidInput(Text("The first instalment must be due within a year from today."))
    invoices = Invoice.objects.filter(pk__in=id_list(item.invoice_id for item in items if item.invoice_id))
    billed = list(invoices.values_list("contract", "kind", "last_day"))
    is_monthly = len(billed) == len(items) and _are_monthly(billed)
    if not reason.strip():
        _check_entitlement(account, count, today, is_monthly=is_monthly)
    amounts = allocate(total, [1] * count, 2)
    instalments = [PlannedInstalment(due_date=add_months(first_day, n), amount=each) for n, each in enumerate(amounts)]
    contract_ids = {row[0] for row in billed} | ({None} if len(billed) < len(items) else set())
    return Proposal(items, instalments, is_monthly, _first_debit(account, contract_ids, first_day, today))


@transaction.atomic
def agree_plan(
    account: AccountKey, item_ids: Collection[int], *, count: int, first_day: date, today: date, reason: str = ""
) -> InstalmentPlan:
    lock_ledgers([account[0]])
    proposal = propose_plan(account, item_ids, count=count, first_day=first_day, today=today, reason=reason)
    plan = InstalmentPlan(
        issuer_id=account[0],
        recipient_id=account[1],
        day=today,
        amount=to_cents(open_sum(proposal.items)),
        reason=reason.strip(),
        is_for_monthly_invoices=proposal.is_for_monthly_invoices,
    )
    with translation.override(plan.recipient.language):
        plan.printed_data = letter_to_json(_letter(plan, proposal))
    plan.save()
    plan.items.set(proposal.items)
    for instalment in proposal.instalments:
        instalment.plan = plan
    PlannedInstalment.objects.bulk_create(proposal.instalments)
    ReminderItem.objects.filter(posting__in=proposal.items, lapsed_on=None).update(lapsed_on=today)
    announce_plan(plan)
    return plan


@transaction.atomic
def end_plans(plans: QuerySet[InstalmentPlan], *, reason: str, today: date) -> int:
    """Their items are due again, and start at the first reminder. Returns how many were running."""
    if not reason.strip():
        raise InvalidInput(Text("Give the reason for ending the plan."))
    chosen = dict(plans.values_list("pk", "issuer"))
    lock_ledgers(chosen.values())
    running = list(with_figures(InstalmentPlan.objects.filter(pk__in=id_list(chosen)), today).filter(RUNNING))
    for plan in running:
        plan.ended_on, plan.end_reason = today, reason.strip()
        plan.save(update_fields=["ended_on", "end_reason"])
    return len(running)


#: These need `with_figures`.
RUNNING = Q(ended_on=None, still_open__gt=0)
IN_ARREARS = Q(ended_on=None, arrears__gt=0)


def with_figures(plans: QuerySet[InstalmentPlan], today: date) -> QuerySet[Any]:
    """Adds `still_open`, and `arrears`: what is unpaid of the instalments before today, and not being collected."""

    def total(rows: QuerySet[Any], plan: str, amount: str) -> Coalesce:
        sums = rows.filter(**{plan: OuterRef("pk")}).order_by().values(plan).annotate(sum=Sum(amount))
        return Coalesce(Subquery(sums.values("sum")), ZERO)

    later = total(PlannedInstalment.objects.filter(due_date__gte=today), "plan", "amount")
    collected = total(DebitItem.objects.filter(is_under_way=True), "posting__plans", "amount")
    found = plans.annotate(still_open=total(Posting.objects.all(), "plans", "open_amount"))
    return found.annotate(arrears=Greatest(Round(F("still_open") - later - collected, 2), ZERO))


def unpaid_instalments(plan: InstalmentPlan) -> list[tuple[PlannedInstalment, Decimal]]:
    """Each with what is open of it. Whatever has settled the items counts for the earliest."""
    left, found = open_sum(plan.items.all()), []
    for instalment in reversed(plan.instalments.all()):
        found.append((instalment, min(left, instalment.amount)))
        left -= found[-1][1]
    return found[::-1]


def _are_monthly(billed: Sequence[tuple[Any, ...]]) -> bool:
    terms = ContractTerms.objects.filter(contract__in=id_list(row[0] for row in billed if row[0]))
    by_contract = grouped(terms, lambda each: each.contract_id)
    return all(
        kind == Invoice.Kind.PERIODIC and any(day in each.period and each.is_monthly for each in by_contract[key])
        for key, kind, day in billed
    )


def _check_entitlement(account: AccountKey, count: int, today: date, *, is_monthly: bool) -> None:
    if count > (entitled := ENTITLED_MONTHLY if is_monthly else ENTITLED):
        raise InvalidInput(
            Text(
                "For these items, the customer is entitled to {most} instalments. Give a reason for more.",
                most=entitled,
            )
        )
    earlier = InstalmentPlan.objects.filter(issuer=account[0], recipient=account[1], is_for_monthly_invoices=True)
    if is_monthly and (plan := earlier.filter(day__gt=add_months(today, -12)).first()):
        reason = Text(
            "For monthly invoices, the customer is entitled to one plan a year, and has had {plan} of {day}. Give a"
            " reason for another.",
            plan=plan.reference,
            day=plan.day,
        )
        raise InvalidInput(reason)


def _first_debit(account: AccountKey, contract_ids: set[Any], first_day: date, today: date) -> AnnouncedDebit | None:
    mandates = Mandates([account], today)
    earliest = today + timedelta(days=mandates.settings[account[0]].notice_days)
    debit, *others = (mandates.announce(account, key, first_day) for key in contract_ids)
    if any(other != debit for other in others):
        raise InvalidInput(Text("No single mandate covers all these items. Agree a plan for each contract."))
    if debit and first_day < earliest:
        reason = Text(
            "The instalments are collected by direct debit, which must be announced. Let the first be due on {day} or"
            " later.",
            day=earliest,
        )
        raise InvalidInput(reason)
    return debit


def _letter(plan: InstalmentPlan, proposal: Proposal) -> Letter:
    first = proposal.instalments[0]
    listed = [f"{item} ({say_euros(item.open_amount)})" for item in proposal.items]
    how = Text("Please pay each instalment by its day, and quote the payment reference. The first is shown below.")
    if debit := proposal.debit:
        how = Text(
            "We collect each instalment on its day, or the next bank day, by SEPA direct debit from your account ending"
            " in {digits}, under the mandate {mandate} and the creditor ID {creditor}. You get no further notice.",
            digits=debit.iban.replace(" ", "")[-4:],
            mandate=debit.mandate,
            creditor=debit.creditor_id,
        )
    paragraphs = [
        Text("As agreed, you pay {amount} in instalments, for: {items}.", amount=say_euros(plan.amount), items=listed),
        how,
        load_disclosures().text(plan.issuer_id, Topic.INSTALMENT_PLAN),
    ]
    rows: list[tuple[object, ...]] = [(n, each.due_date, each.amount) for n, each in enumerate(proposal.instalments, 1)]
    columns = [Text("Monthly instalment"), Text("Due date"), Text("Amount (EUR)")]
    return Letter(
        issuer=printed_party(plan.issuer),
        recipient=printed_party(plan.recipient),
        language=plan.recipient.language,
        is_sample=Installation.is_demo(),
        title=say(Text("Instalment plan")),
        day=plan.day,
        paragraphs=[say(paragraph) for paragraph in paragraphs],
        table=printed_table(WorkingTable(Text("Instalments"), columns, [*rows, (Text("Total"), None, plan.amount)])),
        has_total=True,
        amount=first.amount,
        due_date=first.due_date,
        debit=debit,
    )
