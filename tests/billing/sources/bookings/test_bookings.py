"""From stored bookings to issued invoices. The amounts are worked out from the ordinance."""

import pytest
from django.core.exceptions import ValidationError
from django.db.models import ProtectedError

from billing.models import Invoice
from billing.runs.drafting import discard_drafts
from tariffs.models import PointRate
from tests import factories as make
from tests.billing.booked import Shipper, add_outage, saved
from tests.billing.reading import amounts, days, reasons


@pytest.fixture
def shipper():
    return Shipper()


@pytest.mark.parametrize(
    ("terms", "fields", "net"),
    [
        (("baumgarten", "entry", "year", "2021-06-01"), {}, "85000.00"),
        (("arnoldstein", "entry", "year", "2021-06-01", "murfeld"), {"quality": "dynamic"}, "68000.00"),
        (("oberkappel", "entry", "year", "2021-06-01"), {"quality": "interruptible"}, "85360.00"),  # 97,000 × 0.88
        (("petrzalka", "entry", "year", "2016-06-01"), {"quality": "interruptible"}, "197000.00"),
        (("ueberackern-sudal", "exit", "year", "2020-06-01", "ueberackern-abg"), {}, "14000.00"),
        (("czech-service", "exit", "year", "2020-06-01"), {}, "727000.00"),
        (("storage-mab", "exit", "year", "2021-06-01"), {}, "44000.00"),
        (("storage", "exit", "year", "2015-06-01"), {}, "49000.00"),
        (("ruggell", "exit", "year", "2016-10-01"), {}, "538000.00"),
        (("production-salzburg", "entry", "year", "2020-06-01"), {}, "125000.00"),
        (("biogenic", "entry", "year", "2020-06-01"), {}, "12000.00"),
        (("baumgarten", "entry", "quarter", "2021-04-01"), {}, "29325.00"),  # 850 × 30 × 1.15
        (("simbach", "exit", "month", "2020-02-01"), {}, "319812.00"),  # 9190 × 29 × 1.2
        (("baumgarten", "exit", "day", "2016-06-30"), {}, "2012.50"),  # 1150 × 1.75
        (("ueberackern", "entry", "day-ahead", "2016-06-02"), {}, "700.00"),
        (("baumgarten", "entry", "within-day", "2021-10-30"), {"hours": 25}, "4250.00"),  # 85 × 25 × 2
        (("laa", "entry", "day", "2020-06-02"), {"is_implicit": True}, "770.00"),
        (("baumgarten", "entry", "month", "2021-06-01"), {"is_implicit": True, "implicit_factor": "1.1"}, "28050.00"),
    ],
)
def test_every_kind_of_capacity_is_invoiced_once(shipper, terms, fields, net):
    shipper.book(*terms, **fields)
    month = terms[3][:7]
    [invoice] = make.issue_month(month)
    assert (invoice.kind, invoice.issuer_id, invoice.recipient_id) == (
        "capacity",
        shipper.operator.pk,
        shipper.party.pk,
    )
    assert (amounts(invoice), invoice.vat * 5) == ({"capacity": net}, invoice.net)
    assert make.issue_month(month) == [invoice]


def test_one_invoice_per_shipper_issuer_and_month_grouped_by_point_and_booking(shipper):
    other_shipper, other_operator = Shipper(), make.make_operator()
    exit_ = shipper.book("oberkappel", "exit", auction_premium="0.1")
    entry = shipper.book()
    shipper.book(product="day", first_day="2021-07-31", operator=other_operator)
    other_shipper.book(product="month", operator=shipper.operator)
    invoices = make.issue_month("2021-07")
    assert [(each.recipient_id, each.issuer_id, each.first_day.month, str(each.net)) for each in invoices] == [
        (shipper.party.pk, shipper.operator.pk, 6, "421000.00"),
        (shipper.party.pk, shipper.operator.pk, 7, "421000.00"),
        (shipper.party.pk, other_operator.pk, 7, "1275.00"),
        (other_shipper.party.pk, shipper.operator.pk, 6, "33150.00"),
    ]
    for line, booking in zip(invoices[0].lines.all(), [entry, exit_, exit_], strict=True):
        assert booking.reference in line.heading


def test_a_rate_change_leaves_premium_and_markup_as_contracted(shipper):
    shipper.book("mosonmagyarovar", first_day="2015-12-01", auction_premium="0.2", incremental_booked_on="2015-03-02")
    shipper.book("storage", "exit", first_day="2015-12-01")
    december, january = make.issue_month("2016-01")
    assert amounts(december) == {"capacity": "139000.00", "premium": "367000.00"}  # 0.90 + 0.49, and 0.2 + 3.47
    assert amounts(january) == {"capacity": "144000.00", "premium": "367000.00"}  # 0.90 + 0.54


def test_an_amendment_corrects_a_billed_month_from_its_first_day(shipper):
    shipper.book()
    make.issue_month("2021-06")
    rates = PointRate.objects.filter(point__code="baumgarten", direction="entry")
    make.amend_version("gas-2021", lambda draft: rates.filter(version=draft).update(rate=1), "2021-06-21")
    correction, july = make.issue_month("2021-07")
    assert (str(correction.net), str(july.net)) == ("5000.00", "100000.00")  # 15,000 × 10/30


def test_an_interruption_is_divided_at_six_between_the_months(shipper):
    booking = shipper.book(first_day="2016-09-01", quality="interruptible", refund_factor=2)
    add_outage(booking, "interruption", "2016-09-30 12:00", 28)
    september, october = make.issue_month("2016-10")
    assert amounts(september)["reduction"] == "-1750.00"  # 70,000 × 2 × 18 × ½ / 720
    assert amounts(october)["reduction"] == "-939.60"  # 70,000 × 2 × 10 × ½ / 745
    assert "745" in october.lines.get(component="reduction").working


def test_from_2021_an_interruption_is_refunded_by_the_gas_day(shipper):
    booking = shipper.book(first_day="2021-10-01", quality="interruptible")
    add_outage(booking, "interruption", "2021-10-30 06:00", 25 + 6, 365_000)
    [invoice] = make.issue_month("2021-10")
    assert [str(line.amount) for line in invoice.lines.all()] == ["85000.00", "-3825.00", "-956.25"]


@pytest.mark.parametrize(
    ("announced_on", "net"), [(None, "83937.50"), ("2021-05-02", "83937.50"), ("2021-05-01", "85000.00")]
)
def test_a_restriction_needs_42_days_notice(shipper, announced_on, net):
    add_outage(shipper.book(), "restriction", "2021-06-12 08:00", 18, announced_on=announced_on)
    [invoice] = make.issue_month("2021-06")
    assert str(invoice.net) == net  # less 85,000 × 18 × ½ / 720


def test_announced_restrictions_count_beyond_360_hours_at_the_point_in_a_gas_year(shipper):
    predecessor = Shipper()
    saved(predecessor.operator, successor=shipper.operator, succeeded_on="2021-09-01")
    earlier = predecessor.book(product="month", first_day="2021-08-01")
    add_outage(earlier, "restriction", "2021-08-02 06:00", 351, 1000, "2021-01-04")
    booking = shipper.book(first_day="2021-09-01")
    add_outage(booking, "restriction", "2021-09-30 12:00", 40, announced_on="2021-01-04")
    reductions = {each.first_day.month: amounts(each).get("reduction") for each in make.issue_month("2021-10")}
    assert reductions == {8: None, 9: "-531.25", 10: None}  # 85,000 × 9 × ½ / 720


def test_late_outages_lead_to_corrections_for_the_difference(shipper):
    booking = shipper.book(last_day="2022-05-31")
    [june] = make.issue_month("2021-06")
    outage = add_outage(booking, "restriction", "2021-06-12 08:00", 18)
    first, _ = make.issue_month("2021-07")
    assert (first.kind, days([first]), str(first.gross)) == ("correction", days([june]), "-1275.00")
    assert june.number in str(first.printed_data["facts"])
    saved(outage, capacity=1_200_000)
    second, _ = make.issue_month("2021-08")
    assert [str(line.amount) for line in second.lines.all()] == ["-2125.00", "1062.50"]
    outage.delete()
    third, _ = make.issue_month("2021-09")
    assert str(third.net) == "2125.00"
    assert [each.kind for each in make.issue_month("2021-10")] == ["capacity"]


def test_a_late_booking_and_a_change_share_one_correction(shipper):
    booking = shipper.book(product="month")
    make.issue_month("2021-06")
    saved(booking, capacity=730_000)
    shipper.book(product="day")
    [correction] = make.issue_month("2021-07")
    assert (correction.kind, str(correction.net)) == ("correction", "34425.00")  # 33,150 + 1275


def test_a_booking_moved_to_another_month_is_credited_and_billed_anew(shipper):
    booking = shipper.book(product="day", auction_premium="0.1")
    make.issue_month("2021-06")
    saved(booking, first_day="2021-07-01", last_day="2021-07-01")
    assert [str(each.net) for each in make.issue_month("2021-07")] == ["-1375.00", "1375.00"]
    assert make.issue_month("2021-08") == []


def test_a_billed_booking_keeps_its_parties_and_stays(shipper):
    booking = shipper.book()
    run = make.draft_month("2021-06")
    with pytest.raises(ValidationError, match="Discard"):
        saved(booking, shipper=make.make_customer())
    make.issue_run(run)
    with pytest.raises(ValidationError, match="invoiced"):
        booking.full_clean()
    with pytest.raises(ProtectedError):
        booking.delete()


def test_a_discarded_draft_is_billed_by_the_next_run(shipper):
    shipper.book(product="month")
    discard_drafts(make.draft_month("2021-06"))
    assert days(make.issue_month("2021-07")) == ["2021-06-01 2021-06-30"]
    assert make.issue_month("2021-06") == []


def test_a_month_with_a_draft_gets_no_second_invoice_from_a_later_run(shipper):
    shipper.book(product="month")
    june = make.draft_month("2021-06")
    shipper.book(product="day")
    assert not make.draft_month("2021-07").invoices.exists()
    assert "has changed" in reasons(make.issue_run(june))[0]
    make.issue_month("2021-06")
    assert [(str(each.net), each.is_issued) for each in Invoice.objects.all()] == [("34425.00", True)]


def test_the_legal_successor_invoices_from_its_month(shipper):
    successor = make.make_operator()
    shipper.book()
    [june] = make.issue_month("2021-06")
    saved(shipper.operator, successor=successor, succeeded_on="2021-07-15")
    [july] = make.issue_month("2021-07")
    assert (june.issuer_id, july.issuer_id, july.net) == (shipper.operator.pk, successor.pk, 85_000)


def test_months_without_a_rate_are_held_once_and_later_ones_are_billed(shipper):
    shipper.book(first_day="2020-10-01")
    run = make.issue_run(make.draft_month("2021-01"))
    [reason] = reasons(run)
    assert "2020-10-01" in reason
    assert days(run.invoices.filter(status="issued")) == ["2021-01-01 2021-01-31"]


def test_a_month_is_not_due_before_its_last_day(shipper):
    shipper.book()
    assert make.issue_month("2021-06", today="2021-06-29") == []


def test_provision_and_admission_are_billed_once(shipper):
    shipper.connect("provision", "2016-06-10", quantity=5000, provided_capacity=1000)
    shipper.connect("provision", "2016-06-10", quantity=1000, is_interruptible=True)
    shipper.connect("admission", "2016-06-11", description="Pipe", quantity=20, price="150.50")
    shipper.connect("admission", "2016-06-11", description="Own trench", price=-10)
    [invoice] = make.issue_month("2016-06")
    assert amounts(invoice) == {"provision": "13500.00", "admission": "3000.00"}  # 4000 × 3 + 1000 × 1.5
    assert make.issue_month("2016-07") == []


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"product": "quarter", "first_day": "2021-05-01"}, "first_day"),
        ({"product": "month", "first_day": "2021-05-02"}, "first_day"),
        ({"product": "day", "last_day": "2021-06-02"}, "last_day"),
        ({"last_day": "2021-12-31"}, "last_day"),
        ({"at": "storage-mab", "last_day": "2023-05-31"}, "last_day"),
        ({"product": "within-day", "first_day": "2021-03-27", "hours": 24}, "hours"),
        ({"product": "day", "hours": 3}, "hours"),
    ],
)
def test_a_booking_must_fit_its_products_calendar(shipper, fields, field):
    with pytest.raises(ValidationError) as error:
        shipper.book(**fields)
    assert set(error.value.message_dict) == {field}


def test_no_hour_loses_more_than_was_booked(shipper):
    booking = shipper.book()
    add_outage(booking, "restriction", "2021-06-12 08:00", 4, 700_000)
    add_outage(booking, "restriction", "2021-06-12 12:00", 4, 700_000)
    add_outage(booking, "interruption", "2021-06-12 11:00", 2, 500_000)
    with pytest.raises(ValidationError, match="more capacity is lost"):
        add_outage(booking, "interruption", "2021-06-12 12:00", 1, 1)
    with pytest.raises(ValidationError, match="take more"):
        saved(booking, capacity=1_199_999)


def test_provision_that_could_not_be_billed_is_refused_on_entry(shipper):
    with pytest.raises(ValidationError, match="only storage"):
        shipper.connect("provision", "2020-06-10", at="biogenic", level=3)
