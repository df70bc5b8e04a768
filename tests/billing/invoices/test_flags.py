"""Whatever alters an input of an issued invoice flags it, and nothing else does."""

from datetime import date
from decimal import Decimal

import pytest
from django.db.models import F
from django.utils import translation

from billing.models import Contract, ContractTerms, Customer, Invoice, InvoiceFlag, TaxException
from core import changes
from core.admin.display import record_url
from metering.models import Equipment, LoadProfile, LoadProfileWeight, Meter, MeteringPoint
from metering.resources import MeteringPointResource
from tariffs import models as tariffs
from tariffs.loading import EDITABLE_TABLES
from tests import factories as make
from tests.billing.reading import findings
from tests.browsing import submit
from tests.clients import client_for, send
from tests.files import load

pytestmark = pytest.mark.tampers

JANUARY, LATER = date(2020, 1, 1), date(2020, 3, 1)


def coded(model, code):
    return model.objects.get(code=code)


def save(record, **values):
    for name, value in values.items():
        setattr(record, name, value)
    record.save()


def exempt(first_day=JANUARY, levy="natural-gas-levy", **holder):
    return TaxException.objects.create(levy=coded(tariffs.Levy, levy), first_day=first_day, **holder)


def price(operator, first_day=JANUARY, item="gas-diaphragm-g4"):
    item = coded(tariffs.FeeItem, item)
    tariffs.OperatorPrice.objects.create(operator=operator, item=item, first_day=first_day, amount=1)


def publish(point, value, month=JANUARY):
    tariffs.PublishedCalorificValue.objects.create(month=month, market_area=point.area.market_area, value=value)


def rates_of(levy):
    return tariffs.LevyRate.objects.filter(levy__code=levy)


@pytest.fixture
def invoice():
    contract = make.make_contract(point=make.make_point(area="styria", profile="heating"))
    make.add_terms(contract)
    meter = make.add_meter(contract, opening=0, item="gas-diaphragm-g4", unit="m3", state_factor=1)
    make.add_reading(meter, "2020-02-29", 2000)
    return make.issue_month("2020-02")[0]


def change(invoice, how):
    contract = Contract.objects.get(pk=invoice.contract_id)
    how(contract, contract.metering_point, contract.metering_point.meters.get())


def open_causes():
    return sorted(InvoiceFlag.objects.filter(closed_at=None).values_list("cause", flat=True))


#: Each alters the amount. It takes the contract, its point and its meter.
ALTERING = {
    "area": ("metering-point", lambda c, p, m: save(p, area=coded(tariffs.NetworkArea, "vienna"))),
    "level": ("metering-point", lambda c, p, m: MeteringPoint.objects.update(level=2)),
    "municipality": ("metering-point", lambda c, p, m: save(p, municipality=coded(tariffs.Municipality, "vienna"))),
    "operator": ("metering-point", lambda c, p, m: save(p, operator=make.make_operator())),
    "profile": ("metering-point", lambda c, p, m: save(p, load_profile=coded(LoadProfile, "flat"))),
    "weight": ("metering-point", lambda c, p, m: LoadProfileWeight.objects.filter(month=1).update(weight=0)),
    "market area": ("metering-point", lambda c, p, m: save(p.area, market_area=coded(tariffs.MarketArea, "tyrol"))),
    "multiplier": ("meter", lambda c, p, m: save(m, multiplier=2)),
    "state factor": ("meter", lambda c, p, m: Meter.objects.update(state_factor=F("state_factor") * 2)),
    "meter moved away": ("meter", lambda c, p, m: save(m, metering_point=make.make_point())),
    "meter moved here": ("meter", lambda c, p, m: save(make.make_household()[1], metering_point=p)),
    "equipment": ("meter", lambda c, p, m: Equipment.objects.create(meter=m, item=m.item, first_day="2020-02-01")),
    "contract shortened": ("contract", lambda c, p, m: save(c, last_day=date(2020, 1, 31))),
    "customer": ("contract", lambda c, p, m: save(c, customer=make.make_customer())),
    "terms deleted": ("contract", lambda c, p, m: c.terms.all().delete()),
    "payer": ("contract", lambda c, p, m: c.terms.update(payer="supplier", supplier=make.make_supplier())),
    "contract's exception": ("tax", lambda c, p, m: exempt(contract=c)),
    "customer's exception": ("tax", lambda c, p, m: exempt(party=c.customer)),
    "levy rate": ("tax", lambda c, p, m: rates_of("natural-gas-levy").update(rate=1)),
    "levy deleted": ("tax", lambda c, p, m: coded(tariffs.Levy, "natural-gas-levy").delete()),
    "levy everywhere": ("tax", lambda c, p, m: save(coded(tariffs.Levy, "vienna-usage-levy"), municipality=None)),
    "VAT rate": ("tax", lambda c, p, m: tariffs.VatRate.objects.filter(percent=20).update(percent=10)),
    "price list": ("price-list", lambda c, p, m: price(p.operator)),
    "calorific value": ("calorific-value", lambda c, p, m: publish(p, 10)),
    "successor": ("party", lambda c, p, m: save(p.operator, successor=make.make_operator(), succeeded_on=JANUARY)),
}
HARMLESS = {
    "nothing changed": lambda c, p, m: [each.save() for each in (c, p, m, c.customer, p.operator, c.terms.get())],
    "addresses": lambda c, p, m: [save(each, street="Anderswo 2") for each in (p, c.customer, p.operator)],
    "numbers": lambda c, p, m: [save(c, number="neu"), save(m, serial="neu")],
    "digits filled in": lambda c, p, m: save(m, digits=6),
    "meter checked": lambda c, p, m: save(m, last_checked_on=LATER),
    "later end": lambda c, p, m: [save(each, last_day=LATER) for each in (c, m)],
    "later terms": lambda c, p, m: make.change_terms(c, LATER, contracted_capacity=5),
    "part payments": lambda c, p, m: c.terms.update(part_payments=True),
    "later exception": lambda c, p, m: exempt(LATER, contract=c),
    "another's exception": lambda c, p, m: exempt(party=make.make_customer()),
    "exception for electricity": lambda c, p, m: exempt(levy="electricity-levy", party=c.customer),
    "later price": lambda c, p, m: price(p.operator, LATER),
    "another's price": lambda c, p, m: price(make.make_operator()),
    "another item's price": lambda c, p, m: price(p.operator, item="gas-smart-g4"),
    "electricity levy": lambda c, p, m: rates_of("electricity-levy").update(rate=1),
    "Vienna's levy": lambda c, p, m: rates_of("vienna-usage-levy").update(rate=1),
    "note on a levy": lambda c, p, m: rates_of("natural-gas-levy").update(note="Geprüft"),
    "later calorific value": lambda c, p, m: publish(p, 10, LATER),
    "calorific value within tolerance": lambda c, p, m: publish(p, Decimal("11.35")),
    "business for gas": lambda c, p, m: Customer.objects.update(is_business=True),
}


@pytest.mark.parametrize("name", ALTERING)
def test_a_change_that_alters_an_invoice_flags_it(invoice, name):
    cause, how = ALTERING[name]
    change(invoice, how)
    assert open_causes() == [cause]


@pytest.mark.parametrize("name", HARMLESS)
def test_a_change_that_leaves_an_invoice_as_it_is_flags_nothing(invoice, name):
    change(invoice, HARMLESS[name])
    assert (open_causes(), findings()) == ([], [])


ROUTES = {
    "admin": lambda point, clerk: submit(clerk, record_url(point), {"area": coded(tariffs.NetworkArea, "vienna").pk}),
    "import": lambda point, clerk: load(MeteringPointResource, "code;area", f"{point.code};vienna"),
    "API": lambda point, clerk: send(
        client_for(point.operator), f"metering-points/{point.code}/", {"area": "vienna"}, "patch"
    ),
}


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_flags(invoice, clerk, route):
    ROUTES[route](invoice.contract.metering_point, clerk)
    assert open_causes() == ["metering-point"]


def test_the_preview_of_an_import_flags_nothing(invoice):
    load(MeteringPointResource, "code;area", f"{invoice.contract.metering_point.code};vienna", dry_run=True)
    assert open_causes() == []


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", "Meter “{}” was changed: multiplier."),
        ("de", "Zähler „{}“ – geändert: Wandlerfaktor."),
    ],
)
def test_a_flag_names_the_record_and_its_field(invoice, language, text):
    change(invoice, ALTERING["multiplier"][1])
    with translation.override(language):
        assert str(invoice.flags.get()) == text.format(Meter.objects.get().serial)


def test_a_second_change_keeps_the_one_open_flag(invoice):
    for multiplier in (2, 3):
        Meter.objects.update(multiplier=multiplier)
    assert open_causes() == ["meter"]


def test_correcting_the_flagged_invoice_makes_it_right_again(invoice):
    change(invoice, ALTERING["area"][1])
    make.correct(invoice)
    assert (open_causes(), findings(), Invoice.objects.count()) == ([], [], 3)


def test_a_change_that_is_undone_needs_no_new_invoice(invoice):
    for multiplier in (2, 1):
        Meter.objects.update(multiplier=multiplier)
    make.correct(invoice)
    assert (open_causes(), Invoice.objects.count()) == ([], 1)


def test_after_a_correction_only_the_replacement_is_flagged(invoice):
    make.correct(invoice, manner="always")
    change(invoice, ALTERING["levy rate"][1])
    assert InvoiceFlag.objects.get().invoice == Invoice.objects.latest("pk")


def test_ending_terms_and_adding_the_next_in_one_save_flags_no_earlier_invoice(invoice, clerk):
    new = {"terms-TOTAL_FORMS": 2, "terms-1-first_day": "2020-03-01", "terms-1-tariff": "non-load-metered"}
    submit(clerk, record_url(invoice.contract), new | {"terms-0-last_day": "2020-02-29", "terms-1-payer": "customer"})
    assert (ContractTerms.objects.count(), open_causes()) == (2, [])


def test_a_reading_that_comes_late_inside_an_invoice_flags_it(invoice):
    make.add_reading(Meter.objects.get(), "2020-01-15", 500, "interim")
    assert open_causes() == ["meter-data"]


def issue_electricity(**options):
    contract = make.make_electricity_contract("2026-06-01", cycle="monthly", billed_from_intervals=True, **options)
    make.add_series(contract, "2026-06-01", "2026-06-30", 1)
    return make.issue_month("2026-06")[-1]


def test_a_levy_rate_flags_only_its_own_class():
    issue_electricity()
    business = issue_electricity(is_business=True)
    rates_of("electricity-levy").filter(levy_class="other").update(rate=1)
    assert InvoiceFlag.objects.get().invoice == business


def test_a_household_that_turns_out_a_business_is_flagged_for_its_electricity_levy():
    save(issue_electricity().recipient, is_business=True)
    assert open_causes() == ["party"]


@pytest.fixture
def part_payment():
    make.make_household(part_payments=True, part_payment=50)
    return make.issue_month("2020-01")[0]


def test_a_part_payment_is_not_flagged_for_what_the_yearly_invoice_settles(part_payment):
    change(part_payment, ALTERING["area"][1])
    part_payment.contract.terms.update(supplier=make.make_supplier())
    assert open_causes() == []


@pytest.mark.parametrize("name", ["customer", "payer"])
def test_a_part_payment_that_went_to_the_wrong_party_is_flagged(part_payment, name):
    change(part_payment, ALTERING[name][1])
    assert open_causes() == ["contract"]


def test_every_editable_table_of_the_tariff_book_is_watched_unless_it_holds_only_names():
    unwatched = {model for model in EDITABLE_TABLES if model not in changes._listeners}
    assert unwatched == {tariffs.MarketArea, tariffs.Municipality, tariffs.CalorificDistrict, tariffs.VatTreatment}


def test_a_part_payment_for_the_wrong_party_is_cancelled_by_its_correction(part_payment):
    change(part_payment, ALTERING["customer"][1])
    make.correct(part_payment)
    assert Invoice.objects.get(pk=part_payment.pk).is_cancelled


def test_a_part_payment_stays_if_the_change_of_party_was_undone(part_payment):
    change(part_payment, ALTERING["customer"][1])
    Contract.objects.update(customer=part_payment.recipient)
    make.correct(part_payment)
    assert (open_causes(), Invoice.objects.count()) == ([], 1)
