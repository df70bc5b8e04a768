"""The file formats of exports, and the empty workbook to fill in for an import."""

from typing import Any

from django.utils.text import capfirst
from import_export.formats import base_formats
from tablib import Dataset

from core.i18n import say
from core.resources.base import Resource
from core.resources.widgets import ChoiceWidget, DayWidget, NumberWidget
from core.tables.writing import DAY_FORMAT, TEXT_FORMAT, write_csv, write_xlsx
from core.text import Text


class Xlsx(base_formats.XLSX):
    def get_title(self) -> str:
        return "Excel (XLSX)"

    def export_data(self, dataset: Dataset, **options: Any) -> bytes:
        return write_xlsx({say(Text("Data")): [dataset.headers, *dataset]})


class Csv(base_formats.CSV):
    def get_title(self) -> str:
        return "CSV"

    def export_data(self, dataset: Dataset, **options: Any) -> bytes:
        return write_csv([dataset.headers, *dataset])


def describe_columns(resource: Resource) -> list[list[str]]:
    """A header, and a row for each column that says what it takes."""
    rows = [[say(Text("Column")), say(Text("Required")), say(Text("Content"))]]
    for column in resource.get_import_fields():
        hint = say(column.widget.hint())  # choices keep their case, since some are units
        parts = [hint if isinstance(column.widget, ChoiceWidget) else capfirst(hint), str(column.help_text)]
        if column.model_field.has_default() and column.model_field.default is not True and not column.has_own_help:
            parts.append(say(Text("If empty: {value}", value=column.widget.render(column.model_field.get_default()))))
        content = " ".join(part if part.endswith(".") else f"{part}." for part in parts if part)
        rows.append([resource.headers.header_for(column.column_name), say(Text("yes")) * column.is_required, content])
    return rows


def template_workbook(resource: Resource) -> bytes:
    """Its text columns are formatted as text, so that Excel keeps leading zeros."""
    formats = {DayWidget: DAY_FORMAT, NumberWidget: "General"}
    return write_xlsx(
        {say(Text("Data")): [resource.get_export_headers()], say(Text("Explanations")): describe_columns(resource)},
        column_formats=[formats.get(type(column.widget), TEXT_FORMAT) for column in resource.get_import_fields()],
    )
