"""Small files to import, and the master data that they refer to."""

import io

import openpyxl
import pytest

from billing.resources import ContractResource, CustomerResource, SupplierResource
from core.tables import InvalidFile
from metering.resources import MeteringPointResource, MeterResource

GAS_POINT = "AT9999990101000000000000000000001"
POWER_POINT = "AT9999990101000000000000000000002"


def csv_file(*lines):
    return "\r\n".join(lines).encode()


def xlsx_file(*rows, formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, number_format in (formats or {}).items():
        book.active[address].number_format = number_format
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def load(resource, *lines, **options):
    """Imports the lines, and returns how many rows were `new`, `update` and `skip`."""
    totals = resource().import_file(csv_file(*lines), **options).totals
    return {kind: count for kind, count in totals.items() if count}


def refusal(resource, *lines):
    with pytest.raises(InvalidFile) as refused:
        load(resource, *lines)
    return "\n".join(map(str, refused.value.problems))


def load_master_data():
    load(CustomerResource, "code;name", "007;Bäckerei Muster")
    load(SupplierResource, "code;name", "L1;Beispiel Energie")
    load(
        MeteringPointResource,
        "code;commodity;operator;area;level",
        f"{GAS_POINT};gas;wiener-netze;vienna;3",
        f"{POWER_POINT};electricity;wiener-netze;vienna;7",
    )
    load(MeterResource, "metering_point;serial;first_day;state_factor;digits", f"{GAS_POINT};0042;1.1.2020;0,95;5")
    load(ContractResource, "number;customer;metering_point;first_day", f"V1;007;{GAS_POINT};1.1.2020")
