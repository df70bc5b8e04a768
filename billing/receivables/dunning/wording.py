"""What a reminder says. The operator's own texts stand beside the sentences with figures, and take none."""

from collections.abc import Iterator
from datetime import date

from billing.invoices.drafts import printed_party
from billing.invoices.rights import IN_REMINDERS, Disclosures
from billing.invoices.wording import printed_table
from billing.models import Reminder
from billing.models.printed import Letter
from billing.models.texts import Topic
from billing.rating.lines import WorkingTable
from billing.receivables.dunning.fees import can_be_disconnected
from billing.receivables.dunning.selecting import LAST_STAGE, DueReminder
from core.i18n import say, say_euros
from core.money import ZERO, to_cents
from core.text import Name, Text

#: A stage's topic also names it.
OPENINGS = {1: Topic.FIRST_REMINDER, 2: Topic.SECOND_REMINDER, 3: Topic.LAST_REMINDER}


def reminder_letter(reminder: Reminder, due: DueReminder, disclosures: Disclosures, *, is_sample: bool) -> Letter:
    """Call it in the recipient's language."""
    rights = disclosures.information(reminder.issuer_id, IN_REMINDERS if due.names_rights else ())
    return Letter(
        issuer=printed_party(reminder.issuer),
        recipient=printed_party(reminder.recipient),
        language=reminder.recipient.language,
        is_sample=is_sample,
        title=say(OPENINGS[due.stage]),
        day=reminder.day,
        paragraphs=[say(paragraph) for paragraph in _paragraphs(reminder, due, disclosures)],
        table=printed_table(_table(due)),
        has_total=True,
        amount=reminder.amount,
        due_date=reminder.due_date,
        information=[(say(heading), say(text)) for heading, text in rights],
        dispatch=say(Text("Registered letter")) if due.stage == LAST_STAGE else "",
    )


def _paragraphs(reminder: Reminder, due: DueReminder, disclosures: Disclosures) -> Iterator[Text | Name | str]:
    def own(topic: Topic) -> Text | Name:
        return disclosures.text(reminder.issuer_id, topic)

    yield own(OPENINGS[due.stage])
    request = [Text("Please pay {amount} by {day}.", amount=say_euros(due.amount), day=reminder.due_date)]
    if credit := sum((item.covered for item in due.items), ZERO):
        request.append(Text("Your credit of {amount} is already deducted.", amount=say_euros(credit)))
    if due.amount_at(due.stage) != due.amount:
        request.append(Text("The table shows which reminder this is for each item."))
    if due.fee:
        request.append(
            Text("This reminder costs {amount}, which your next invoice will include.", amount=say_euros(due.fee))
        )
    yield " ".join(map(say, request))
    if threat := list(_threat(due, reminder.day)):
        yield " ".join(map(say, [*threat, own(Topic.DISCONNECTION)]))
    if due.exhausted:
        yield Text(
            "Apart from this, you still owe {amount} for which you have had a last reminder.",
            amount=say_euros(due.exhausted),
        )
    yield own(Topic.REMINDER_CLOSING)


def _threat(due: DueReminder, day: date) -> Iterator[Text]:
    if not (due.contract and can_be_disconnected(due, day)):
        return
    point = due.contract.metering_point.code
    if last := due.amount_at(LAST_STAGE):
        yield Text(
            "If the {amount} that we remind you of for the last time is not paid by then, your installation {point}"
            " may be disconnected.",
            amount=say_euros(last),
            point=point,
        )
    if due.stage == 1 or not due.names_rights:
        return
    if second := due.amount_at(2):
        yield Text(
            "If the {amount} that we remind you of for the second time is not paid by then, your installation {point}"
            " may be disconnected after a last reminder.",
            amount=say_euros(second),
            point=point,
        )
    if due.disconnection_cost is None:
        yield Text("You would bear the ordained cost of disconnection and reconnection. Ask us for the amount.")
    else:
        yield Text(
            "Disconnection and reconnection are expected to cost {amount} plus taxes.",
            amount=say_euros(due.disconnection_cost),
        )


def _table(due: DueReminder) -> WorkingTable:
    rows: list[tuple[object, ...]] = [
        (
            str(item.posting),
            item.posting.due_date,
            OPENINGS[item.stage].label if item.stage else Text("Covered by credit"),
            to_cents(item.posting.amount),
            to_cents(item.posting.open_amount),
        )
        for item in due.items
    ]
    if credit := sum((item.covered for item in due.items), ZERO):
        rows.append((Text("Your credit"), None, None, None, to_cents(-credit)))
    rows.append((Text("Total"), None, None, None, to_cents(due.amount)))
    columns = [Text("Open item"), Text("Due date"), Text("Reminder stage"), Text("Gross (EUR)"), Text("Open (EUR)")]
    return WorkingTable(Text("Overdue items"), columns, rows)
