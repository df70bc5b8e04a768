"""Lays out a chart of bars or steps for `templates/_chart.html`. Floats only ever place things here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from math import ceil, floor, log10

from core.i18n import say
from core.money import trimmed

WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 900, 250, 70, 12, 24
MOST_LABELS = 12
#: The width that a label takes for each character, with the space around it.
CHARACTER_WIDTH = 9
#: Told apart with the common kinds of colour blindness too.
COLOURS = ("#1d5fbf", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a7a7a", "#b8a900")
ALERT = "#c0392b"


@dataclass(frozen=True)
class Layer:
    name: object
    #: One for each place on the axis. None leaves the place empty.
    values: Sequence[Decimal | None]
    #: Bars are stacked. A line runs level across each place.
    is_line: bool = False
    colour: str = ""


@dataclass(frozen=True)
class Shape:
    name: str
    colour: str
    path: str
    is_line: bool


@dataclass
class Chart:
    #: Says what the chart shows to those who cannot see it.
    description: object
    unit: object
    #: One for each place. Of many, only some are printed; empty ones never are.
    labels: Sequence[object]
    layers: Sequence[Layer]
    width: int = field(default=WIDTH, init=False)
    height: int = field(default=HEIGHT, init=False)

    def __post_init__(self) -> None:
        bars = [[float(value or 0) for value in layer.values] for layer in self.layers if not layer.is_line]
        reach = [float(value or 0) for layer in self.layers if layer.is_line for value in layer.values]
        for stack in zip(*bars, strict=True):
            reach += [sum(value for value in stack if value > 0), sum(value for value in stack if value < 0)]
        lowest, highest = min([0, *reach]), max([0, *reach])
        rough = (highest - lowest or 1) / 4
        power = Decimal(10) ** floor(log10(rough))
        self.step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        self.first_tick = floor(lowest / float(self.step))
        self.last_tick = max(ceil(highest / float(self.step)), self.first_tick + 1)
        self.description, self.unit = say(self.description), say(self.unit)

    def _x(self, place: float) -> str:
        return f"{LEFT + (WIDTH - LEFT) * place / max(len(self.labels), 1):.1f}"

    def _y(self, value: float) -> str:
        share = (value / float(self.step) - self.first_tick) / (self.last_tick - self.first_tick)
        return f"{HEIGHT - BOTTOM - share * (HEIGHT - BOTTOM - TOP):.1f}"

    def ticks(self) -> list[tuple[str, str]]:
        values = (self.step * tick for tick in range(self.first_tick, self.last_tick + 1))
        return [(self._y(float(value)), say(trimmed(value))) for value in values]

    def axis(self) -> list[tuple[str, str]]:
        named = [(place, say(label)) for place, label in enumerate(self.labels) if label]
        fitting = (WIDTH - LEFT) // (CHARACTER_WIDTH * max((len(label) for _, label in named), default=1))
        shown = named[:: ceil(len(named) / min(fitting or 1, MOST_LABELS)) or 1]
        inside = (each for each in shown if each[0] + 0.5 < len(self.labels) * 0.97)
        return [(self._x(place + 0.5), label) for place, label in inside]

    def shapes(self) -> list[Shape]:
        above, below = [0.0] * len(self.labels), [0.0] * len(self.labels)
        return [
            Shape(
                say(layer.name),
                layer.colour or COLOURS[index % len(COLOURS)],
                "".join(self._line(layer) if layer.is_line else self._bars(layer, above, below)),
                layer.is_line,
            )
            for index, layer in enumerate(self.layers)
        ]

    def _line(self, layer: Layer) -> Iterator[str]:
        previous = None
        for place, value in enumerate(layer.values):
            if value is not None:
                level = self._y(float(value))
                yield f"M{self._x(place)} {level}" if previous is None else f"V{level}"
                yield f"H{self._x(place + 1)}"
            previous = value

    def _bars(self, layer: Layer, above: list[float], below: list[float]) -> Iterator[str]:
        margin = 0.15 if len(self.labels) < 100 else 0
        for place, value in enumerate(layer.values):
            if value:
                stack = above if value > 0 else below
                base, stack[place] = stack[place], stack[place] + float(value)
                left, right = self._x(place + margin), self._x(place + 1 - margin)
                yield f"M{left} {self._y(base)}V{self._y(stack[place])}H{right}V{self._y(base)}Z"
