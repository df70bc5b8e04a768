from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from billing.resources.storage_file import LIMITS, AccountReport, import_movements, summarise
from core import commands
from core.i18n import say
from core.money import trimmed
from core.refusals import Refusal
from core.tables import InvalidFile
from core.text import Text


class Command(commands.Command):
    help = "Imports the hourly movements of storage accounts. Each file is stored whole or not at all."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--dry-run", action="store_true", help="check the files and store nothing")
        parser.add_argument(
            "--decimal-mark", choices=[",", "."], default="", metavar="MARK", help="a comma or a point, if in doubt"
        )

    def handle(self, *args: Any, files: list[Path], dry_run: bool, decimal_mark: str, **options: Any) -> None:
        refused = []
        for path in files:
            try:
                reports = import_movements(
                    commands.read_input(path, LIMITS), decimal_mark=decimal_mark, dry_run=dry_run
                )
            except InvalidFile as error:
                refused.append(str(path))
                for problem in error.problems:
                    self.tell(f"{path}: {problem}")
            else:
                self.tell(f"{path}: {say(Text('Checked. Nothing was stored.') if dry_run else summarise(reports))}")
                for report in reports:
                    self.stdout.write(say(_as_text(report)))
        if refused:
            raise Refusal(Text("Nothing was imported from {files}.", files=refused))


def _as_text(report: AccountReport) -> Text:
    return Text(
        "{facility}, {account}, hours from {first} to {last}: the balance changes by {kwh} kWh. {counts}",
        facility=report.account.facility.name,
        account=report.account.code,
        first=report.first_hour,
        last=report.last_hour,
        kwh=trimmed(report.actual_change),
        counts=summarise([report]),
    )
