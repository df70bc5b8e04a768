"""From a storage account's hours to issued invoices."""

from decimal import Decimal

import pytest

from billing.models import StorageAccount, StorageFacility
from billing.rating.bookings.booking import hours_between
from billing.reports.due import storage_deadlines_near
from billing.sources.bookings.storage_hours import Movements, store_hours
from core.clock import Commodity
from core.periods import Period
from tests import factories as make
from tests.billing.booked import Shipper, point, saved, time
from tests.billing.reading import amounts, reasons
from tests.browsing import text_of


@pytest.fixture
def owner():
    return Shipper()


def add_facility(owner, first_day, *, both=False):
    facility = StorageFacility(
        code="store",
        name="Musterspeicher",
        storage_operator=owner.party,
        point=point("storage-7-fields"),
        transmission_operator=owner.operator,
        distribution_operator=make.make_operator() if both else None,
        first_day=first_day,
    )
    return saved(facility)


def add_account(facility, kind="customer"):
    """It stands still throughout the facility's first month."""
    account = saved(
        StorageAccount(facility=facility, code=f"A{next(make.serials)}", kind=kind, first_day=facility.first_day)
    )
    month = Period.month_of(facility.first_day)
    hours = hours_between(Commodity.GAS.day_start(month.start), Commodity.GAS.day_start(month.end))
    store_hours(account, dict.fromkeys(hours, Movements(actual_change=Decimal(0))))
    return account


def move(account, start, change, **nominated):
    figures = {name: Decimal(kwh) for name, kwh in nominated.items()}
    return store_hours(account, {time(start): Movements(actual_change=Decimal(change), **figures)})


def cross_both_ways(account, month):
    """40,000 kWh/h out, with withdrawals of 3 to 1, and 10,000 in, with injections of 1 to 4."""
    move(account, f"{month}-02 08:00", -44_000, out_to_transmission=3000, out_to_distribution=1000)
    move(account, f"{month}-03 08:00", 15_000, in_from_transmission=1000, in_from_distribution=4000)


def nets(invoices):
    return {invoice.issuer_id: str(invoice.net) for invoice in invoices}


def test_cross_border_use_is_on_the_invoice_for_the_booked_exit(owner):
    owner.book("storage-7-fields", "exit", first_day="2021-10-01")
    account = add_account(add_facility(owner, "2021-10-01"))
    move(account, "2021-10-30 06:00", -9000)
    move(account, "2021-10-31 05:00", -10_000)  # the 25th hour of the same gas day
    move(account, "2021-10-31 06:00", -10_000)
    [invoice] = make.issue_month("2021-10")
    assert amounts(invoice) == {"capacity": "44000.00", "cross-border": "154.00"}


def test_each_operator_invoices_its_share_of_each_account(owner):
    facility = add_facility(owner, "2021-06-01", both=True)
    cross_both_ways(add_account(facility), "2021-06")
    move(add_account(facility), "2021-06-02 08:00", -10_500, out_to_distribution=500)
    assert nets(make.issue_month("2021-06")) == {
        facility.transmission_operator_id: "236.40",  # 30,000 × 0.77 ct + 2000 × 0.27 ct
        facility.distribution_operator_id: "175.60",  # (10,000 + 10,000) × 0.77 ct + 8000 × 0.27 ct
    }


def test_before_april_2016_the_distribution_operator_collects_it_all(owner):
    facility = add_facility(owner, "2016-03-01", both=True)
    cross_both_ways(add_account(facility, "balance-group"), "2016-03")
    invoices = make.issue_month("2016-03")
    assert nets(invoices) == {facility.distribution_operator_id: "450.00"}  # 40,000 × 1.02 ct + 10,000 × 0.42 ct
    assert len(invoices[0].printed_data["tables"]) == 2
    [reason] = reasons(make.draft_month("2016-04"))
    assert "Storage customer" in reason


def test_two_operators_are_warned_before_their_six_weeks_end(owner, clerk):
    def deadlines(today):
        return [str(each.day) for each in storage_deadlines_near(make.day(today))]

    cross_both_ways(add_account(add_facility(owner, "2021-06-01", both=True)), "2021-06")
    assert (deadlines("2021-07-31"), deadlines("2021-08-01")) == ([], ["2021-08-11"])
    run = make.draft_month("2021-06")
    assert deadlines("2021-12-01") == ["2021-08-11"]
    assert f"Musterspeicher {owner.party.name} 2021-06-30 2021-08-11" in text_of(clerk.get("/admin/?list=deadlines"))
    make.issue_run(run)
    assert deadlines("2021-08-20") == []
    assert make.draft_month("2021-07").holds.exists()  # July's hours are missing
    assert deadlines("2021-09-05") == ["2021-09-11"]


def test_a_month_without_cross_border_use_has_no_deadline_once_it_is_run(owner):
    add_account(add_facility(owner, "2021-06-01", both=True))
    assert make.issue_month("2021-06") == []
    assert storage_deadlines_near(make.day("2021-08-20")) == []


def test_a_month_without_nominations_is_halved(owner):
    move(add_account(add_facility(owner, "2021-06-01", both=True)), "2021-06-02 08:00", -20_000)
    assert list(nets(make.issue_month("2021-06")).values()) == ["77.00", "77.00"]


def test_redelivered_hours_are_billed_only_for_what_changed(owner):
    account = add_account(add_facility(owner, "2021-06-01"))
    move(account, "2021-06-02 08:00", -10_000)
    [invoice] = make.issue_month("2021-06")
    assert move(account, "2021-06-02 08:00", -10_000)["unchanged"] == 1
    assert make.issue_month("2021-06") == [invoice]
    assert move(account, "2021-06-02 08:00", -4000)["replaced"] == 1
    _, correction = make.issue_month("2021-06")
    assert (correction.kind, str(correction.net)) == ("correction", "-46.20")


def test_missing_hours_hold_their_month(owner):
    move(add_account(add_facility(owner, "2021-06-01")), "2021-07-01 06:00", -10_000)
    run = make.draft_month("2021-07")
    [reason] = reasons(run)
    assert ("743 in all" in reason, run.invoices.count()) == (True, 0)
