from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation

from billing.contracts.operations import end_contract
from billing.corrections.jobs import start_applying
from billing.effects.rerating import start_rerating
from billing.models import Contract, Deduction, Invoice, InvoiceFlag, TariffEffect
from core.clock import Commodity
from core.i18n import say
from core.text import Text
from tests import factories as make
from tests.billing.reading import amounts, reasons, standing
from tests.tariffs.versions import draft_of

in_either_manner = pytest.mark.parametrize("manner", ["always", "where-different"])


class Household:
    """It has been invoiced 30 EUR for each of January and February 2020."""

    def __init__(self, **terms):
        self.contract, self.meter = make.make_household(part_payments=True, part_payment=30, **terms)
        self.january, self.february = (make.issue_month(month)[-1] for month in ("2020-01", "2020-02"))

    def agree(self, amount):
        self.contract.terms.update(part_payment=amount)

    def change_customer(self):
        customer = make.make_customer()
        Contract.objects.filter(pk=self.contract.pk).update(customer=customer)
        return customer

    def settle(self):
        make.add_reading(self.meter, "2020-03-31", 5000)
        (yearly,) = make.issue_month("2020-03")
        return yearly

    def end_in_january(self):
        """The final invoice deducts February too, although it ends before that month."""
        end_contract(self.contract, date(2020, 1, 20))
        make.add_reading(self.meter, "2020-01-20", 5000)
        (final,) = make.issue_month("2020-03")
        return final


@pytest.fixture
def household():
    return Household()


def parts():
    return standing(kind="part-payment")


def months_and_amounts():
    return [(each.first_day.month, each.net) for each in parts()]


def replaces(invoice):
    with translation.override(invoice.language):
        number = dict(invoice.printed.facts).get(say(Text("Replaces invoice")))
    return [Invoice.objects.get(number=number)] if number else []


def deducted_by(invoice):
    deductions = Deduction.objects.filter(invoice=invoice).order_by("part_payment__month")
    return [each.part_payment.invoice for each in deductions]


def total():
    return sum(each.gross for each in standing())


def test_in_any_case_it_is_replaced_for_the_same_month(household):
    make.correct(household.january, manner="always")
    new, february = parts()
    assert (new.period, new.gross, february) == (household.january.period, household.january.gross, household.february)
    assert replaces(new) == [household.january]


@in_either_manner
def test_the_replacement_has_the_amount_that_is_agreed_today(household, manner):
    household.agree(45)
    make.correct(household.january, manner=manner)
    assert months_and_amounts() == [(1, 45), (2, 30)]


@in_either_manner
def test_the_replacement_goes_to_todays_recipient(household, manner):
    customer = household.change_customer()
    make.correct(household.january, manner=manner)
    assert [each.recipient_id for each in parts()] == [customer.pk, household.february.recipient_id]


def test_the_preview_shows_both_amounts(household):
    household.agree(45)
    case = make.correct(household.january, apply=False).cases.get()
    assert (case.old_net, case.new_net) == (30, 45)
    assert case.differences == [["2020-01-01", "2020-01-31", "part-payment", "30.00", "45.00"]]


def test_an_amount_that_changes_after_the_preview_holds_the_case(household):
    correction = make.correct(household.january, manner="always", apply=False)
    household.agree(45)
    make.work(start_applying(correction, today=date(2020, 4, 1)))
    assert (correction.cases.get().state, parts()) == ("held", [household.january, household.february])


def test_where_nothing_differs_nothing_is_done(household):
    assert not make.correct(household.january, household.february).cases.exists()
    assert Invoice.objects.count() == 2


def test_only_the_months_that_differ_are_replaced(household):
    make.change_terms(household.contract, "2020-02-01", part_payment=45)
    make.correct(household.january, household.february)
    assert (parts()[0], months_and_amounts()) == (household.january, [(1, 30), (2, 45)])


def test_each_of_several_months_names_its_own_original(household):
    make.correct(household.january, household.february, manner="always")
    assert [replaces(each) for each in parts()] == [[household.january], [household.february]]


def test_a_replacement_can_be_replaced(household):
    make.correct(household.january, manner="always")
    first = parts()[0]
    make.correct(first, manner="always")
    assert [replaces(each) for each in parts()] == [[first], []]


def test_the_yearly_invoice_deducts_the_replacement_once(household):
    household.agree(45)
    make.correct(household.january)
    yearly = household.settle()
    assert (amounts(yearly)["part-payment"], deducted_by(yearly)) == ("-75.00", parts())


def test_no_run_bills_the_month_again(household):
    make.correct(household.january, manner="always")
    for month in ("2020-01", "2020-02", "2020-03"):
        make.issue_month(month)
    assert months_and_amounts() == [(1, 30), (2, 30), (3, 30)]


NO_LONGER_DUE = {
    "ended": lambda contract: end_contract(contract, date(2020, 2, 10)),
    "switched off": lambda contract: contract.terms.update(part_payments=False),
    "agreed to be nothing": lambda contract: contract.terms.update(part_payment=0),
}


@in_either_manner
@pytest.mark.parametrize("why", NO_LONGER_DUE)
def test_one_that_is_no_longer_due_is_only_cancelled(household, why, manner):
    NO_LONGER_DUE[why](household.contract)
    make.correct(household.february, manner=manner)
    assert standing() == [household.january]


@in_either_manner
def test_one_whose_amount_cannot_be_set_is_held_and_stays(household, manner):
    household.agree(None)
    case = make.correct(household.january, manner=manner).cases.get()
    assert "Enter an agreed one" in case.text_en
    assert standing() == [household.january, household.february]


def test_a_drafted_yearly_invoice_deducts_the_replacement_once_it_is_drafted_again(household):
    make.add_reading(household.meter, "2020-03-31", 5000)
    run = make.draft_month("2020-03")
    make.correct(household.january, manner="always")
    assert "Draft the run again" in reasons(make.issue_run(run))[0]
    (yearly,) = make.issue_month("2020-03")
    assert (amounts(yearly)["part-payment"], deducted_by(yearly)) == ("-60.00", parts())


def test_a_deducted_one_goes_into_the_replacement_of_the_yearly_invoice(household):
    yearly = household.settle()
    before = total()
    make.correct(household.january, manner="always")
    february, new = standing()
    assert (february, deducted_by(new), replaces(new)) == (household.february, [household.february], [yearly])
    assert total() == before


@pytest.mark.parametrize("agreed", [30, 45])
def test_where_different_leaves_a_deducted_one_whatever_is_agreed_today(household, agreed):
    yearly = household.settle()
    household.agree(agreed)
    assert not make.correct(household.january, household.february, yearly).cases.exists()


def test_unchanged_ones_are_deducted_again_by_a_yearly_invoice_that_differs(household):
    yearly = household.settle()
    make.add_reading(household.meter, "2020-03-31", 6000)
    make.correct(household.january, household.february, yearly)
    new = standing()[-1]
    assert (replaces(new), deducted_by(new)) == ([yearly], [household.january, household.february])


def test_all_that_went_to_the_wrong_party_goes_to_the_right_one(household):
    household.settle()
    make.issue_month("2020-04")
    before, customer = total(), household.change_customer()
    make.correct(*(flag.invoice for flag in InvoiceFlag.objects.all()))
    found = [(each.kind, each.recipient_id) for each in standing()]
    assert (found, total()) == ([("periodic", customer.pk), ("part-payment", customer.pk)], before)


def test_a_final_invoice_that_ends_before_the_month_it_deducts_is_corrected_with_it(household):
    household.end_in_january()
    before = total()
    make.correct(household.february, manner="always")
    assert (deducted_by(standing(kind="final")[0]), parts()) == ([household.january], [household.january])
    assert total() == before


def test_where_different_leaves_what_a_suppliers_final_invoice_has_deducted():
    household = Household(supplier=make.make_supplier(), payer="supplier")
    household.end_in_january()
    assert not make.correct(household.january, household.february).cases.exists()


def test_a_month_that_the_former_payer_was_credited_is_billed_to_the_new_one(household):
    supplier = make.make_supplier()
    make.change_terms(household.contract, "2020-01-21", supplier=supplier, payer="supplier")
    make.add_reading(household.meter, "2020-01-20", 5000)
    last, _march = make.issue_month("2020-03")
    assert deducted_by(last) == [household.january, household.february]
    make.correct(household.january, household.february)
    assert [each.recipient_id for each in parts()] == [supplier.pk] * 3
    assert "part-payment" not in amounts(standing(kind="periodic")[0])


def test_an_invoice_that_does_not_deduct_it_is_left_alone(household):
    make.add_reading(household.meter, "2020-02-10", 5000)
    yearly, _march = make.issue_month("2020-03")
    make.add_reading(household.meter, "2020-02-10", 6000)
    make.correct(household.february, manner="always")
    assert (standing(kind="periodic"), replaces(parts()[1])) == ([yearly], [household.february])


@in_either_manner
def test_one_from_last_year_follows_the_yearly_invoice_that_is_corrected_with_it(manner):
    _, meter = make.make_household("2015-02-01", part_payments=True)
    make.add_reading(meter, "2016-01-31", 15_000)
    yearly, part = *make.issue_month("2016-01"), *make.issue_month("2016-02")
    make.add_reading(meter, "2016-01-31", 30_000)
    make.correct(yearly, part, manner=manner)
    new_yearly, new_part = standing()
    assert part.net < new_part.net == Decimal(round(new_yearly.net / 12))


def test_of_several_replacements_only_the_first_tells_of_the_rise():
    customer = make.make_customer(language="en")
    point = make.make_point(level=7, commodity=Commodity.ELECTRICITY)
    contract, _ = make.make_household("2026-01-01", point=point, customer=customer, part_payments=True, part_payment=30)
    _, *later = (make.issue_month(month)[0] for month in ("2026-09", "2026-10", "2026-11"))
    contract.terms.update(part_payment=45)
    make.correct(*later, today="2026-12-10")
    assert ["rises from 30 to 45" in " ".join(each.printed.notes) for each in parts()] == [False, True, False]


def test_a_replaced_part_payment_has_no_share_in_a_tariffs_effect():
    contract, meter = make.make_household("2016-01-01", part_payments=True, part_payment=30)
    make.add_reading(meter, "2016-06-30", 5000)
    _, part = make.issue_month("2016-07")
    draft = draft_of("gas-2016", 2017)

    def effect():
        job = start_rerating(draft, first_day=date(2016, 1, 1), last_day=date(2016, 12, 31), user=None)
        make.work(job)
        return set(TariffEffect.objects.filter(job=job).values_list("component", "before", "after"))

    before = effect()
    contract.terms.update(part_payment=45)
    make.correct(part)
    assert months_and_amounts() == [(7, 45)]
    assert effect() == before != set()
