"""Gas § 17 and electricity § 13: operators who share a tariff make each other's revenue match the allowed costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from billing.rating.lines import WorkingTable
from core.money import ZERO, to_cents
from core.refusals import InvalidInput
from core.text import Text
from settlements.cascade.allocation import pro_rata
from settlements.cascade.results import TOTAL, Flow, Named, Outcome, require_distinct, require_not_negative, totalled
from tariffs.vocabulary import PaymentKind


@dataclass(frozen=True)
class Position:
    operator: Named
    allowed_costs: Decimal
    revenue: Decimal
    handles_payments: bool = False

    @property
    def surplus(self) -> Decimal:
        return self.revenue - self.allowed_costs


def equalise(area: Named, positions: Sequence[Position]) -> Outcome:
    positions = sorted(positions, key=lambda position: position.operator)
    _check(area, positions)
    owed = {each.operator: each.surplus for each in positions if each.surplus > 0}
    claims = {each.operator: -each.surplus for each in positions if each.surplus < 0}
    if handler := next((each.operator for each in positions if each.handles_payments), None):
        cells = {(payer, handler): amount for payer, amount in owed.items() if payer != handler}
        cells |= {(handler, payee): amount for payee, amount in claims.items() if payee != handler}
        note = Text("{operator} collects from all who owe and pays all who have a claim.", operator=handler.name)
    else:
        cells, note = pro_rata(owed, claims), PRO_RATA
    overview = totalled(
        Text("Equalisation in {area}: positions (EUR)", area=area.name),
        [
            Text("Operator"),
            Text("Allowed costs"),
            Text("Revenue at the common tariff"),
            Text("Pays (+) or receives (−)"),
        ],
        ((each.operator.name, *map(to_cents, (each.allowed_costs, each.revenue, each.surplus))) for each in positions),
    )
    matrix = (
        [payment_matrix(Text("Equalisation in {area}: payments (EUR)", area=area.name), cells, note)] if cells else []
    )
    flows = [Flow(PaymentKind.EQUALISATION, area, *parties, amount) for parties, amount in cells.items()]
    return Outcome([overview, *matrix], flows)


PRO_RATA = Text("Each row's amount is divided among the columns in proportion to their claims.")


def payment_matrix(title: Text, cells: Mapping[tuple[Named, Named], Decimal], note: Text) -> WorkingTable:
    payers, payees = (sorted({cell[side] for cell in cells}) for side in (0, 1))
    rows = [[cells.get((payer, payee), to_cents(0)) for payee in payees] for payer in payers]
    return totalled(
        title,
        [Text("Payer"), *(Text("to {payee}", payee=payee.name) for payee in payees), TOTAL],
        ((payer.name, *row, sum(row, ZERO)) for payer, row in zip(payers, rows, strict=True)),
        note,
    )


def _check(area: Named, positions: Sequence[Position]) -> None:
    require_distinct([each.operator for each in positions], area.name)
    for each in positions:
        require_not_negative(each, each.operator.name)
    if sum(each.handles_payments for each in positions) > 1:
        raise InvalidInput(Text("{area}: only one operator can handle the payments.", area=area.name))
    costs, revenue = (
        sum((each.allowed_costs for each in positions), ZERO),
        sum((each.revenue for each in positions), ZERO),
    )
    if costs != revenue:
        reason = Text(
            "The positions in {area} do not balance: revenue {revenue} EUR, allowed costs {costs} EUR, "
            "difference {difference} EUR. Correct them, or add the operator that is missing.",
            area=area.name,
            revenue=to_cents(revenue),
            costs=to_cents(costs),
            difference=to_cents(revenue - costs),
        )
        raise InvalidInput(reason)
    if not costs:
        raise InvalidInput(
            Text("{area}: costs and revenue are all zero. Enter them, or remove the rows.", area=area.name)
        )
