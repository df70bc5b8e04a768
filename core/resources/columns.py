"""A file's columns, and how its headers are matched to them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from import_export.fields import Field

from core.i18n import say
from core.refusals import InvalidInput, Refusal
from core.resources.widgets import Widget, by_spelling, spellings, widget_for
from core.tables import InvalidFile, Notation, Problem, fold
from core.tables.problems import shortened
from core.text import Text


class Column(Field):
    """The column for a model field. `attribute` is the path to its value, where it is on another record."""

    def __init__(
        self,
        model_field: Any,
        *,
        attribute: str = "",
        widget: Callable[[Any], Widget] = widget_for,
        aliases: Sequence[object] = (),
        optional: bool = False,
        help_text: object = "",
    ) -> None:
        super().__init__(
            attribute=attribute or model_field.name, column_name=model_field.name, widget=widget(model_field)
        )
        self.model_field, self.aliases = model_field, aliases
        self.help_text, self.has_own_help = help_text or model_field.help_text, bool(help_text)
        self.is_required = not (optional or model_field.blank or model_field.has_default())

    @classmethod
    def of(cls, model: type[Model], name: str, **options: Any) -> "Column":
        return cls(model._meta.get_field(name), **options)

    def clean(self, row: Mapping[str, Any], **options: Any) -> Any:
        cell = row[self.column_name]
        if cell is not None and cell != "":
            return self.widget.clean(cell, row, **options)
        if self.is_required:
            raise InvalidInput(Text("This cell must be filled in."))
        if self.model_field.default is True:
            raise InvalidInput(Text("Enter yes or no."))  # an empty cell reads as no, but the default is yes
        return self.model_field.get_default()


def read_columns(columns: Mapping[str, Column], row: Mapping[str, Any], notation: Notation) -> dict[str, Any]:
    """Raises a `ValidationError` that names every bad value."""
    values, errors = {}, {}
    for name in row:
        try:
            values[name] = columns[name].clean(row, notation=notation)
        except Refusal as refusal:
            errors[name] = say(refusal.reason)
    if errors:
        raise ValidationError(errors)
    return values


class Headers:
    """Knows each column by its field name, and by its label in each language."""

    def __init__(self, labels: Mapping[str, Iterable[object]]) -> None:
        known = ((name, {each for label in names for each in spellings(label)}) for name, names in labels.items())
        self.names = by_spelling(known) | {fold(name): name for name in labels}
        self.labels = {name: _capitalised(str(next(iter(names)))) for name, names in labels.items()}

    def knows(self, header: str) -> bool:
        return fold(header) in self.names

    def name_of(self, header: str) -> str | None:
        return self.names.get(fold(header))

    def header_for(self, name: str) -> str:
        return self.labels[name] if self.names.get(fold(self.labels[name])) == name else name

    def match(self, headers: Sequence[str], *, required: Iterable[str]) -> dict[str, str]:
        """The file's header for each column that it has, in the file's order."""
        matched: dict[str, str] = {}
        reasons = []
        for header in filter(self.knows, headers):
            if (name := self.names[fold(header)]) in matched:
                reasons.append(Text("“{a}” and “{b}” are the same column. Remove one.", a=matched[name], b=header))
            matched[name] = header
        if unknown := [shortened(header) for header in headers if not self.knows(header)]:
            reason = Text(
                "Unknown columns: {unknown}. Rename or remove them. The columns are: {known}.",
                unknown=unknown,
                known=[self.header_for(name) for name in self.labels],
            )
            reasons.append(reason)
        if missing := [self.header_for(name) for name in required if name not in matched]:
            reasons.append(Text("Missing columns: {missing}. Add them.", missing=missing))
        if reasons:
            raise InvalidFile([Problem(reason) for reason in reasons])
        return matched


def _capitalised(label: str) -> str:
    return label if label[1:2].isupper() else label[:1].upper() + label[1:]  # kWh stays kWh
