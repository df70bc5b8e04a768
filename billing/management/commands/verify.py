from typing import Any

from django.core.management.base import CommandParser

from billing.corrections.rechecking import unfinished_rechecks
from billing.corrections.verifying import Finding, verify
from billing.models import Invoice, NumberSeries
from core import commands
from core.i18n import say
from core.refusals import Refusal
from core.text import Text


class Command(commands.Command):
    help = "Checks the numbers, sums and documents of issued invoices, rates them again, and proves the ledger."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--year", type=int, help="only the invoices issued in this year")
        parser.add_argument("--json", action="store_true", help="print the findings as JSON")

    def handle(self, *args: Any, year: int | None, json: bool, **options: Any) -> None:
        invoices, all_series = Invoice.objects.filter(status=Invoice.Status.ISSUED), NumberSeries.objects.all()
        if year:
            invoices, all_series = invoices.filter(number_year=year), all_series.filter(year=year)
        findings = []
        for finding in verify(invoices, all_series):
            findings.append(finding)
            if not json:
                self.stdout.write(_as_text(finding))
        if json:
            self.write_json([vars(finding) | {"problem": say(finding.problem)} for finding in findings])
        faults = sum(finding.is_fault for finding in findings)
        summary = Text("Invoices checked: {count}. Faults: {faults}.", count=invoices.count(), faults=faults)
        if explained := sum(finding.is_explained for finding in findings):
            self.tell(Text("Invoices that a corrected rule prices differently: {count}.", count=explained))
        if unfinished_rechecks():
            self.tell(Text("The invoices are not all checked against the corrected rules yet. Run `setup` again."))
        if faults:
            raise Refusal(summary)
        self.tell(summary)


def _as_text(finding: Finding) -> str:
    sentences = [finding.problem]
    if finding.is_explained:
        sentences.append(Text("A corrected rule explains this."))
    if finding.is_accepted:
        sentences.append(Text("A clerk has accepted this."))
    return f"{finding.issuer} {finding.number}: {' '.join(map(say, sentences))}"
