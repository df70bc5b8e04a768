import pytest

from billing.api.contracts import CONTRACT
from billing.api.customers import CUSTOMER
from billing.models import Contract, Customer, InvoiceFlag
from metering.api.points import POINT
from tests import factories as make
from tests.clients import client_for, faults, results, send


@pytest.fixture
def operator(db):
    return make.make_operator(code="netz")


@pytest.fixture
def api(operator):
    client = client_for(operator)
    assert send(client, "customers/", CUSTOMER).json()["code"] == "netz:4711"
    assert send(client, "metering-points/", POINT).status_code == 201
    return client


def test_what_an_operator_enters_is_billed(api):
    meter = {"serial": "Z1", "first_day": "2020-01-01", "unit": "kwh", "multiplier": "1.000"}
    assert send(api, f"metering-points/{POINT['code']}/meters/", meter).json()["meters"][0]["multiplier"] == "1"
    assert send(api, "contracts/", CONTRACT).json()["number"] == "netz:V-4711"
    values = {"2020-01-01": "0", "2020-12-31": "15000"}
    readings = [{"metering_point": POINT["code"], "day": day, "value": value} for day, value in values.items()]
    assert send(api, "readings/", {"readings": readings}).json()["added"] == 2
    (invoice,) = make.issue_month("2020-12")
    assert (invoice.recipient.name, invoice.lines.get(component="energy").quantity) == ("Erika Beispiel", 15_000)
    assert send(api, "contracts/V-4711/", {"last_day": "2020-06-30"}, "patch").json()["last_day"] == "2020-06-30"
    assert InvoiceFlag.objects.get().invoice == invoice


def test_a_change_keeps_what_it_leaves_out(api):
    changed = send(api, "customers/4711/", {"city": "Neustadt", "is_business": True}, "patch").json()
    assert (changed["name"], changed["city"], changed["is_business"]) == ("Erika Beispiel", "Neustadt", True)
    assert api.get("/api/v1/customers/netz:4711/").json() == changed
    point = send(api, f"metering-points/{POINT['code']}/", {"load_profile": None}, "patch").json()
    assert (point["load_profile"], point["area"]) == (None, "vienna")


def test_bad_fields_are_named_and_nothing_is_half_stored(api):
    assert list(faults(send(api, "customers/", CUSTOMER | {"code": "2", "vat_id": "ATU1"}))) == ["vat_id"]
    assert list(faults(send(api, "metering-points/", POINT | {"code": "AT1"}))) == ["code"]
    terms = [*CONTRACT["terms"], {"first_day": "2021-01-01", "tariff": "load-metered"}]
    assert list(faults(send(api, "contracts/", CONTRACT | {"terms": terms}))) == ["terms.1.contracted_capacity"]
    assert not Contract.objects.exists()
    assert send(api, "customers/", CUSTOMER).status_code == send(api, "metering-points/", POINT).status_code == 409


def test_two_operators_can_use_the_same_number(api):
    assert send(client_for(make.make_operator()), "customers/", CUSTOMER | {"name": "Andere"}).status_code == 201
    assert [customer["name"] for customer in results(api, "customers/")] == ["Erika Beispiel"]


def test_a_number_may_hold_a_slash(api):
    send(api, "contracts/", CONTRACT | {"number": "2020/17"})
    assert send(api, "contracts/2020/17/terms/", {"first_day": "2021-01-01", "cycle": "monthly"}).status_code == 200
    assert [terms["last_day"] for terms in api.get("/api/v1/contracts/2020/17/").json()["terms"]] == [
        "2020-12-31",
        None,
    ]


def test_a_customer_of_two_operators_is_changed_only_by_staff(api):
    make.make_contract(customer=Customer.objects.get(code="netz:4711"))
    assert send(api, "customers/4711/", {"name": "Neu"}, "patch").status_code == 403


def test_a_supplier_sees_its_own_days_and_changes_nothing(db):
    before, supplier = make.make_supplier(), make.make_supplier()
    contract, _ = make.make_household(supplier=before)
    make.change_terms(contract, "2020-04-01", supplier=supplier)
    make.change_terms(contract, "2020-06-01", cycle="monthly")
    make.change_terms(contract, "2020-10-01", supplier=before)
    api, days = client_for(supplier), {"first_day": "2020-04-01", "last_day": "2020-09-30"}
    ((shown,), (point,)) = results(api, "contracts/"), results(api, "metering-points/")
    assert days.items() <= shown.items()
    assert [terms["supplier"] for terms in shown["terms"]] == [supplier.code] * 2
    assert "energy_before" not in shown
    assert point["supplied"] == [days]
    assert days.items() <= point["meters"][0].items()
    assert send(api, f"contracts/{contract.number}/", {"last_day": "2020-12-31"}, "patch").status_code == 403
    assert send(api, f"metering-points/{point['code']}/", {"level": 2}, "patch").status_code == 403
    make.end_contract(contract, "2020-03-31")
    assert results(api, "contracts/") == results(api, "metering-points/") == []


@pytest.mark.parametrize("path", ["contracts/", "metering-points/", "customers/", "readings/"])
def test_a_list_takes_few_queries(operator, django_assert_max_num_queries, path):
    for _ in range(8):
        make.make_household(point=make.make_point(operator=operator), supplier=make.make_supplier())
    api = client_for(operator)
    with django_assert_max_num_queries(6):
        assert len(results(api, path)) == 8


def test_the_rates_of_a_day(api):
    (version,) = api.get("/api/v1/rates/", {"day": "2020-03-01", "commodity": "gas"}).json()["versions"][:1]
    rows = [row for table in ("gas_bands", "point_rates", "fees") for row in version[table]]
    assert rows
    assert all(row["first_day"] <= "2020-03-01" <= row["last_day"] for row in rows)
    assert api.get("/api/v1/rates/", {"day": "1960-01-01"}).json()["error"]["code"] == "no-tariff"


def test_an_operator_reads_its_settlements(db):
    for code in ("wiener-netze", "aggm"):
        operator = make.complete_operator(code)
    instalments = client_for(operator).get("/api/v1/settlements/", {"year": 2020}).json()["instalments"]
    own = [each for each in instalments if each["counterparty"] == "wiener-netze"]
    assert {each["month"] for each in own} == {f"2020-{month:02}" for month in range(1, 13)}
    assert {(each["direction"], each["invoice_number"], each["paid"]) for each in own} == {("receive", None, "0.00")}
    assert client_for(make.make_supplier()).get("/api/v1/settlements/", {"year": 2020}).status_code == 403
