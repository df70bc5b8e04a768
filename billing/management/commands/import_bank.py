from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from billing.receivables.bank.formats import LIMITS, ReadStatement, read_statements
from billing.receivables.bank.importing import Result, match_here, results_of, rolled_back, summarise
from billing.receivables.bank.storing import HEAD, Stored, UnknownAccount, lock_imports, store_statements
from billing.receivables.ledger.locks import lock_all_ledgers
from core import commands
from core.i18n import say
from core.refusals import Refusal
from core.tables import InvalidFile
from core.text import Text
from tariffs.models import Operator

#: A file's statements, as read and as stored. A dry run stores none whose operator it does not know.
File = tuple[Path, list[ReadStatement], list[Stored]]


class Command(commands.Command):
    help = "Imports bank statements (camt, CSV or XLSX), and books what is certain. A bad file stores nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--operator", metavar="CODE", help="whose account it is, if its IBAN does not tell")
        parser.add_argument("--dry-run", action="store_true", help="check the files and store nothing")
        parser.add_argument("--json", action="store_true", help="print the statements with their transactions")
        parser.add_argument(
            "--decimal-mark", choices=[",", "."], default="", metavar="MARK", help="a comma or a point, if in doubt"
        )

    def handle(self, *args: Any, files: list[Path], dry_run: bool, **options: Any) -> None:
        operator, listing = _operator(options["operator"]), []
        with ExitStack() as stack:
            if dry_run:
                stack.enter_context(rolled_back())
                lock_imports()
                if len(files) > 1:  # one transaction learns their operators only as it goes
                    lock_all_ledgers()
            outcomes = [self._store(path, operator, options["decimal_mark"], dry_run) for path in files]
            taken = [each for each in outcomes if each]
            # Matching follows the last file, so that the days count in their order however the files are named.
            match_here([each for *_, stored in taken for each in stored], today=timezone.localdate())
            for path, read, stored in taken:
                listing += self._report(path, read, results_of(stored), dry_run)
        if dry_run and taken:
            self.tell(Text("Checked. Nothing was stored."))
        if options["json"]:
            self.write_json(listing)
        if refused := [str(path) for path, outcome in zip(files, outcomes, strict=True) if not outcome]:
            raise Refusal(Text("Nothing was imported from {files}.", files=refused))

    def _store(self, path: Path, operator: Operator | None, decimal_mark: str, dry_run: bool) -> File | None:
        read: list[ReadStatement] = []
        try:
            read = read_statements(commands.read_input(path, LIMITS), decimal_mark=decimal_mark)
            return path, read, store_statements(read, path.name, operator)
        except InvalidFile as error:
            for problem in error.problems:
                self.tell(f"{path}: {problem}")
            return (path, read, []) if dry_run and isinstance(error, UnknownAccount) else None

    def _report(
        self, path: Path, read: list[ReadStatement], results: list[Result], dry_run: bool
    ) -> list[dict[str, Any]]:
        listing = [_as_json(path, each, results[index] if results else None) for index, each in enumerate(read)]
        for warning in dict.fromkeys(warning for each in listing for warning in each["warnings"]):
            self.tell(f"{path}: {warning}")
        count = Text("Transactions: {count}.", count=sum(len(each.transactions) for each in read))
        self.tell(f"{path}: {say(summarise(results, is_preview=dry_run) if results else count)}")
        return listing


def _operator(code: str | None) -> Operator | None:
    if code is None:
        return None
    if operator := Operator.objects.filter(code=code).first() or Operator.objects.filter(code__iexact=code).first():
        return operator
    raise Refusal(Text("There is no operator with the code “{code}”.", code=code))


def _as_json(path: Path, read: ReadStatement, result: Result | None) -> dict[str, Any]:
    states: list[str | None] = [*result.states] if result else [None for _ in read.transactions]
    return {
        "file": str(path),
        "operator": result and result.stored.statement.operator.code,
        **{name: getattr(read, name) for name in HEAD},
        "warnings": [say(each) for each in (result.warnings if result else read.warnings)],
        "transactions": [vars(each) | {"state": state} for each, state in zip(read.transactions, states, strict=True)],
    }
