"""Sets a scenario's payments beside those in force."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from billing.rating.lines import WorkingTable
from core.money import rounded, to_cents
from core.text import Text
from settlements.cascade.results import Flow, Named
from settlements.models import EqualisationInput, GasNetworkInput, Scenario
from settlements.scenarios.inputs import named, rows_of
from tariffs.in_force import days_in_force
from tariffs.loading import rows_in_force
from tariffs.models import OrdainedPayment
from tariffs.vocabulary import PaymentKind

Key = tuple[PaymentKind, Named, Named, Named]
CASCADED_KINDS = (PaymentKind.COST_CASCADING, PaymentKind.AREA_MANAGER_FEE)


def payments_of(flows: Sequence[Flow]) -> dict[Key, Decimal]:
    """What can be ordained: one amount for each kind, area and pair of operators."""
    payments: dict[Key, Decimal] = {}
    for flow in flows:
        if flow.kind and flow.amount and flow.payer != flow.payee:
            _add(payments, (flow.kind, flow.area, flow.payer, flow.payee), flow.amount)
    return payments


def scope_of(scenario: Scenario) -> set[tuple[str, str]]:
    """The kinds and areas that the scenario speaks for, even where it finds that nothing is owed."""
    cascaded = {(kind.value, row.area.code) for row in rows_of(scenario, GasNetworkInput) for kind in CASCADED_KINDS}
    return cascaded | {(PaymentKind.EQUALISATION.value, row.area.code) for row in rows_of(scenario, EqualisationInput)}


def comparison(scenario: Scenario, flows: Sequence[Flow]) -> list[WorkingTable]:
    """A table for each kind of payment."""
    derived, scope, day = payments_of(flows), scope_of(scenario), scenario.version.last_day
    ordained: dict[Key, Decimal] = dict.fromkeys(derived, to_cents(0))
    known, unknown = set[tuple[str, str]](), set[tuple[str, str]]()
    candidates = OrdainedPayment.objects.filter(version__ordinance__commodity=scenario.commodity)
    in_force = [
        (row, row.area, days)
        for row, days in rows_in_force(candidates.select_related("area", "payer", "payee"), days_in_force())
        if row.area and (row.kind, row.area.code) in scope
    ]
    if scenario.version.is_draft:  # nothing is in force yet in the year that it prepares
        ends = (days.last_day for row, _, days in in_force if days.start <= day and row.annual_amount is not None)
        day = min(day, max(ends, default=day))
    for row, row_area, days in in_force:
        if day in days:
            (unknown if row.annual_amount is None else known).add((row.kind, row_area.code))
            if row.payer and row.payee and row.annual_amount is not None:
                key = (PaymentKind(row.kind), named(row_area), named(row.payer), named(row.payee))
                _add(ordained, key, row.annual_amount)
    rows = defaultdict(list)
    for key, before in ordained.items():
        (kind, area, payer, payee), after = key, derived.get(key, to_cents(0))
        figures: tuple[Decimal | None, ...] = (None, after, None, None)
        if (kind, area.code) in known - unknown:
            percent = rounded(Fraction(after - before) * 100 / Fraction(abs(before)), 1) if before else None
            figures = (before, after, after - before, percent)
        rows[kind].append((area.name, payer.name, payee.name, *figures))
    columns = [
        *(Text("Network area"), Text("Payer"), Text("Payee")),
        *(Text("In force"), Text("Scenario"), Text("Difference"), Text("Change (%)")),
    ]
    note = Text("In force on {day}. Empty: not known. A negative amount flows from payee to payer.", day=day)
    return [
        WorkingTable(Text("{kind} beside the payments in force (EUR a year)", kind=kind), columns, each, note)
        for kind, each in rows.items()
    ]


def _add(payments: dict[Key, Decimal], key: Key, amount: Decimal) -> None:
    kind, area, payer, payee = key
    if key not in payments and (reverse := (kind, area, payee, payer)) in payments:
        key, amount = reverse, -amount
    payments[key] = payments.get(key, to_cents(0)) + amount
