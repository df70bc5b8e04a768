from argparse import ArgumentTypeError
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from core import commands
from core.i18n import say
from core.money import trimmed
from core.refusals import InvalidInput, Refusal
from core.tables import InvalidFile, Notation, parse_number
from core.text import Text
from metering.formats import LIMITS, Statements, read_file
from metering.formats.statements import FileClock, FileUnit, TimeLabel, Unclear
from metering.imports import files as meter_files
from metering.imports.importing import SeriesReport, check_series
from metering.imports.reports import describe, warnings_about, worded
from metering.vocabulary import Register

CHOICES = {"direction": Register, "time_label": TimeLabel, "clock": FileClock, "unit": FileUnit}


def factor_argument(text: str) -> Decimal:
    try:
        if 0 < (factor := parse_number(text.replace(",", "."), Notation("."))) < 1000:
            return factor
    except InvalidInput:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number of kWh; write it as 11.3")


class Command(commands.Command):
    help = "Imports interval data. Each file is stored whole or not at all."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--dry-run", action="store_true", help="check the files only; needs no master data")
        parser.add_argument("--json", action="store_true", help="print the series as JSON")
        stated = parser.add_argument_group("what a file leaves unclear")
        stated.add_argument("--metering-point", metavar="ID")
        for name, options in CHOICES.items():
            spelled = {option.lower(): option.value for option in options}
            stated.add_argument(
                _flag(name),
                choices=list(spelled.values()),
                type=partial(_in_any_case, spelled),
            )
        stated.add_argument("--kwh-per-m3", type=factor_argument, metavar="KWH")
        stated.add_argument("--column", metavar="NAME", help="the column of values to read")
        stated.add_argument("--decimal-mark", choices=[",", "."], metavar="MARK", help="a comma or a point")

    def execute(self, *args: Any, **options: Any) -> Any:
        self.needs_setup = not options["dry_run"]
        return super().execute(*args, **options)

    def handle(self, *args: Any, files: list[Path], dry_run: bool, json: bool, **options: Any) -> None:
        stated = Statements.from_strings({name: options[name] for name in Statements.names()})
        reports, refused = [], []
        for path in files:
            try:
                content = commands.read_input(path, LIMITS)
                reports += self._check(path, content, stated) if dry_run else self._import(path, content, stated)
            except InvalidFile as error:
                refused.append(str(path))
                flag = f" ({_flag(error.statement)})" if isinstance(error, Unclear) else ""
                for problem in error.problems:
                    self.tell(f"{path}: {problem}{flag}")
        if not json:
            for report in reports:
                self.stdout.write(say(_as_text(report)))
        elif reports:
            self.write_json([describe(report) for report in reports])
        if refused:
            raise Refusal(Text("Nothing was imported from {files}.", files=refused))

    def _check(self, path: Path, content: bytes, stated: Statements) -> list[SeriesReport]:
        found = read_file(content, stated)
        reports = check_series(found.series)
        self._report(path, found.detected, warnings_about(found, reports), Text("Checked. Nothing was stored."))
        return reports

    def _import(self, path: Path, content: bytes, stated: Statements) -> list[SeriesReport]:
        file, found = meter_files.new_file(path.name, content, stated), read_file(content, stated)
        with transaction.atomic():
            reports = meter_files.take_in(file, found)
            if not meter_files.earlier_import(file):
                meter_files.keep(file, content)
        report = meter_files.report_of(file)
        self._report(path, found.detected, worded(report.warnings), report.summary)
        return reports

    def _report(self, path: Path, detected: list[Text], warnings: list[Any], outcome: Text) -> None:
        self.tell(f"{path}: {' '.join(map(say, detected))}")
        for warning in warnings:
            self.tell(Text("{file}: Warning: {warning}", file=str(path), warning=warning))
        self.tell(f"{path}: {say(outcome)}")


def _in_any_case(spelled: dict[str, str], text: str) -> str:
    return spelled.get(text.lower(), text)


def _flag(statement: str) -> str:
    return f"--{statement.replace('_', '-')}"


def _as_text(report: SeriesReport) -> Text:
    series = report.series
    return Text(
        "{point}, {register}, {start} to {end}: {kwh} kWh. Values: {count}. Missing: {missing}.",
        point=series.metering_point or "?",
        register=series.foreign_register or series.register,
        start=series.start,
        end=series.end,
        kwh=trimmed(series.total_kwh),
        count=series.value_count,
        missing=series.missing_count,
    )
