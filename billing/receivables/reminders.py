"""Reminds in three stages. Each gives two weeks, and its ordained fee goes on the contract's next invoice."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils import translation

from billing.invoices.drafts import printed_party
from billing.invoices.rights import IN_REMINDERS, Disclosures, act_applies, load_disclosures
from billing.invoices.wording import printed_table
from billing.models import Charge, Contract, Invoice, Payment, Reminder, ReminderItem
from billing.models.invoices import CONTENT
from billing.models.printed import Letter
from billing.outbox.emails import announce_reminder
from billing.rating.charges import OneOff, charge_lines
from billing.rating.lines import WorkingTable
from billing.receivables.dunning.printing import letter_to_json
from core import jobs
from core.clock import Commodity
from core.grouping import grouped
from core.i18n import say, say_euros
from core.models import Installation, Job, Party, User
from core.money import ZERO, to_cents
from core.refusals import Refusal
from core.text import Text
from tariffs.book import TariffBook
from tariffs.loading import load_book, load_price_lists
from tariffs.models import FeeItem

TIME_TO_PAY = timedelta(weeks=2)
FEE_ITEMS = {1: "first-reminder", 2: "further-reminder", 3: "last-reminder"}
LAST_STAGE = max(FEE_ITEMS)
DISCONNECTION = "electricity-disconnection"


@dataclass(frozen=True)
class DueReminder:
    invoices: list[Invoice]
    stage: int
    #: The party's credit and credit notes, as far as they count against these invoices.
    credit: Decimal
    #: A supplier or a party without a contract has none, and pays no fee.
    contract: Contract | None
    fee: Decimal = ZERO
    #: Net. ElWG § 34(1) wants it named from the second reminder on.
    disconnection_cost: Decimal | None = None
    #: Why the fee or that cost is not known.
    refusal: Refusal | None = None

    @property
    def amount(self) -> Decimal:
        return to_cents(sum(invoice.open_amount for invoice in self.invoices) - self.credit)


def overdue_invoices(today: date) -> QuerySet[Invoice]:
    return Invoice.objects.exclude(open_amount=0).filter(open_amount__gt=0, due_date__lt=today)


def due_reminders(today: date, party_ids: tuple[int, int]) -> Iterator[DueReminder]:
    """The oldest overdue invoice of a contract sets the stage."""
    overdue = overdue_invoices(today).filter(recipient__id__range=party_ids).defer(*CONTENT)
    invoices = overdue.select_related("issuer", "recipient", "contract__metering_point").order_by("due_date", "pk")
    credits, book = _credits(party_ids), load_book()
    for own in grouped(invoices.prefetch_related("reminders"), _account).values():
        first, key = own[0], (own[0].issuer_id, own[0].recipient_id)
        credit = min(credits.get(key, ZERO), sum((invoice.open_amount for invoice in own), ZERO))
        credits[key] = credits.get(key, ZERO) - credit
        latest = max(first.reminders.all(), key=lambda reminder: reminder.stage, default=None)
        due = DueReminder(own, latest.stage + 1 if latest else 1, max(credit, ZERO), _contract(first))
        if due.amount > 0 and due.stage in FEE_ITEMS and (not latest or latest.due_date < today):
            yield _with_fee(due, today, book)


def party_ranges(today: date) -> Iterator[dict[str, int]]:
    parties = overdue_invoices(today).order_by("recipient_id").values_list("recipient_id", flat=True).distinct()
    return jobs.id_ranges(parties.iterator())


@transaction.atomic
def start_reminding(*, today: date, without_unknown_fees: bool = False, user: User | None = None) -> Job:
    """A reminder whose fee is not at hand is left out, unless it may go without one."""
    options = {"today": today.isoformat(), "without_unknown_fees": without_unknown_fees}
    return jobs.create_job(REMINDING, 0, party_ranges(today), user=user, **options)


def _contract(invoice: Invoice) -> Contract | None:
    return invoice.contract if invoice.contract and invoice.contract.customer_id == invoice.recipient_id else None


def _account(invoice: Invoice) -> tuple[int, int, Contract | None]:
    return invoice.issuer_id, invoice.recipient_id, _contract(invoice)


def _credits(party_ids: tuple[int, int]) -> dict[tuple[int | None, int | None], Decimal]:
    payments = Payment.objects.filter(payer__id__range=party_ids).exclude(unassigned=0)
    notes = Invoice.objects.filter(recipient__id__range=party_ids).exclude(open_amount=0).filter(open_amount__lt=0)
    rows = [
        *payments.values_list("operator", "payer", "unassigned"),
        *(
            (issuer, party, -amount)
            for issuer, party, amount in notes.values_list("issuer", "recipient", "open_amount")
        ),
    ]
    return {key: sum((row[2] for row in own), ZERO) for key, own in grouped(rows, lambda row: row[:2]).items()}


def _fee_code(contract: Contract, stage: int) -> str:
    return f"{contract.metering_point.commodity}-{FEE_ITEMS[stage]}"


def _with_fee(due: DueReminder, today: date, book: TariffBook) -> DueReminder:
    if not due.contract:
        return due
    point = due.contract.metering_point
    prices = load_price_lists([point.operator_id])[point.operator_id]

    def price(code: str) -> Decimal:
        charge = OneOff(item=book.item(code, Commodity(point.commodity)), day=today)
        (line,) = charge_lines(charge, [charge], prices, book)
        return line.amount

    try:
        due = replace(due, fee=price(_fee_code(due.contract, due.stage)))
        if due.stage > 1 and _is_under_act(due, today):
            due = replace(due, disconnection_cost=price(DISCONNECTION))
    except Refusal as refusal:
        return replace(due, refusal=refusal)
    return due


def _is_under_act(due: DueReminder, day: date) -> bool:
    return due.contract is not None and act_applies(due.contract.metering_point.commodity, day)


def _remind(_subject: int, *, first_id: int, last_id: int, today: str, without_unknown_fees: bool) -> None:
    parties = Party.objects.filter(
        pk__in=overdue_invoices(day := date.fromisoformat(today))
        .filter(recipient__id__range=(first_id, last_id))
        .values("recipient")
    )
    list(parties.order_by("pk").select_for_update(no_key=True).values_list("pk"))  # a second click finds these
    is_sample, disclosures = Installation.is_demo(), load_disclosures()
    for due in list(due_reminders(day, (first_id, last_id))):
        if without_unknown_fees or not due.refusal:
            _store(due, day, disclosures, is_sample=is_sample)


def _store(due: DueReminder, day: date, disclosures: Disclosures, *, is_sample: bool) -> None:
    first, fee = due.invoices[0], None
    if due.contract and due.fee:
        item = FeeItem.objects.get(code=_fee_code(due.contract, due.stage))
        fee = Charge.objects.create(contract=due.contract, item=item, day=day)
    with translation.override(first.recipient.language):
        printed = letter_to_json(_letter(due, day, disclosures, is_sample=is_sample))
    reminder = Reminder.objects.create(
        issuer=first.issuer,
        recipient=first.recipient,
        contract=due.contract,
        stage=due.stage,
        day=day,
        due_date=day + TIME_TO_PAY,
        amount=due.amount,
        fee=fee,
        printed_data=printed,
    )
    reminder.invoices.set(due.invoices)
    ReminderItem.objects.bulk_create(
        ReminderItem(reminder=reminder, posting=each.posting, stage=due.stage) for each in due.invoices
    )
    announce_reminder(reminder)


def _threat(due: DueReminder, day: date) -> Iterator[Text]:
    if due.contract and due.stage == LAST_STAGE:
        yield Text("If we have no payment by then, your installation may be disconnected.")
    if due.stage == 1 or not _is_under_act(due, day):
        return
    if due.stage < LAST_STAGE:
        yield Text("If we have no payment by then, your installation may be disconnected after a last reminder.")
    if due.disconnection_cost is None:
        yield Text("You would bear the ordained cost of disconnection and reconnection. Ask us for the amount.")
    else:
        yield Text(
            "Disconnection and reconnection are expected to cost {amount} plus taxes.",
            amount=say_euros(due.disconnection_cost),
        )


def _letter(due: DueReminder, day: date, disclosures: Disclosures, *, is_sample: bool) -> Letter:
    first, deadline = due.invoices[0], day + TIME_TO_PAY
    paragraphs = [
        Text(
            "We have not yet received {amount} for the invoices below. Please pay by {day}.",
            amount=say_euros(due.amount),
            day=deadline,
        )
    ]
    if due.credit:
        paragraphs.append(Text("Your credit of {amount} is already deducted.", amount=say_euros(due.credit)))
    if due.fee:
        paragraphs.append(
            Text("This reminder costs {amount}, which your next invoice will include.", amount=say_euros(due.fee))
        )
    paragraphs += _threat(due, day)
    paragraphs.append(Text("If you have paid in the last few days, please disregard this letter."))
    table = WorkingTable(
        Text("Overdue invoices"),
        [Text("Invoice"), Text("Invoice date"), Text("Due date"), Text("Gross (EUR)"), Text("Open (EUR)")],
        [
            (row.number, row.issue_date, row.due_date, to_cents(row.gross), to_cents(row.open_amount))
            for row in due.invoices
        ],
    )
    rights = disclosures.information(first.issuer_id, IN_REMINDERS if _is_under_act(due, day) else ())
    return Letter(
        issuer=printed_party(first.issuer),
        recipient=printed_party(first.recipient),
        language=first.recipient.language,
        is_sample=is_sample,
        title=str(dict(Reminder.STAGES)[due.stage]),
        day=day,
        paragraphs=[say(paragraph) for paragraph in paragraphs],
        table=printed_table(table),
        amount=due.amount,
        due_date=deadline,
        information=[(say(heading), say(text)) for heading, text in rights],
        dispatch=say(Text("Registered letter")) if due.contract and due.stage == LAST_STAGE else "",
    )


REMINDING = jobs.register(jobs.JobKind("billing.remind", Text("Writing reminders"), _remind))
