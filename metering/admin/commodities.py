"""Fits a form to the commodity of the metering point that its record belongs to."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.http import HttpRequest

from core.clock import Commodity
from tariffs.vocabulary import TARIFFS


class FitsCommodity:
    """For pages and inlines. While the commodity is unknown, everything is offered and validation decides."""

    #: The way from the page's record to its metering point, as in a query. An inline starts at its parent.
    point_path: str
    #: The fields that are left out for the other commodity.
    only_for: ClassVar[Mapping[Commodity, Sequence[str]]] = {}

    def shown_commodity(self, request: HttpRequest, record: Any) -> Commodity | None:
        """What the page was opened for: a stored record's commodity, or that of a link's prefilled field."""
        if record is None or record.pk is None:
            return self._named_in(request.GET)
        if request.method == "POST":  # the form may already have changed the record
            stored = type(record)._default_manager.filter(pk=record.pk)
            return Commodity(stored.values_list(f"{self.point_path}__commodity", flat=True).get())
        return Commodity(reduce(getattr, self.point_path.split("__"), record).commodity)

    def known_commodity(self, request: HttpRequest, record: Any) -> Commodity | None:
        shown = self.shown_commodity(request, record)
        return shown if self._named_in(request.POST) in (None, shown) else None

    def foreign_fields(self, request: HttpRequest, record: Any) -> set[str]:
        known = self.known_commodity(request, record)
        return {name for other, names in self.only_for.items() if known not in (None, other) for name in names}

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        foreign, fieldsets = self.foreign_fields(request, obj), []
        for title, options in super().get_fieldsets(request, obj):  # type: ignore[misc]
            lines = ((line,) if isinstance(line, str) else line for line in options["fields"])
            if fields := [kept for line in lines if (kept := tuple(name for name in line if name not in foreign))]:
                fieldsets.append((title, options | {"fields": fields}))
        return fieldsets

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)  # type: ignore[misc]
        _narrow(form.base_fields, self.known_commodity(request, obj))
        return form

    def get_formset(self, request: HttpRequest, obj: Any = None, **options: Any) -> Any:
        formset = super().get_formset(request, obj, **options)  # type: ignore[misc]
        _narrow(formset.form.base_fields, self.known_commodity(request, obj))
        return formset

    def _named_in(self, parameters: Mapping[str, Any]) -> Commodity | None:
        name, *further = self.point_path.split("__")
        field = (getattr(self, "parent_model", None) or self.model)._meta.get_field(name)  # type: ignore[attr-defined]
        try:
            named = field.related_model._default_manager.filter(pk=field.to_python(parameters.get(name) or None))
        except ValidationError:
            return None
        found = named.values_list("__".join([*further, "commodity"]), flat=True).first()
        return Commodity(found) if found else None


def _narrow(fields: dict[str, Any], commodity: Commodity | None) -> None:
    if commodity and (item := fields.get("item")):
        item.queryset = item.queryset.filter(commodity=commodity)
    if commodity and (tariff := fields.get("tariff")):
        tariff.choices = [(code, label) for code, label in tariff.choices if code in ("", *TARIFFS[commodity])]
