"""The base of every resource: finds a row's record by its natural key, validates it fully, and stores all or none."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Model, QuerySet
from import_export.resources import ModelResource
from import_export.results import Result, RowResult
from tablib import Dataset

from core.i18n import say
from core.models.editing import differences, lacking, updated, validate_record
from core.refusals import Refusal
from core.resources.columns import Column, Headers, read_columns
from core.resources.widgets import DayWidget, NumberWidget, in_any_case
from core.tables import InvalidFile, Limits, Notation, Problem, Table, read_table
from core.tables.problems import MAX_PROBLEMS
from core.text import Text

#: An import runs inside a request and holds SQLite's write lock, for which others wait a minute at most.
LIMITS = Limits(megabytes=10, rows=5_000)

#: A row's parsed cells by column name. A column that the file leaves out has no entry.
Values = dict[str, Any]


class Resource(ModelResource):
    """Subclasses name their `model` and the `import_id_fields` that identify a record.

    The steps for a row are `read_row`, `find_stored`, `is_unchanged`, `build` and `store`.
    """

    #: Key columns that only tell similar records apart. A file without them fits a record with any value there.
    TELLS_APART: tuple[str, ...] = ()

    class Meta:
        import_id_fields: tuple[str, ...] = ("code",)

    def __init__(self, *, keep_stored: bool = False, **options: Any) -> None:
        """With `keep_stored`, a row whose record exists is skipped."""
        super().__init__(**options)
        self.keep_stored = keep_stored
        self.model: Any = self._meta.model
        self.fields: dict[str, Column] = {
            name: column
            for name, column in self.fields.items()
            if column.model_field.editable and not column.model_field.primary_key
        }
        for name, column in self.fields.items():
            column.column_name = name

    @classmethod
    def field_from_django_field(cls, field_name: str, django_field: Any, readonly: bool) -> Column:
        return Column(django_field)

    @classmethod
    def get_display_name(cls) -> str:
        return str(cls._meta.model._meta.verbose_name_plural)

    @cached_property
    def headers(self) -> Headers:
        columns = {column.column_name: column for column in self.get_import_fields()}
        return Headers({name: (each.model_field.verbose_name, *each.aliases) for name, each in columns.items()})

    def get_import_id_fields(self) -> list[str]:
        """The key columns that a file must have."""
        return [name for name in self._key_names if self.fields[name].is_required]

    def get_import_order(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self._meta.import_id_fields, *(self._meta.import_order or ()), *self.fields]))

    def get_export_order(self) -> tuple[str, ...]:
        return self.get_import_order()

    def get_export_headers(self, selected_fields: Any = None) -> list[str]:
        return [self.headers.header_for(column.column_name) for column in self.get_export_fields(selected_fields)]

    def filter_export(self, queryset: Any, **options: Any) -> Any:
        references = [field.name for field in self.model._meta.fields if field.many_to_one]
        return queryset.select_related(*references) if isinstance(queryset, QuerySet) else queryset

    def import_file(self, content: bytes, *, dry_run: bool = False, decimal_mark: str = "") -> Result:
        """Imports a CSV file or workbook, or raises `InvalidFile` and stores nothing."""
        result = self.import_table(self.read(content), dry_run=dry_run, decimal_mark=decimal_mark)
        if problems := self.problems(result):
            raise InvalidFile(problems)
        return result

    def read(self, content: bytes) -> Table:
        return read_table(content, is_column=self.headers.knows, limits=LIMITS)

    def import_data(self, dataset: Dataset, dry_run: bool = False, raise_errors: bool = False, **_: Any) -> Result:
        """The library's entry point, for a table that is already in memory."""
        rows = [[cell.strip() if isinstance(cell, str) else cell for cell in row] for row in dataset]
        result = self.import_table(Table(list(dataset.headers or ()), list(enumerate(rows, 2))), dry_run=dry_run)
        if raise_errors and (problems := self.problems(result)):
            raise InvalidFile(problems)
        return result

    def match_table(self, table: Table, decimal_mark: str) -> None:
        """Finds its columns, and how it writes numbers and days."""
        self.file_headers = self.headers.match(table.headers, required=self.get_import_id_fields())
        self.notation = Notation.of(
            numbers=self._cells(table, NumberWidget),
            days=self._cells(table, DayWidget),
            separator=table.separator,
            decimal_mark=decimal_mark,
        )

    def import_table(
        self, table: Table, *, dry_run: bool, decimal_mark: str = "", skip_invalid: bool = False
    ) -> Result:
        self.match_table(table, decimal_mark)
        self._begin([number for number, _ in table.rows], skip_invalid=skip_invalid)
        dataset = Dataset(*(cells for _, cells in table.rows), headers=list(self.file_headers))
        result = super().import_data(
            dataset, dry_run=dry_run, use_transactions=True, rollback_on_validation_errors=not skip_invalid
        )
        if result.base_errors:
            raise result.base_errors[0].error
        for invalid in result.invalid_rows:
            invalid.number = self.row_numbers[invalid.number - 1]
        return result

    @transaction.atomic
    def store_values(self, records: Sequence[Mapping[str, Any]]) -> Result:
        """Takes a program's records, as values by field name, and stores all or none. They are numbered from 0.

        A field that only some records have is empty in the others.
        """
        self.file_headers, self.notation = {name: name for values in records for name in values}, Notation()
        self._begin(range(len(records)))
        result = Result()
        for number, values in enumerate(records, 1):
            with transaction.atomic():
                outcome = self.import_row(dict.fromkeys(self.file_headers) | dict(values), None, row_number=number)
            result.append_row_result(outcome)
            result.increment_row_result_total(outcome)
        transaction.set_rollback(self.invalid_count > 0)
        return result

    def _begin(self, row_numbers: Sequence[int], *, skip_invalid: bool = False) -> None:
        self.row_numbers = row_numbers
        self.rows_by_record: dict[object, int] = {}
        self.invalid_count, self.skip_invalid = 0, skip_invalid
        self.forget()

    def forget(self) -> None:
        """Drops what was looked up or noted for an earlier file."""
        #: About rows that are stored, but worth a second look.
        self.warnings: list[Text] = []
        for column in self.fields.values():
            column.widget.forget()

    def problems(self, result: Result) -> list[Problem]:
        return [
            Problem(message, invalid.number, self._header_of(name))
            for invalid in result.invalid_rows
            for name, messages in invalid.error_dict.items()
            for message in messages
        ]

    def import_row(self, row: Any, instance_loader: Any, **options: Any) -> RowResult:
        outcome = RowResult()
        outcome.number = self.row_numbers[options["row_number"] - 1]
        outcome.import_type = RowResult.IMPORT_TYPE_SKIP
        if self.invalid_count >= MAX_PROBLEMS and not self.skip_invalid:
            return outcome
        try:
            with as_invalid():
                self._import(row, outcome)
        except ValidationError as error:
            outcome.validation_error = error
        if outcome.validation_error:
            transaction.set_rollback(True)  # the row's savepoint, so that later rows do not see half of it
            outcome.import_type = RowResult.IMPORT_TYPE_INVALID
            self.invalid_count += 1
        return outcome

    def after_import(self, dataset: Dataset, result: Result, **options: Any) -> None:
        """Files carry no ids, so the library's reset of the id sequence is left out."""

    def read_row(self, row: dict[str, Any]) -> Values:
        return read_columns(self.fields, row, self.notation)

    def key_of(self, values: Values) -> Values:
        """A key column that is left out counts as empty, unless it is among `TELLS_APART`."""
        names = [name for name in self._key_names if name in values or name not in self.TELLS_APART]
        return {name: values.get(name, self.fields[name].model_field.get_default()) for name in names}

    def find_stored(self, values: Values) -> list[Any]:
        key = self.key_of(values)
        exact = {name: value for name, value in key.items() if not isinstance(value, str)}
        codes = {name: value for name, value in key.items() if isinstance(value, str)}
        in_case = {f"{name}__in": in_any_case(code) for name, code in codes.items()}
        fitting = list(self.get_queryset().filter(**exact, **in_case).order_by("pk"))
        return [each for each in fitting if not differences(each, codes)] or fitting

    def is_unchanged(self, stored: Any, values: Values) -> bool:
        return not differences(stored, values)

    def build(self, stored: Any, values: Values) -> Any:
        """The record as the row leaves it, not yet validated or saved."""
        return updated(stored or self.model(), values)

    def store(self, record: Any, values: Values) -> Any:
        self.validate(record)
        record.save()
        return record

    def validate(self, record: Model) -> None:
        self.require_columns(record)
        validate_record(record)

    def require_columns(self, record: Model) -> None:
        fields = [field for field in record._meta.fields if field.name in self.fields]
        absent = [
            self.headers.header_for(field.name)
            for field in fields
            if field.name not in self.file_headers and not field.blank and getattr(record, field.attname) in (None, "")
        ]
        if absent:
            raise lacking(absent)

    @property
    def _key_names(self) -> tuple[str, ...]:
        return tuple(self._meta.import_id_fields)

    def _import(self, row: dict[str, Any], outcome: RowResult) -> None:
        values = self.read_row(row)
        record = stored = self._choose(self.find_stored(values), values)
        if stored:  # a code in another case names the record, and does not rename it
            values |= {name: getattr(stored, name) for name in self._key_names if isinstance(values.get(name), str)}
        if not stored or not (self.keep_stored or self.is_unchanged(stored, values)):
            outcome.before = self._shown(stored) if stored else None
            record = self.store(self.build(stored, values), values)
            outcome.after = self._shown(record)
            if outcome.after != outcome.before:  # validation may have tidied the only difference away
                outcome.import_type = RowResult.IMPORT_TYPE_UPDATE if stored else RowResult.IMPORT_TYPE_NEW
        self.rows_by_record[record.pk] = outcome.number
        outcome.instance, outcome.object_id = record, record.pk

    def _choose(self, stored: list[Any], values: Values) -> Any:
        unclaimed = [record for record in stored if record.pk not in self.rows_by_record]
        if stored and not unclaimed:
            earlier = self.rows_by_record[stored[0].pk]
            raise Refusal(Text("This is the same entry as in row {row}. Keep only one of them.", row=earlier))
        if len(unclaimed) < 2:
            return next(iter(unclaimed), None)
        if same := [record for record in unclaimed if self.keep_stored or self.is_unchanged(record, values)]:
            return same[0]
        raise Refusal(Text("Several stored entries fit this row. Change the right one on its own page."))

    def _shown(self, record: Model) -> list[Any]:
        return [self.fields[name].export(record) for name in self.file_headers]

    def _cells(self, table: Table, kind: type) -> Iterable[object]:
        indexes = [index for index, name in enumerate(self.file_headers) if isinstance(self.fields[name].widget, kind)]
        return {cells[index] for _, cells in table.rows for index in indexes}

    def _header_of(self, name: str) -> str:
        if name == NON_FIELD_ERRORS or name not in self.fields:
            return ""
        return self.file_headers.get(name) or self.headers.header_for(name)


@contextmanager
def as_invalid() -> Iterator[None]:
    """Whatever refuses a record within the block comes out as a `ValidationError`."""
    try:
        yield
    except Refusal as refusal:
        raise ValidationError(say(refusal.reason)) from refusal
    except IntegrityError as error:
        reason = Text("The row conflicts with what is stored ({rule}).", rule=str(error).splitlines()[0])
        raise ValidationError(say(reason)) from error
