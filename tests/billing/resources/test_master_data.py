import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.utils import translation
from tablib import Dataset

import billing.resources
import metering.resources
import tariffs.resources
from billing.models import Charge, Contract, ContractTerms, Customer
from billing.resources import ChargeResource, ContractResource, ContractTermsResource, CustomerResource
from core.resources import Resource
from core.resources.formats import Csv, Xlsx
from tariffs.models import FeeItem
from tariffs.vocabulary import Tariff
from tests.billing.made_invoices import make_invoice
from tests.files import GAS_POINT, POWER_POINT, load, load_master_data, refusal

METERED = next(tariff for tariff in Tariff if tariff.is_load_metered)
RESOURCES = [
    value
    for module in (tariffs.resources, metering.resources, billing.resources)
    for value in vars(module).values()
    if isinstance(value, type) and issubclass(value, Resource) and value._meta.model
]


@pytest.fixture(autouse=True)
def master_data(db):
    load_master_data()


def service():
    return next(item.code for item in FeeItem.objects.all() if not item.is_monthly)


def terms():
    return list(ContractTerms.objects.values_list("first_day", "last_day", "contracted_capacity", "supplier__code"))


def test_columns_go_by_label_and_values_by_word():
    load(CustomerResource, "NUMBER OR CODE;Name;Is a business;Invoice language", "0815;Muster;ja;English", "2;B;;")
    stored = Customer.objects.filter(code__in=["0815", "2"]).order_by("code")
    assert list(stored.values_list("is_business", "language")) == [(True, "en"), (False, "de")]


def test_a_column_left_out_keeps_its_value_and_an_empty_cell_clears_it():
    load(CustomerResource, "code;street;city", "007;Weg 1;Wien")
    assert load(CustomerResource, "code;city", "007;") == {"update": 1}
    assert Customer.objects.values_list("name", "street", "city").get() == ("Bäckerei Muster", "Weg 1", "")


def test_a_value_that_validation_tidies_is_unchanged_the_second_time():
    assert load(CustomerResource, "code;name;country", "K1;A;de") == {"new": 1}
    assert load(CustomerResource, "code;name;country", "k1;A;de") == {"skip": 1}


def test_unknown_missing_and_doubled_columns_are_named():
    message = refusal(CustomerResource, "name;Name;Farbe", "a;b;c")
    assert "Unknown columns: Farbe" in message
    assert "Missing columns: Number or code" in message
    assert "same column" in message
    assert refusal(CustomerResource, "code;city", "1;Wien") == "Row 2: A new entry needs these columns too: Name."


def test_every_bad_row_is_named_and_nothing_is_stored():
    message = refusal(CustomerResource, "Titel", "code;name;email", "1;A;", "", "2;B;nope", "1;C;", "aggm;D;", "3;;")
    assert [line.split(":")[0] for line in message.splitlines()] == [
        "Row 5, column “email”",
        "Row 6",
        "Row 7, column “code”",
        "Row 8, column “name”",
    ]
    assert "same entry as in row 3" in message
    assert Customer.objects.count() == 1


def test_a_dry_run_stores_nothing():
    assert load(CustomerResource, "code;name", "1;A", dry_run=True) == {"new": 1}
    assert Customer.objects.count() == 1


def test_the_librarys_own_entry_point_is_all_or_nothing_too():
    result = CustomerResource().import_data(Dataset(["1", "A"], ["2", ""], headers=["code", "name"]))
    assert [row.number for row in result.invalid_rows] == [3]
    assert Customer.objects.count() == 1


def test_rows_of_one_file_cannot_overlap():
    header = "number;customer;metering_point;first_day"
    message = refusal(ContractResource, header, f"A;007;{POWER_POINT};1.1.2020", f"B;007;{POWER_POINT};1.6.2020")
    assert message.startswith("Row 3: These days overlap with A")
    assert Contract.objects.count() == 1


def test_a_contract_row_carries_its_first_terms():
    lines = ("number;customer;metering_point;first_day;tariff;contracted capacity",)
    lines += (f"V2;007;{POWER_POINT};1.3.2020;{METERED};1.200,5",)
    assert (load(ContractResource, *lines), load(ContractResource, *lines)) == ({"new": 1}, {"skip": 1})
    assert terms() == [(date(2020, 3, 1), None, Decimal("1200.5"), None)]
    assert load(ContractResource, "number;supplier;first_day", "V2;l1;1.2.2020") == {"update": 1}
    assert terms() == [(date(2020, 2, 1), None, Decimal("1200.5"), "L1")]


def test_the_first_terms_are_validated():
    assert "Row 2, column “Contracted capacity" in refusal(ContractResource, "number;tariff", f"V1;{METERED}")
    assert "columns too: Tariff" in refusal(ContractResource, "number;supplier", "V1;L1")


def test_an_ambiguous_number_names_its_place_and_the_way_out():
    lines = ("number;tariff;contracted_capacity", f"V1;{METERED};1.234")
    assert refusal(ContractResource, *lines).startswith(
        "Row 2, column “contracted_capacity”: “1.234” could be thousands or decimals. Write 1234 or 1.2340"
    )
    load(ContractResource, *lines, decimal_mark=",")
    assert ContractTerms.objects.get().contracted_capacity == 1234


@pytest.mark.parametrize("order", [1, -1])
def test_later_terms_end_open_ones_in_either_order(order):
    rows = [f"V1;1.1.2020;;{METERED};100", f"V1;1.7.2020;;{METERED};200"][::order]
    lines = ("contract;first_day;last_day;tariff;contracted_capacity", *rows)
    assert (load(ContractTermsResource, *lines), load(ContractTermsResource, *lines)) == ({"new": 2}, {"skip": 2})
    assert terms() == [(date(2020, 1, 1), date(2020, 6, 30), 100, None), (date(2020, 7, 1), None, 200, None)]


def test_new_terms_carry_on_what_the_file_leaves_out():
    load(ContractResource, "number;tariff;contracted_capacity;supplier", f"V1;{METERED};100;L1")
    load(ContractTermsResource, "contract number;first day;contracted capacity", "V1;1.7.2020;200")
    assert terms()[1] == (date(2020, 7, 1), None, 200, "L1")


def test_a_charge_is_not_added_again_by_a_file_without_its_description():
    load(ChargeResource, "contract;day;item;description", f"V1;2.1.2020;{service()};Keller")
    assert load(ChargeResource, "contract;day;item", f"V1;2.1.2020;{service()}") == {"skip": 1}
    assert Charge.objects.get().description == "Keller"


@pytest.mark.parametrize(("file_format", "language"), [(Csv, "de"), (Xlsx, "en")])
def test_every_export_imports_again_unchanged(file_format, language):
    load(CustomerResource, "code;name;street;city", "01;=1+1;''+2;@Wien")
    load(ContractResource, "number;tariff;contracted_capacity;supplier", f"V1;{METERED};1,234;L1")
    load(ChargeResource, "contract;day;item;quantity", f"V1;2.1.2020;{service()};1,125")
    load(billing.resources.BalancingDayResource, "contract;day", "V1;2.1.2020")
    load(billing.resources.CurtailmentResource, "contract;day;notice;capacity", "V1;2.1.2020;week;5")
    load(billing.resources.TaxExceptionResource, "party;levy;first_day", "007;natural-gas-levy;2.1.2020")
    load(metering.resources.ReadingResource, "metering_point;day;value", f"{GAS_POINT};1.1.2020;1,234")
    load(metering.resources.EquipmentResource, "metering_point;item;first_day", f"{GAS_POINT};gas-smart-g4;1.1.2020")
    load(tariffs.resources.CalorificDistrictResource, "code;name_de", "nord;Nord")
    load(tariffs.resources.PublishedCalorificValueResource, "month;district;value", "03.2020;Nord;11,312")
    load(tariffs.resources.OperatorPriceResource, "operator;item;first_day;amount", "tag;gas-smart-g4;1.1.2020;1")
    load(tariffs.resources.OperatorProrationResource, "operator;first_day", "tag;1.1.2026")
    load(billing.resources.PaymentResource, "invoice;day;amount", f"{make_invoice().number};5.1.2021;12,34")
    load(
        billing.resources.OpenItemResource,
        "operator;party;number;day;due_date;amount",
        "tag;007;A-1;1.1.2020;1.1.2020;5",
    )
    mandate = "tag;007;M-1;AT180000000000000000;1.1.2020"
    load(billing.resources.MandateResource, "operator;payer;reference;iban;signed_on", mandate)
    load(ContractResource, "number;customer;metering_point;first_day", f"S1;007;{POWER_POINT};1.1.2018")
    load(billing.resources.ZoneOfftakeResource, "contract;day;energy", "S1;1.1.2018;1000,5")
    band = "electricity-2025;load-metered;10;100;§ 5"
    load(tariffs.resources.CapacityBandResource, "version;tariff;above;rate;legal_basis", band)
    for resource in RESOURCES:
        with translation.override(language):
            exported = resource().export()
            content = file_format().export_data(exported)
        assert resource().import_file(content).totals["skip"] == len(exported) > 0, resource


def test_no_exported_cell_starts_a_formula():
    Customer.objects.update(name="=1+1", street="-2", city="@A1")
    exported = CustomerResource().export()
    assert "007;'=1+1;'-2;;'@A1" in Csv().export_data(exported).decode()
    cell = openpyxl.load_workbook(io.BytesIO(Xlsx().export_data(exported))).active["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
