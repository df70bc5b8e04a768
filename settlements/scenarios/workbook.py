"""A scenario as a workbook: a sheet for each input table, which can be imported again, and the result."""

from dataclasses import astuple, replace
from itertools import islice

from django.db import transaction

from core.i18n import in_both_languages, say
from core.resources import LIMITS
from core.resources.widgets import spellings
from core.tables import InvalidFile, Problem, Table, fold, read_table
from core.tables.workbooks import is_workbook, read_sheets
from core.tables.writing import Heading, Sheet
from core.text import Text
from settlements.models import Scenario
from settlements.scenarios.comparison import comparison
from settlements.scenarios.computing import current_outcome
from settlements.scenarios.resources import InputResource, input_resources
from settlements.tables import as_sheet_rows

INVENTED = Text("The inputs of this scenario are invented.")


def input_sheets(scenario: Scenario) -> dict[str, Sheet]:
    exports = ((resource.title, resource.export()) for resource in input_resources(scenario))
    return {title: [dataset.headers, *dataset] for title, dataset in exports}


def result_sheets(scenario: Scenario) -> dict[str, Sheet]:
    outcome = current_outcome(scenario)
    head: list[list[object]] = [[Heading(scenario.name)]]
    if scenario.inputs_invented:
        head.append([say(INVENTED)])
    sheets: dict[str, Sheet] = {say(Text("Result")): [*head, *as_sheet_rows(outcome.tables)]}
    if compared := comparison(scenario, outcome.flows):
        sheets[say(Text("Comparison"))] = [*head, *as_sheet_rows(compared)]
    return sheets | input_sheets(scenario)


@transaction.atomic
def import_inputs(
    scenario: Scenario, content: bytes, *, dry_run: bool = False, decimal_mark: str = ""
) -> list[tuple[str, int, int]]:
    """Each table in the file replaces the stored one. Returns their titles, with the rows before and after."""
    LIMITS.require_size(len(content))
    locked = Scenario.objects.select_for_update().get(pk=scenario.pk)
    counts, problems = [], []
    for resource, sheet in _sheets(input_resources(scenario), content):
        try:
            table = _read(resource, content, sheet)
            before = resource.get_queryset().delete()[0]
            if faults := resource.problems(resource.import_table(table, dry_run=False, decimal_mark=decimal_mark)):
                raise InvalidFile(faults)
            counts.append((resource.title, before, len(table.rows)))
        except InvalidFile as error:
            problems += [_in_sheet(problem, sheet) for problem in error.problems]
    if problems:
        raise InvalidFile(problems)
    if _says_invented(content):
        locked.inputs_invented = True
        locked.save(update_fields=["inputs_invented"])
    transaction.set_rollback(dry_run)
    return counts


def _says_invented(content: bytes) -> bool:
    """An export says so below its title. Invented figures stay marked in whichever scenario takes them."""
    sheets = read_sheets(content).values() if is_workbook(content) else ()
    notice = astuple(in_both_languages(INVENTED))
    return any(cell in notice for rows in sheets for row in islice(rows, 2) for cell in row)


def _sheets(resources: list[InputResource], content: bytes) -> list[tuple[InputResource, str | None]]:
    """Sheets go by their names. A file without such a name is one table, known by its columns."""
    names = list(read_sheets(content)) if is_workbook(content) else []
    named = [
        (resource, name)
        for resource in resources
        for name in names
        if fold(name) in spellings(resource.model._meta.verbose_name_plural)
    ]
    if named:
        for name in set(names) - {name for _, name in named}:
            if _looks_like_input(resources, content, name):
                reason = Text(
                    "The sheet “{name}” looks like an input table. Name it one of: {names}.",
                    name=name,
                    names=[each.title for each in resources],
                )
                raise InvalidFile.because(reason)
        return list(named)
    headers = read_table(
        content, is_column=lambda text: any(each.headers.knows(text) for each in resources), limits=LIMITS
    ).headers
    return [(max(resources, key=lambda each: sum(map(each.headers.knows, headers))), None)]


def _looks_like_input(resources: list[InputResource], content: bytes, name: str) -> bool:
    first_row = next(read_sheets(content)[name], [])
    return any(sum(resource.headers.knows(str(cell)) for cell in first_row) > 1 for resource in resources)


def _read(resource: InputResource, content: bytes, sheet: str | None) -> Table:
    return read_table(content, is_column=resource.headers.knows, limits=LIMITS, sheet=sheet)


def _in_sheet(problem: Problem, sheet: str | None) -> Problem:
    return (
        replace(problem, message=Text("Sheet “{sheet}”: {why}", sheet=sheet, why=problem.message)) if sheet else problem
    )
