"""Writes the reminders that are due. A reminder's ordained fee goes on the contract's next invoice."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, Sum
from django.utils import timezone, translation

from billing.invoices.rights import load_disclosures
from billing.models import Charge, Email, Reminder, ReminderItem, ReminderTally
from billing.outbox.emails import announce_reminders
from billing.receivables.dunning.fees import fee_code, price
from billing.receivables.dunning.printing import letter_to_json
from billing.receivables.dunning.selecting import (
    LAST_STAGE,
    TIME_TO_PAY,
    DueReminder,
    Outcome,
    Selection,
    overdue_items,
    select,
)
from billing.receivables.dunning.wording import reminder_letter
from billing.receivables.ledger.locks import lock_ledgers
from core import jobs
from core.db.bulk import attach, id_list, insert_rows, new_row
from core.grouping import grouped
from core.history import ADDED, take_snapshots
from core.models import Installation, Job, User
from core.money import ZERO, to_cents
from core.text import Text
from tariffs.models import FeeItem


def party_ranges(today: date) -> Iterator[dict[str, int]]:
    payers = overdue_items(today).order_by("payer_id").values_list("payer_id", flat=True).distinct()
    return jobs.id_ranges(payers.iterator())


def due_reminders(today: date, among: Q, *, without_unknown_fees: bool = False) -> Selection:
    selection = select(today, among)
    price(selection.letters, today)
    if not without_unknown_fees:
        for due in selection.letters:
            for item in due.items:
                if due.refusal and item.stage:
                    item.outcome, item.detail = Outcome.NO_FEE, due.refusal.reason
        selection.letters = [due for due in selection.letters if not due.refusal]
    return selection


@transaction.atomic
def start_reminding(*, today: date, without_unknown_fees: bool = False, user: User | None = None) -> Job:
    """A reminder whose fee is not at hand is left out, unless it may go without one."""
    options = {"today": today.isoformat(), "without_unknown_fees": without_unknown_fees}
    return jobs.create_job(REMINDING, 0, party_ranges(today), user=user, **options)


def tally(selection: Selection, job: Job | None = None) -> list[ReminderTally]:
    """Unsaved, one for each outcome that occurs."""
    return [
        ReminderTally(
            job_id=job.pk if job else 0,
            outcome=outcome,
            letters=len(selection.letters) if outcome is Outcome.WRITTEN else 0,
            items=len(own),
            amount=sum((item.asked if outcome is Outcome.WRITTEN else item.posting.open_amount for item in own), ZERO),
        )
        for outcome, own in grouped(selection.items, lambda item: item.outcome).items()
    ]


def result_of(job: Job) -> list[ReminderTally]:
    """Unsaved sums over the steps that are finished."""
    rows = ReminderTally.objects.filter(job=job).order_by().values_list("outcome")
    return [
        ReminderTally(outcome=outcome, letters=letters, items=items, amount=to_cents(amount))
        for outcome, letters, items, amount in rows.annotate(Sum("letters"), Sum("items"), Sum("amount"))
    ]


def to_be_posted() -> Q:
    """The reminders that go on paper, or whose e-mail has failed, until a clerk has posted them."""
    failed = Email.objects.filter(reminder=OuterRef("pk"), state=Email.State.FAILED)
    return Q(Q(goes_by_post=True) | Q(Exists(failed)), posted_on=None)


def _remind(_subject: int, *, first_id: int, last_id: int, today: str, without_unknown_fees: bool) -> None:
    """It locks no contract: those come before the ledger, and adding a charge needs no lock on one."""
    day, payers = date.fromisoformat(today), Q(payer__id__range=(first_id, last_id))
    if job := jobs.current_job.get():  # a step that is resumed days later must still give two weeks
        day += timezone.localdate() - timezone.localdate(job.started_at)
    operator_ids = set(overdue_items(day).filter(payers).order_by().values_list("operator", flat=True).distinct())
    lock_ledgers(operator_ids)
    among = payers & Q(operator__in=id_list(operator_ids))
    selection = due_reminders(day, among, without_unknown_fees=without_unknown_fees)
    _store(selection.letters, day)
    ReminderTally.objects.bulk_create(tally(selection, job))


def _store(letters: Sequence[DueReminder], day: date) -> None:
    reminders = [
        Reminder(
            issuer_id=due.account[0],
            recipient_id=due.account[1],
            contract=due.contract,
            stage=due.stage,
            day=day,
            due_date=day + TIME_TO_PAY,
            amount=to_cents(due.amount),
            fee=fee,
        )
        for due, fee in zip(letters, _charge_fees(letters, day), strict=True)
    ]
    pairs = list(zip(attach(reminders, "issuer", "recipient"), letters, strict=True))
    is_sample, disclosures = Installation.is_demo(), load_disclosures()
    for language, own in grouped(pairs, lambda pair: pair[0].recipient.language).items():
        with translation.override(language):
            for reminder, due in own:
                reminder.printed_data = letter_to_json(reminder_letter(reminder, due, disclosures, is_sample=is_sample))
                reminder.goes_by_post = due.stage == LAST_STAGE or not reminder.recipient.gets_email
    insert_rows(reminders, with_ids=True)
    listed = [(reminder.pk, item.posting, item.stage) for reminder, due in pairs for item in due.items]
    # A payment that quotes the reminder sets off these credits, as the letter has done.
    listed += [(reminder.pk, credit, None) for reminder, due in pairs for credit in due.credits]
    insert_rows([new_row(ReminderItem, reminder_id=key, posting_id=row.pk, stage=stage) for key, row, stage in listed])
    invoices = [(key, row.invoice_id) for key, row, stage in listed if stage and row.invoice_id]
    insert_rows([new_row(Reminder.invoices.through, reminder_id=key, invoice_id=invoice) for key, invoice in invoices])
    announce_reminders(reminders)


def _charge_fees(letters: Sequence[DueReminder], day: date) -> list[Charge | None]:
    items = FeeItem.objects.in_bulk({fee_code(due) for due in letters if due.fee}, field_name="code")
    fees = [
        Charge(contract=due.contract, item=items[fee_code(due)], day=day) if due.contract and due.fee else None
        for due in letters
    ]
    insert_rows(charges := list(filter(None, fees)), with_ids=True)
    take_snapshots(Charge, charges, ADDED)
    return fees


REMINDING = jobs.register(jobs.JobKind("billing.remind", Text("Writing reminders"), _remind))
