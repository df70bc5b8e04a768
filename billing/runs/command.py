"""What `bill` and `settle` share."""

from datetime import date
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from billing.models import Invoice, Run
from billing.runs.drafting import open_run, start_drafting
from billing.runs.issuing import latest_draft_id, start_issuing
from billing.runs.summary import draft_totals, issued_totals, jobs_of
from core import commands
from core.i18n import say_euros
from core.text import Text

HOLDS_SHOWN = 20


class RunCommand(commands.Command):
    kind: Run.Kind

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("month", type=commands.month_argument, metavar="YYYY-MM")
        parser.add_argument("--issue", action="store_true", help="number the invoices and release them")
        parser.add_argument("--json", action="store_true", help="print the result as JSON")

    def run_month(self, month: date, *, issue: bool, earlier_drafts_too: bool = False) -> Run:
        today = timezone.localdate()
        run = open_run(self.kind, month, today=today)
        for job in jobs_of(run).filter(steps__isnull=False, steps__finished_at=None, steps__error="").distinct():
            self.complete(job)
        self.complete(start_drafting(run, today=today, recompute=not issue))
        earlier = Run.objects.filter(kind=self.kind, month__lt=run.month, invoices__status=Invoice.Status.DRAFT)
        runs = [*(earlier.distinct().order_by("month") if issue and earlier_drafts_too else ()), run]
        for each in runs:
            if issue:
                self.complete(start_issuing(each, today=today, reviewed_up_to=latest_draft_id(each)))
            self.report(each)
        return run

    def report(self, run: Run) -> None:
        drafts, issued, held = draft_totals(run), issued_totals(run), run.holds.count()
        summary: dict[str, Any] = {"drafts": drafts.count, "issued": issued.count, "held": held}
        self.tell(
            Text(
                "{run}: drafts {drafts} ({draft_net} net), issued {issued} ({issued_net} net), held {held}.",
                run=str(run),
                draft_net=say_euros(drafts.net),
                issued_net=say_euros(issued.net),
                **summary,
            )
        )
        for notice in run.notices.all():
            self.tell(f"  {notice}")
        for hold in run.holds.select_related("contract", "party")[:HOLDS_SHOWN]:
            self.tell(Text("  Held: {subject}. {reason}", subject=str(hold.contract or hold.party), reason=str(hold)))
        if held > HOLDS_SHOWN:
            self.tell(Text("  The admin lists the other held cases."))
