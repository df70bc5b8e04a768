"""A whole version as one workbook, with a sheet for each table."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from django.db import transaction
from import_export.results import RowResult

from core.resources import LIMITS
from core.resources.widgets import spellings
from core.tables import InvalidFile, Problem, Table, fold, read_table
from core.tables.workbooks import is_workbook, read_sheets
from core.tables.writing import Sheet
from core.text import Text
from tariffs.desk.editing import lock_draft
from tariffs.desk.tables import resource_of, rows_of, tables_of, title_of
from tariffs.models import TariffVersion

#: Excel cuts a sheet's name off after 31 characters, so only its beginning is compared.
COMPARED_LETTERS = 22


@dataclass
class SheetResult:
    model: Any
    headers: list[str]
    changed: list[RowResult] = field(default_factory=list)
    removed: list[Any] = field(default_factory=list)
    unchanged: int = 0


def export_sheets(version: TariffVersion) -> dict[str, Sheet]:
    """They do not name the version, so that one year's workbook can fill the next year's draft."""
    sheets: dict[str, Sheet] = {}
    for model in tables_of(version):
        resource = resource_of(model)()
        columns = [column for column in resource.get_export_fields() if column.column_name != "version"]
        sheets[title_of(model)] = [
            [resource.headers.header_for(column.column_name) for column in columns],
            *([column.export(row) for column in columns] for row in rows_of(version, model)),
        ]
    return sheets


@transaction.atomic
def import_workbook(version: TariffVersion, content: bytes, *, decimal_mark: str = "") -> list[SheetResult]:
    """Makes each table that has a sheet equal to it, or raises `InvalidFile` and stores nothing."""
    lock_draft(version)
    results, problems = [], []
    for name, model in _sheets(version, content):
        try:
            results.append(_import_sheet(version, model, content, name, decimal_mark))
        except InvalidFile as error:
            problems += [replace(each, column=" / ".join(filter(None, [name, each.column]))) for each in error.problems]
    if problems:
        raise InvalidFile(problems)
    return results


def _sheets(version: TariffVersion, content: bytes) -> Iterator[tuple[str, Any]]:
    LIMITS.require_size(len(content))
    if not is_workbook(content):
        raise InvalidFile.because(Text("This is no Excel workbook. Import a CSV file in the list of its table."))
    tables, names = tables_of(version), list(read_sheets(content))
    known = {
        spelling[:COMPARED_LETTERS]: model
        for model in tables
        for spelling in spellings(model._meta.verbose_name_plural)
    }
    matched = {name: known.get(fold(name)[:COMPARED_LETTERS]) for name in names}
    if stray := [name for name, model in matched.items() if model is None or [*matched.values()].count(model) > 1]:
        reason = Text(
            "Unknown or repeated sheets: {unknown}. Rename, hide or remove them. The tables are: {known}.",
            unknown=stray,
            known=[title_of(model) for model in tables],
        )
        raise InvalidFile([Problem(reason)])
    return iter(sorted(matched.items(), key=lambda entry: tables.index(entry[1])))


def _import_sheet(version: TariffVersion, model: Any, content: bytes, name: str, decimal_mark: str) -> SheetResult:
    resource = resource_of(model)(replacing=version)
    table = read_table(content, is_column=resource.headers.knows, limits=LIMITS, sheet=name)
    table = Table([*table.headers, "version"], [(number, [*cells, version.code]) for number, cells in table.rows])
    result = resource.import_table(table, dry_run=False, decimal_mark=decimal_mark)
    if problems := resource.problems(result):
        raise InvalidFile(problems)
    changed = [row for row in result.rows if not row.is_skip()]
    headers = [resource.headers.header_for(column) for column in resource.file_headers]
    return SheetResult(model, headers, changed, resource.removed, len(result.rows) - len(changed))
