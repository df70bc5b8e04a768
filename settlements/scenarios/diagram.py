"""Lays out who pays whom: payers on the left, payees on the right, and a band as wide as each amount."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from core.i18n import say, say_euros
from core.text import Text
from settlements.cascade.results import Flow, Named
from tariffs.vocabulary import PaymentKind

# In a drawing 1000 units wide.
LEFT, RIGHT, BAR = 320, 680, 10
LABEL_HEIGHT, GAP, HEIGHT_PER_PARTY, LONGEST_NAME = 32, 6, 26, 44
COLOURS = ("#1d5fbf", "#d97706", "#0f9d76", "#9333ea", "#dc2626", "#0891b2", "#65a30d", "#db2777")

Amounts = dict[tuple[Named, Named], Decimal]


@dataclass(frozen=True)
class Node:
    name: str
    amount: str
    x: int
    top: int
    height: int
    is_payer: bool

    @property
    def middle(self) -> int:
        return self.top + self.height // 2


@dataclass(frozen=True)
class Band:
    path: str
    width: str
    colour: str
    description: str


@dataclass(frozen=True)
class Diagram:
    title: str
    height: int
    nodes: list[Node]
    bands: list[Band]


def diagrams(flows: Sequence[Flow]) -> list[Diagram]:
    groups: dict[object, Amounts] = defaultdict(lambda: defaultdict(Decimal))
    for flow in flows:
        if flow.amount and flow.payer != flow.payee:
            parties = (flow.payer, flow.payee) if flow.amount > 0 else (flow.payee, flow.payer)
            groups[_title(flow)][parties] += abs(flow.amount)
    return [_diagram(say(title), amounts) for title, amounts in groups.items()]


def _title(flow: Flow) -> object:
    if flow.kind is None:
        return Text("Transmission costs of {area}, paid through the rates", area=flow.area.name)
    if flow.kind is PaymentKind.EQUALISATION:
        return Text("Equalisation in {area}", area=flow.area.name)
    return flow.kind


def _diagram(title: str, amounts: Amounts) -> Diagram:
    payers, payees = _totals(amounts, 0), _totals(amounts, 1)
    scale = HEIGHT_PER_PARTY * max(len(payers), len(payees)) / float(sum(amounts.values()))
    left = dict(_nodes(payers, scale, is_payer=True))
    right = dict(_nodes(payees, scale, is_payer=False))
    starts, ends = ({party: float(node.top) for party, node in side.items()} for side in (left, right))
    bands, middle = [], (LEFT + RIGHT) // 2
    for payer in payers:
        for index, payee in enumerate(payees):
            if amount := amounts.get((payer, payee)):
                width = float(amount) * scale
                start, end = starts[payer] + width / 2, ends[payee] + width / 2
                starts[payer], ends[payee] = starts[payer] + width, ends[payee] + width
                path = f"M{LEFT + BAR},{start:.1f} C{middle},{start:.1f} {middle},{end:.1f} {RIGHT},{end:.1f}"
                text = Text(
                    "{payer} pays {payee} {amount}", payer=payer.name, payee=payee.name, amount=say_euros(amount)
                )
                bands.append(Band(path, f"{max(width, 1):.1f}", COLOURS[index % len(COLOURS)], say(text)))
    nodes = [*left.values(), *right.values()]
    return Diagram(title, max(node.middle + max(node.height, LABEL_HEIGHT) // 2 for node in nodes) + GAP, nodes, bands)


def _totals(amounts: Amounts, side: int) -> dict[Named, Decimal]:
    """The largest first."""
    totals: dict[Named, Decimal] = defaultdict(Decimal)
    for parties, amount in amounts.items():
        totals[parties[side]] += amount
    return dict(sorted(totals.items(), key=lambda entry: -entry[1]))


def _nodes(totals: dict[Named, Decimal], scale: float, *, is_payer: bool) -> Iterator[tuple[Named, Node]]:
    top = 0
    for party, amount in totals.items():
        height, name = max(round(float(amount) * scale), 1), say(party.name)
        slot = max(height, LABEL_HEIGHT)
        name = name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"
        yield (
            party,
            Node(name, say_euros(amount), LEFT if is_payer else RIGHT, top + (slot - height) // 2, height, is_payer),
        )
        top += slot + GAP
