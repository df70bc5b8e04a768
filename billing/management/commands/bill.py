from dataclasses import asdict
from datetime import date
from typing import Any

from billing.models import Run
from billing.runs.command import RunCommand
from billing.runs.summary import draft_totals, issued_totals


class Command(RunCommand):
    help = "Drafts, or issues, all network charges that are due by the end of a month."
    kind = Run.Kind.NETWORK_CHARGES

    def handle(self, *args: Any, month: date, issue: bool, json: bool, **options: Any) -> None:
        run = self.run_month(month, issue=issue, earlier_drafts_too=True)
        if json:
            held = [
                {
                    "contract": hold.contract and hold.contract.number,
                    "party": hold.party.code,
                    "code": hold.code,
                    "reason": str(hold),
                }
                for hold in run.holds.select_related("contract", "party")
            ]
            self.write_json(
                {
                    "month": f"{run.month:%Y-%m}",
                    "drafts": asdict(draft_totals(run)),
                    "issued": asdict(issued_totals(run)),
                    "held": held,
                    "notices": [str(notice) for notice in run.notices.all()],
                }
            )
