from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.i18n import say
from core.money import trimmed
from core.refusals import Refusal
from core.tables import InvalidFile
from core.text import Text
from metering.formats import LIMITS, read_series
from metering.importing import SeriesReport, check_series, import_series, summarise


class Command(commands.Command):
    help = "Imports interval data. Each file is stored whole or not at all."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--dry-run", action="store_true", help="check the files only; needs no master data")
        parser.add_argument("--json", action="store_true", help="print the series as JSON")
        parser.add_argument(
            "--decimal-mark", choices=[",", "."], default="", metavar="MARK", help="a comma or a point, if in doubt"
        )

    def execute(self, *args: Any, **options: Any) -> Any:
        self.needs_setup = not options["dry_run"]
        return super().execute(*args, **options)

    def handle(
        self, *args: Any, files: list[Path], dry_run: bool, json: bool, decimal_mark: str, **options: Any
    ) -> None:
        reports, refused = [], []
        for path in files:
            try:
                reports += self._import(path, dry_run=dry_run, decimal_mark=decimal_mark)
            except InvalidFile as error:
                refused.append(str(path))
                for problem in error.problems:
                    self.tell(f"{path}: {problem}")
        if not json:
            for report in reports:
                self.stdout.write(say(_as_text(report)))
        elif reports:
            self.write_json([_as_json(report) for report in reports])
        if refused:
            raise Refusal(Text("Nothing was imported from {files}.", files=refused))

    def _import(self, path: Path, *, dry_run: bool, decimal_mark: str) -> list[SeriesReport]:
        try:
            with path.open("rb") as file:
                content = file.read(LIMITS.bytes + 1)
        except OSError as error:
            raise InvalidFile.because(Text("The file cannot be read: {why}.", why=error.strerror)) from error
        all_series = read_series(content, decimal_mark=decimal_mark)
        reports = check_series(all_series) if dry_run else import_series(all_series)
        self.tell(f"{path}: {say(Text('Checked. Nothing was stored.') if dry_run else summarise(reports))}")
        return reports


def _as_text(report: SeriesReport) -> Text:
    return Text(
        "{point}, {register}, {start} to {end}: {kwh} kWh. Values: {count}. Missing: {missing}.",
        point=report.series.metering_point,
        register=report.series.register,
        start=report.start,
        end=report.end,
        kwh=trimmed(report.series.total_kwh),
        count=report.series.value_count,
        missing=report.missing_count,
    )


def _as_json(report: SeriesReport) -> dict[str, object]:
    return {
        "metering_point": report.series.metering_point,
        "direction": report.series.direction,
        "register": report.series.register,
        "intervals": report.series.value_count,
        "start": report.start.isoformat(),
        "end": report.end.isoformat(),
        "total_kwh": f"{trimmed(report.series.total_kwh, 3):f}",
    }
