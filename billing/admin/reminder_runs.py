"""What a reminder run would do, and what it has done."""

from collections.abc import Sequence
from datetime import date

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from billing.models import ReminderTally
from billing.receivables.dunning.selecting import Outcome, Selection
from billing.receivables.dunning.wording import OPENINGS
from billing.receivables.reminders import due_reminders, party_ranges, tally
from core.admin.display import Panel, link, record_link, wrapped
from core.db.bulk import attach
from core.i18n import say, say_euros
from core.text import Text

SHOWN, NAMED_ITEMS = 200, 3
#: The preview stops after the chunk of payers in which it reaches so many overdue items.
MOST_PREVIEWED = 10_000


def account_link(payer_id: int, name: str) -> str:
    return link(reverse("admin:billing_account_change", args=[payer_id]), name)


def outcome_panel(title: str, tallies: Sequence[ReminderTally], links: Sequence[str] = (), note: str = "") -> Panel:
    order = list(Outcome)
    rows = [
        (say(Outcome(each.outcome)), each.letters or "", each.items, say_euros(each.amount))
        for each in sorted(tallies, key=lambda each: order.index(Outcome(each.outcome)))
    ]
    headers = (_("result"), _("reminders"), _("open items"), _("open")) if rows else ()
    return Panel(title, headers, rows, links, note, figures_from=1)


def summary(tallies: Sequence[ReminderTally]) -> Text:
    written = sum(each.letters for each in tallies)
    left_out = sum(each.items for each in tallies if each.outcome != Outcome.WRITTEN)
    if written:
        return Text("Reminders written: {written}. Overdue items left out: {count}.", written=written, count=left_out)
    return Text("No reminder was written. Overdue items left out: {count}.", count=left_out)


def preview_panels(today: date, links: Sequence[str]) -> list[Panel]:
    found, note = Selection(), ""
    for ids in party_ranges(today):
        if len(found.items) >= MOST_PREVIEWED:
            note = say(Text("This covers the first {count} overdue items. The run takes all.", count=len(found.items)))
            break
        chunk = due_reminders(today, Q(payer__id__range=(ids["first_id"], ids["last_id"])))
        found.letters += chunk.letters
        found.items += chunk.items
    overview = outcome_panel(
        _("Preview"), tally(found), links, note or ("" if found.letters else _("No reminder is due today."))
    )
    return [overview, *(panel for panel in (_letters(found), _left_out(found)) if panel.rows)]


def _letters(found: Selection) -> Panel:
    letters = found.letters[:SHOWN]
    firsts = attach([due.items[0].posting for due in letters], "payer")
    rows = [
        (
            account_link(first.payer_id, first.payer.name),
            wrapped([str(item.posting) for item in due.items[:NAMED_ITEMS]] + ["…"] * (len(due.items) > NAMED_ITEMS)),
            say(OPENINGS[due.stage]),
            say_euros(due.fee),
            say_euros(due.amount),
        )
        for due, first in zip(letters, firsts, strict=True)
    ]
    headers = (_("recipient"), _("open items"), _("stage"), _("Reminder fee"), _("open"))
    return Panel(_("reminders"), headers, rows, note=cut_note(len(rows), len(found.letters)), figures_from=3)


def _left_out(found: Selection) -> Panel:
    """The reasons that a clerk can do something about come first."""
    order = list(Outcome)
    left = sorted(
        (item for item in found.items if item.outcome != Outcome.WRITTEN), key=lambda i: order.index(i.outcome)
    )
    attach([item.posting for item in left[:SHOWN]], "payer")
    rows = [
        (
            account_link(item.posting.payer_id, item.posting.payer.name),
            record_link(item.posting),
            wrapped(item.detail or item.outcome),
            say_euros(item.posting.open_amount),
        )
        for item in left[:SHOWN]
    ]
    headers = (_("recipient"), _("open item"), _("reason"), _("open"))
    return Panel(_("Not reminded of"), headers, rows, note=cut_note(len(rows), len(left)), figures_from=3)


def cut_note(shown: int, count: int) -> str:
    return say(Text("The first {shown} of {count}.", shown=shown, count=count)) if count > shown else ""
