"""Each comparison notices a doctored record, and lets an addition pass."""

from copy import deepcopy

import pytest

from tests.compatibility import interface
from tests.compatibility.comparing import (
    broken_columns,
    broken_commands,
    broken_names,
    changed_values,
    lost_names,
    lost_rows,
)
from tests.compatibility.comparing_openapi import broken_api
from tests.compatibility.releases import RELEASES

GONE = object()
OPENAPI = "sqlite-openapi.json.xz"
INVOICES, NEW_READING = "paths|/api/v1/invoices/|get", "components|schemas|NewReading"
INVOICE = "components|schemas|Invoice"
NEW_FLAG = {"nargs": None, "required": False, "default": None, "choices": None}


def doctored(record, path, value):
    """A copy with the value at the path, whose steps are joined by `|`."""
    part = copy = deepcopy(record)
    *steps, last = (int(step) if step.isdecimal() and len(step) == 1 else step for step in path.split("|"))
    for step in steps:
        part = part[step]
    if value is GONE:
        del part[last]
    else:
        part[last] = value
    return copy


def faults(compare, file, path, value):
    record = RELEASES[0].read_json(file)
    return "\n".join(compare(record, doctored(record, path, value)))


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("paths|/api/v1/invoices/", GONE, "GET /api/v1/invoices/ is gone"),
        ("paths|/api/v1/readings/|post", GONE, "POST /api/v1/readings/ is gone"),
        (f"{INVOICES}|operationId", "other", "another operationId"),
        (f"{INVOICES}|security", [], "another authentication"),
        (f"{INVOICES}|parameters|0", GONE, "query:cursor is gone"),
        (f"{INVOICES}|parameters|0|required", True, "query:cursor is newly required"),
        (f"{INVOICES}|responses|200", GONE, "200 is gone"),
        (f"{INVOICES}|responses|200|content", {}, "application/json is gone"),
        (f"{INVOICE}|properties|net", GONE, "results[].net is gone"),
        (f"{INVOICE}|properties|net|type", "number", "net has another type"),
        (f"{INVOICE}|properties|uuid|format", "uri", "uuid has another format"),
        (f"{INVOICE}|properties|kind|enum|0", GONE, "kind has lost ['periodic']"),
        (f"{INVOICE}|properties|net|nullable", True, "net is newly nullable"),
        (f"{INVOICE}|required", [], "net is newly optional"),
        (f"{NEW_READING}|properties|day", GONE, "readings[].day is gone"),
        (f"{NEW_READING}|required|0", "register", "register is newly required"),
        (f"{NEW_READING}|properties|metering_point|maxLength", 3, "lower maxLength"),
        (f"{NEW_READING}|properties|metering_point|enum", ["a"], "newly limited to codes"),
        (f"{NEW_READING}|properties|value|oneOf|1", GONE, "value has another type"),
        ("components|schemas|GasRequest|properties|area", GONE, "POST /api/v1/quotes/ request.area is gone"),
    ],
)
def test_a_break_in_the_openapi_schema_is_named(path, value, fault):
    assert fault in faults(broken_api, OPENAPI, path, value)


@pytest.mark.parametrize(
    ("compare", "file", "path", "value", "fault"),
    [
        (broken_commands, "commands.json", "bill", GONE, "bill is gone"),
        (broken_commands, "commands.json", "bill|--issue", GONE, "--issue is gone"),
        (broken_commands, "commands.json", "bill|--issue|nargs", 1, "another nargs"),
        (broken_commands, "commands.json", "demo|--contracts|default", 3, "another default"),
        (broken_commands, "commands.json", "import_readings|--unit|choices", ["kWh"], "fewer choices"),
        (broken_commands, "commands.json", "bill|argument 2", NEW_FLAG | {"required": True}, "newly required"),
        (broken_names, "signatures.json", "billing.drafts", GONE, "billing.drafts is gone"),
        (broken_names, "signatures.json", "core.i18n:say", None, "can no longer be called"),
        (lost_names, "models.json", "billing.models.Invoice", GONE, "Invoice is gone"),
        (lost_names, "models.json", "billing.models.Run|1", "sort", "kind is gone"),
        (lost_names, "identifiers.json", "tasks|0", "other", "billing.bill_last_month is gone"),
        (broken_columns, "columns.json", "billing.Customer|imported|0", "other", "imported: code is gone"),
        (broken_columns, "columns.json", "billing.Customer|key", ["code", "name"], "['name'] in its key"),
        (changed_values, "migrations.json", "core/migrations/0001_initial.py", "0", "and is '0'"),
    ],
)
def test_a_break_in_another_record_is_named(compare, file, path, value, fault):
    assert fault in faults(compare, file, path, value)


@pytest.mark.parametrize(
    ("compare", "file", "path", "value"),
    [
        (broken_api, OPENAPI, f"{INVOICE}|properties|new", {"type": "string"}),
        (broken_api, OPENAPI, f"{INVOICE}|properties|net|description", "Other words."),
        (broken_api, OPENAPI, f"{INVOICE}|properties|language|enum", ["de", "en", "sl"]),
        (broken_api, OPENAPI, f"{NEW_READING}|properties|new", {"type": "string"}),
        (broken_api, OPENAPI, f"{NEW_READING}|required", []),
        (broken_commands, "commands.json", "bill|--new", NEW_FLAG),
        (lost_names, "models.json", "billing.models.New", ["id"]),
    ],
)
def test_an_addition_is_no_break(compare, file, path, value):
    assert faults(compare, file, path, value) == ""


def broken_calls_of(function):
    old, new = ({"f": interface.parameters_of(each)} for each in (lambda a, b=1, *, c=2, **more: None, function))
    return list(broken_names(old, new))


@pytest.mark.parametrize(
    ("function", "fault"),
    [
        (lambda z=0, b=1, *, c=2, **more: None, "a can no longer be passed as before"),
        (lambda a, *, b=1, c=2, **more: None, "b can no longer be passed as before"),
        (lambda a, new=0, b=1, *, c=2, **more: None, "b has moved"),
        (lambda a, b, *, c=2, **more: None, "b has another default"),
        (lambda a, b=1, *, c=2, new, **more: None, "new is newly required"),
        (lambda a, b=1, *, c=2: None, "more is gone"),
    ],
)
def test_a_signature_that_refuses_an_old_call_is_named(function, fault):
    assert broken_calls_of(function) == [f"f: {fault}"]


def test_a_signature_may_gain_optional_parameters():
    assert broken_calls_of(lambda a=0, b=1, c=2, new=3, **options: None) == []


def test_what_cannot_be_imported_is_not_described():
    assert interface.python_names({"core.absent": [], "core.refusals": ["Absent"]}) == {"core.refusals": None}


@pytest.mark.parametrize(
    ("answer", "found"),
    [
        ({"lines": [{"net": "1.00", "new": 1}], "new": 1}, []),
        ({"lines": [{"net": "1.0"}]}, ["/lines/0/net was '1.00' and is '1.0'"]),
        ({"lines": [{}]}, ["/lines/0/net is gone"]),
        ({"lines": [{"net": "1.00"}] * 2}, ["/lines had 1 items and has 2"]),
    ],
)
def test_an_answer_may_only_gain_fields(answer, found):
    assert list(changed_values({"lines": [{"net": "1.00"}]}, answer)) == found


@pytest.mark.parametrize(("items", "found"), [([0, 1, 5, 2], []), ([1, 5], ["/1 is gone or changed: 2"])])
def test_a_list_that_may_grow_keeps_its_old_items(items, found):
    assert list(changed_values([1, 2], items, lists_may_grow=True)) == found


@pytest.mark.parametrize(("levels", "lost"), [([2, 1, 1], 0), ([2, 1], 1)])
def test_a_list_that_may_grow_keeps_each_row_in_any_order(levels, lost):
    old, new = ([{"level": level} for level in each] for each in ([1, 1, 2], levels))
    assert len(list(changed_values(old, new, lists_may_grow=True))) == lost


def test_a_table_may_only_gain_rows():
    assert list(lost_rows({"a": 2, "b": 2}, {"a": 1, "b": 3})) == ["a had 2 rows and has 1"]
