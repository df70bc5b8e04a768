"""Imports a table with a row for each hour of a storage account, whole or not at all."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache, partial
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from billing.models import StorageAccount, StorageFacility
from billing.sources.bookings.storage_hours import Movements, check_hour, store_hours
from core.money import ZERO
from core.refusals import InvalidInput
from core.resources.columns import Headers
from core.tables import InvalidFile, Limits, Notation, Problem, Table, parse_number, parse_text, read_table
from core.tables.problems import MAX_PROBLEMS, shortened
from core.text import Text
from metering.formats.times import parse_start

LIMITS = Limits(megabytes=20, rows=100_000)
#: The German words are spelled out, so that a file stays readable whatever becomes of a translation.
COLUMNS = {
    "facility": (_("storage facility"), "Speicheranlage", "Speicher"),
    "account": (_("account"), _("storage account"), "Konto", "Speicherkonto"),
    "start": (_("start"), "hour start", "Beginn", "von"),
    "in_from_transmission": (_("in from transmission (kWh)"), "Einspeicherung Fernleitung (kWh)"),
    "in_from_distribution": (_("in from distribution (kWh)"), "Einspeicherung Verteilernetz (kWh)"),
    "out_to_transmission": (_("out to transmission (kWh)"), "Ausspeicherung Fernleitung (kWh)"),
    "out_to_distribution": (_("out to distribution (kWh)"), "Ausspeicherung Verteilernetz (kWh)"),
    "actual_change": (_("actual change (kWh)"), "Kontostandsänderung (kWh)"),
}
REQUIRED = ("facility", "account", "start", "actual_change")
FIGURES = tuple(field.name for field in fields(Movements))


class Row(NamedTuple):
    number: int
    #: The time's earlier and later meaning.
    start: tuple[int, int]
    movements: Movements


@dataclass(frozen=True)
class AccountReport:
    account: StorageAccount
    first_hour: datetime
    last_hour: datetime
    actual_change: Decimal
    counts: Counter[str]


def find_account(facility: StorageFacility, cell: object) -> StorageAccount:
    if found := _named(cell, facility.accounts.all(), "code"):
        return found
    reason = Text("{facility} has no account “{value}”. Enter it first.", facility=facility.name, value=shortened(cell))
    raise InvalidInput(reason)


def import_movements(content: bytes, *, decimal_mark: str = "", dry_run: bool = False) -> list[AccountReport]:
    """Raises `InvalidFile`."""
    headers = Headers(COLUMNS)
    table = read_table(content, is_column=headers.knows, limits=LIMITS)
    columns = headers.match(table.headers, required=REQUIRED)
    if not table.rows:
        raise InvalidFile.because(Text("The file has no rows below its column names."))
    problems: list[Problem] = []
    rows = _read_rows(table, columns, _notation(table, list(columns), decimal_mark), problems)
    hours = {account: _checked_hours(account, own, problems) for account, own in rows.items()}
    if problems:
        raise InvalidFile(problems)
    return store_accounts(hours, dry_run=dry_run)


@transaction.atomic
def store_accounts(
    hours: dict[StorageAccount, dict[datetime, Movements]], *, dry_run: bool = False
) -> list[AccountReport]:
    reports = []
    for account in sorted(hours, key=lambda account: account.pk):  # one order of locking for everyone
        own = hours[account]
        change = sum((each.actual_change for each in own.values()), ZERO)
        reports.append(AccountReport(account, min(own), max(own), change, store_hours(account, own)))
    transaction.set_rollback(dry_run)
    return reports


def total_counts(reports: Iterable[AccountReport]) -> dict[str, int]:
    counts = Counter(added=0, replaced=0, unchanged=0)
    for report in reports:
        counts.update(report.counts)
    return dict(counts)


def summarise(reports: Iterable[AccountReport]) -> Text:
    return Text("New hours: {added}. Replaced: {replaced}. Unchanged: {unchanged}.", **total_counts(reports))


def _named(cell: object, records: Iterable[Any], field: str) -> Any:
    text = parse_text(cell)
    fitting = [record for record in records if getattr(record, field).casefold() == text.casefold()]
    fitting = [record for record in fitting if getattr(record, field) == text] or fitting
    return fitting[0] if len(fitting) == 1 else None


def _notation(table: Table, names: list[str], decimal_mark: str) -> Notation:
    figures, start = [index for index, name in enumerate(names) if name in FIGURES], names.index("start")
    return Notation.of(
        numbers={cells[index] for _, cells in table.rows for index in figures},
        days={cells[start] for _, cells in table.rows},
        separator=table.separator,
        decimal_mark=decimal_mark,
    )


def _read_rows(
    table: Table, columns: dict[str, str], notation: Notation, problems: list[Problem]
) -> dict[StorageAccount, list[Row]]:
    parsers: dict[str, Callable[[Any], Any]] = {
        "facility": cache(partial(_facility, list(StorageFacility.objects.prefetch_related("accounts")))),
        "account": parse_text,
        "start": cache(partial(parse_start, notation=notation)),
        **dict.fromkeys(FIGURES, partial(parse_number, notation=notation)),
    }
    account_of = cache(find_account)
    rows = defaultdict(list)
    for number, cells in table.rows:
        values, before = {}, len(problems)
        for name, cell in zip(columns, cells, strict=True):
            try:
                if cell != "":
                    values[name] = parsers[name](cell)
                elif name in REQUIRED:
                    raise InvalidInput(_why_needed(name))
            except InvalidInput as refusal:
                problems.append(Problem(refusal.reason, number, columns[name]))
        if len(problems) == before:
            try:
                account, start = account_of(values.pop("facility"), values.pop("account")), values.pop("start")
                rows[account].append(Row(number, start, Movements(**values)))
            except InvalidInput as refusal:
                problems.append(Problem(refusal.reason, number, columns["account"]))
        if len(problems) >= MAX_PROBLEMS:
            raise InvalidFile(problems)
    return rows


def _facility(facilities: list[StorageFacility], cell: object) -> StorageFacility:
    if found := _named(cell, facilities, "code") or _named(cell, facilities, "name"):
        return found
    raise InvalidInput(Text("There is no storage facility “{value}”. Enter it first.", value=shortened(cell)))


def _why_needed(name: str) -> Text:
    if name == "actual_change":
        return Text("An empty change is not zero. Enter 0 if the balance stayed the same, or remove the row.")
    return Text("This cell must be filled in.")


def _checked_hours(account: StorageAccount, rows: list[Row], problems: list[Problem]) -> dict[datetime, Movements]:
    hours: dict[datetime, Movements] = {}
    numbers: dict[datetime, int] = {}
    for row, start in _settled(rows, problems):
        try:
            if start in numbers:
                raise InvalidInput(Text("This interval is already in row {row}. Keep only one.", row=numbers[start]))
            check_hour(account, start, row.movements)
        except InvalidInput as refusal:
            problems.append(Problem(refusal.reason, row.number))
        else:
            hours[start], numbers[start] = row.movements, row.number
        if len(problems) >= MAX_PROBLEMS:
            raise InvalidFile(problems)
    return hours


def _settled(rows: list[Row], problems: list[Problem]) -> Iterator[tuple[Row, datetime]]:
    """The hour that autumn repeats is summer time in its first row and winter time in its second."""
    occurrences, seen = Counter(row.start for row in rows), set()
    runs_backwards = rows[0].start > rows[-1].start
    for row in rows:
        earlier, later = row.start
        if earlier != later and (occurrences[row.start] == 1 or runs_backwards):
            reason = Text(
                "This time occurs twice on the day that summer time ends. Give both rows, in a file that runs"
                " from early to late, or add the offset +02:00 or +01:00."
            )
            problems.append(Problem(reason, row.number))
        else:
            yield row, datetime.fromtimestamp(later if row.start in seen else earlier, UTC)
            seen.add(row.start)
