"""Computes a scenario as a job, and keeps the result in both languages."""

from dataclasses import asdict, dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction

from billing.rating.lines import WorkingTable
from core import jobs
from core.i18n import in_both_languages
from core.models import Job, User
from core.refusals import Refusal
from core.text import Name, Text
from settlements.cascade.results import Flow, Named, Outcome
from settlements.models import Scenario, ScenarioResult
from settlements.scenarios.inputs import calculate, fingerprint
from tariffs.vocabulary import PaymentKind


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    #: Why the inputs were refused, if they were.
    error: Name | None
    is_current: bool
    computed_at: datetime


def start_computing(scenario: Scenario, *, user: User | None = None) -> Job:
    return jobs.create_job(COMPUTING, scenario.pk, [{}], user=user)


def latest_job(scenario: Scenario) -> Job | None:
    return Job.objects.filter(kind=COMPUTING.code, subject_id=scenario.pk).first()


@transaction.atomic
def compute(scenario_id: int) -> None:
    scenario = Scenario.objects.select_for_update().filter(pk=scenario_id).first()
    if scenario is None:
        return
    stamp = fingerprint(scenario)  # taken first, so that an edit during the computation shows as out of date
    try:
        outcome = calculate(scenario)
        content = {"tables": list(map(_pack_table, outcome.tables)), "flows": list(map(_pack_flow, outcome.flows))}
    except Refusal as refusal:
        content = {"error": _pack(refusal.reason)}
    ScenarioResult.objects.update_or_create(scenario=scenario, defaults={"fingerprint": stamp, "content": content})


def result_of(scenario: Scenario) -> Result | None:
    stored = ScenarioResult.objects.filter(scenario=scenario).first()
    if stored is None:
        return None
    content = stored.content
    outcome = Outcome(
        list(map(_unpack_table, content.get("tables", ()))), list(map(_unpack_flow, content.get("flows", ())))
    )
    return Result(
        outcome, _unpack(content.get("error")), stored.fingerprint == fingerprint(scenario), stored.computed_at
    )


def current_outcome(scenario: Scenario) -> Outcome:
    result = result_of(scenario)
    if result is None or result.error or not result.is_current:
        raise Refusal(Text("The scenario has no current result. Compute it first."))
    return result.outcome


def _pack(cell: object) -> Any:
    if cell is None or isinstance(cell, Decimal):
        return None if cell is None else f"{cell:f}"
    return asdict(in_both_languages(cell))


def _unpack(cell: Any) -> Any:
    if cell is None or isinstance(cell, str):
        return None if cell is None else Decimal(cell)
    return Name(**cell)


def _pack_table(table: WorkingTable) -> list[list[Any]]:
    return [list(map(_pack, row)) for row in ((table.title, table.note), table.columns, *table.rows)]


def _unpack_table(packed: list[list[Any]]) -> WorkingTable:
    (title, note), columns, *rows = (list(map(_unpack, row)) for row in packed)
    return WorkingTable(title, columns, rows, note)


def _pack_flow(flow: Flow) -> list[Any]:
    return [
        flow.kind,
        _pack(flow.amount),
        *([each.code, _pack(each.name)] for each in (flow.area, flow.payer, flow.payee)),
    ]


def _unpack_flow(packed: list[Any]) -> Flow:
    kind, amount, *names = packed
    area, payer, payee = (Named(code, _unpack(name)) for code, name in names)
    return Flow(kind and PaymentKind(kind), area, payer, payee, _unpack(amount))


COMPUTING = jobs.register(jobs.JobKind("settlements.compute", Text("Computing a scenario"), compute, "scenario"))
