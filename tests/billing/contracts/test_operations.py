from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from lxml import html

from billing.contracts.operations import change_contract, change_terms, end_contract, replace_terms, start_contract
from billing.models import Contract, ContractTerms
from billing.resources import ContractResource, ContractTermsResource
from core.admin.display import admin_url, record_url
from tests import factories as make
from tests.browsing import filled_in, submit
from tests.clients import client_for, send
from tests.files import load

JANUARY, JUNE_END, JULY = date(2020, 1, 1), date(2020, 6, 30), date(2020, 7, 1)


@pytest.fixture
def contract():
    return make.make_household(contracted_capacity=10, supplier=make.make_supplier(code="alt"))[0]


def terms_of(contract):
    return list(contract.terms.values_list("first_day", "last_day", "contracted_capacity", "supplier__code"))


def unsaved_contract():
    return Contract(number="neu", customer=make.make_customer(), metering_point=make.make_point(), first_day=JANUARY)


def test_a_contract_starts_with_its_first_terms():
    started = start_contract(unsaved_contract(), first_terms={"tariff": "non-load-metered"})
    assert terms_of(started) == [(JANUARY, None, None, None)]


def test_bad_first_terms_leave_no_contract():
    with pytest.raises(ValidationError, match="needs its capacity"):
        start_contract(unsaved_contract(), first_terms={"tariff": "load-metered"})
    assert not Contract.objects.exists()


def test_a_change_made_from_an_old_copy_keeps_the_end_that_was_entered_since(contract):
    end_contract(Contract.objects.get(), JUNE_END)
    assert change_contract(contract, {"provided_capacity": Decimal(5)}).last_day == JUNE_END


def test_the_first_terms_follow_the_contracts_first_day(contract):
    change_contract(contract, {"first_day": JULY})
    assert terms_of(contract) == [(JULY, None, 10, "alt")]


def test_an_end_before_the_start_is_refused(contract):
    with pytest.raises(ValidationError, match="cannot be before"):
        end_contract(contract, date(2019, 12, 31))


def test_terms_entered_before_later_ones_end_where_those_begin(contract):
    change_terms(contract, JANUARY, {"last_day": date(2020, 3, 31)})
    change_terms(contract, JULY, {"contracted_capacity": Decimal(30)})
    change_terms(contract, date(2020, 4, 1), {"contracted_capacity": Decimal(20)})
    assert terms_of(contract)[1] == (date(2020, 4, 1), JUNE_END, 20, "alt")


def test_the_same_change_twice_adds_terms_once(contract):
    for _ in range(2):
        change_terms(contract, JULY, {"contracted_capacity": Decimal(20)})
    assert terms_of(contract) == [(JANUARY, JUNE_END, 10, "alt"), (JULY, None, 20, "alt")]


def test_refused_terms_leave_the_earlier_ones_open(contract):
    with pytest.raises(ValidationError):
        change_terms(contract, JULY, {"supplier": None, "payer": "supplier"})
    assert terms_of(contract) == [(JANUARY, None, 10, "alt")]


def test_the_day_between_two_terms_can_shift(contract):
    change_terms(contract, date(2020, 4, 1), {})
    first, second = contract.terms.all()
    first.last_day, second.first_day = JUNE_END, JULY
    replace_terms(contract, [first, second])
    assert [row[:2] for row in terms_of(contract)] == [(JANUARY, JUNE_END), (JULY, None)]


def through_api(contract, path, values, method):
    return send(client_for(contract.metering_point.operator), f"contracts/{contract.number}/{path}", values, method)


SWITCHES = {
    "admin": lambda contract, new, clerk: submit(
        clerk, admin_url(ContractTerms, "add", contract=contract.pk), {"first_day": "2020-07-01", "supplier": new.pk}
    ),
    "import": lambda contract, new, clerk: load(
        ContractTermsResource, "contract;first_day;supplier", f"{contract.number};1.7.2020;neu"
    ),
    "API": lambda contract, new, clerk: through_api(
        contract, "terms/", {"first_day": "2020-07-01", "supplier": "neu"}, "post"
    ),
}
ENDS = {
    "admin's form": lambda contract, clerk: submit(clerk, record_url(contract), {"last_day": "2020-06-30"}),
    "admin's action": lambda contract, clerk: submit(
        clerk, f"{admin_url(Contract)}{contract.pk}/end/", {"last_day": "2020-06-30"}
    ),
    "import": lambda contract, clerk: load(ContractResource, "number;last_day", f"{contract.number};30.6.2020"),
    "API": lambda contract, clerk: through_api(contract, "", {"last_day": "2020-06-30"}, "patch"),
}


@pytest.mark.parametrize("route", SWITCHES)
def test_a_supplier_switch_is_the_same_by_every_route(contract, clerk, route):
    SWITCHES[route](contract, make.make_supplier(code="neu"), clerk)
    assert terms_of(contract) == [(JANUARY, JUNE_END, 10, "alt"), (JULY, None, 10, "neu")]


@pytest.mark.parametrize("route", ENDS)
def test_an_end_is_the_same_by_every_route(contract, clerk, route):
    ENDS[route](contract, clerk)
    assert (Contract.objects.get().last_day, terms_of(contract)) == (JUNE_END, [(JANUARY, None, 10, "alt")])


def test_the_admin_does_not_take_new_terms_for_a_day_that_has_its_own(contract, clerk):
    page = submit(clerk, admin_url(ContractTerms, "add", contract=contract.pk), {"first_day": "2020-01-01"})
    assert "These days overlap" in html.fromstring(page.content.decode()).text_content()


def test_the_page_that_ends_a_contract_notices_an_end_entered_meanwhile(contract, clerk):
    typed = filled_in(clerk.get(page := f"{admin_url(Contract)}{contract.pk}/end/"))
    end_contract(contract, JUNE_END)
    clerk.post(page, typed | {"last_day": "2020-12-31"})
    assert Contract.objects.get().last_day == JUNE_END


def test_the_admin_divides_terms_that_have_a_last_day(contract, clerk):
    contract.terms.update(last_day=date(2020, 12, 31))
    SWITCHES["admin"](contract, make.make_supplier(code="neu"), clerk)
    assert terms_of(contract) == [(JANUARY, JUNE_END, 10, "alt"), (JULY, date(2020, 12, 31), 10, "neu")]


def test_the_api_does_not_divide_them_unasked(contract, clerk):
    contract.terms.update(last_day=date(2020, 12, 31))
    assert SWITCHES["API"](contract, make.make_supplier(code="neu"), clerk).status_code == 400


def test_earlier_terms_resume_after_new_ones_that_have_a_last_day(contract):
    change_terms(contract, date(2020, 6, 1), {"last_day": JUNE_END, "contracted_capacity": Decimal(20)}, divide=True)
    assert terms_of(contract)[1:] == [(date(2020, 6, 1), JUNE_END, 20, "alt"), (JULY, None, 10, "alt")]


def test_a_contract_that_ended_before_its_next_terms_can_still_be_saved(contract, clerk):
    change_terms(contract, JULY, {})
    end_contract(contract, date(2020, 3, 31))
    assert submit(clerk, record_url(contract), {"number": "neu"}).status_code == 302
