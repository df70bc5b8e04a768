from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from billing.reports.journal import issued_in, journal_rows, journal_sheets
from core import commands
from core.periods import Period
from core.refusals import Refusal
from core.tables.writing import stream_csv, write_xlsx
from core.text import Text
from tariffs.models import Operator


class Command(commands.Command):
    help = "Writes the journal of the invoices issued in a month."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("month", type=commands.month_argument, metavar="YYYY-MM")
        parser.add_argument("file", type=Path, metavar="FILE", help="a workbook if it ends in .xlsx, otherwise CSV")
        parser.add_argument("--operator", metavar="CODE", help="only this issuer's invoices")

    def handle(self, *args: Any, month: date, file: Path, operator: str | None, **options: Any) -> None:
        issuer = Operator.objects.filter(code=operator).first() if operator else None
        if operator and not issuer:
            raise Refusal(Text("There is no operator “{code}”.", code=operator))
        invoices = issued_in(Period.month_of(month), issuer)
        is_workbook = file.suffix.lower() == ".xlsx"
        pieces = [write_xlsx(journal_sheets(invoices))] if is_workbook else stream_csv(journal_rows(invoices))
        try:
            with file.open("wb") as target:
                target.writelines(pieces)
        except OSError as error:
            raise Refusal(Text("{file} cannot be written: {why}.", file=str(file), why=error.strerror)) from error
        self.tell(Text("Invoices in {file}: {count}.", file=str(file), count=invoices.count()))
