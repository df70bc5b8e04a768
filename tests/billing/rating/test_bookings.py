"""The capacities make the sums easy: 1,200,000 / 12 months, 365,000 / 365 days and 876,000 / 8760 hours."""

from collections import defaultdict
from decimal import Decimal

import pytest

from core.refusals import Refusal

pytestmark = pytest.mark.django_db

JUNE_2016 = {"first_day": "2016-06-01", "last_day": "2016-06-30"}
JUNE_2020 = {"first_day": "2020-06-01", "last_day": "2020-06-30", "network": "distribution"}
JANUARY_2015 = {"first_day": "2015-01-01", "last_day": "2015-01-31"}


def booking(point="baumgarten", direction="entry", product="year", **fields):
    """Firm transmission capacity in June 2021, unless said otherwise."""
    capacity = {"year": 1_200_000, "within-day": 876_000}.get(product, 365_000)
    days = {"first_day": "2021-06-01", "last_day": "2021-06-30"}
    defaults = {"kind": "booking", "network": "transmission", "quality": "firm", "capacity_kwh_h": capacity}
    return defaults | days | {"point": point, "direction": direction, "product": product} | fields


def on(day):
    return {"first_day": day, "last_day": day}


def lost(day, hours, capacity=600_000, **fields):
    return {"day": day, "hours": hours, "capacity": capacity} | fields


def totals(result):
    sums = defaultdict(Decimal)
    for line in result["lines"]:
        sums[line["component"]] += Decimal(line["amount"])
    return {component: str(amount) for component, amount in sums.items()}


@pytest.mark.parametrize(
    ("request_", "net"),
    [
        (booking(), "85000.00"),
        (booking(last_day="2021-06-10"), "28333.33"),  # 10/30 of a twelfth
        (booking(first_day="2021-01-01", last_day="2021-12-31"), "1020000.00"),
        (booking(product="quarter", first_day="2021-04-01"), "88952.50"),  # 850 × 91 × 1.15
        (booking(product="month", first_day="2016-02-01", last_day="2016-02-29"), "30450.00"),  # 700 × 29 × 1.5
        (booking(product="day", **on("2021-03-27")), "1275.00"),  # 23 hours are still a day
        (booking(product="within-day", hours=25, **on("2021-10-30")), "4250.00"),  # 85 × 25 × 2
        (booking(product="within-day", hours=5, **on("2016-06-01")), "350.00"),  # 70 × 5 × 1
        (booking("oberkappel", product="day-ahead", **on("2021-06-01")), "1455.00"),  # 970 × 1.5
        (booking("oberkappel", product="day-ahead", **on("2015-01-15")), "700.00"),  # Baumgarten's rate
        (booking("oberkappel", "exit", "day-ahead", **on("2016-06-01")), "4210.00"),
        # § 8(1) names the rate of § 3(3) for every exit, so not the 3.75 of § 3(6).
        (
            booking(
                "oberkappel", "exit", "day-ahead", quality="dynamic", paired_point="baumgarten", **on("2016-06-01")
            ),
            "4210.00",
        ),
        (
            booking(
                "ueberackern", "exit", "day-ahead", quality="dynamic", paired_point="oberkappel", **on("2021-06-01")
            ),
            "4395.00",  # 2930 × 1.5
        ),
        (booking("oberkappel", product="month", quality="interruptible"), "33290.40"),  # 970 × 0.88 × 30 × 1.3
        (booking("oberkappel", "exit", quality="interruptible"), "326000.00"),  # the discount is for entry only
        (booking("murfeld", quality="interruptible", **JANUARY_2015), "208000.00"),  # § 3(4)
        (booking("murfeld", quality="interruptible", **JUNE_2016), "110000.00"),  # no longer in § 3(4)
        (booking("ueberackern-abg", **JUNE_2020 | {"network": "transmission"}), "14000.00"),
        (booking("czech-service", "exit", "month"), "283530.00"),  # 7270 × 30 × 1.3
        (booking(product="month", implicit_factor="1.1"), "28050.00"),  # 850 × 30 × 1.1
        (booking("laa", product="day", implicit_allocation=True, **JUNE_2020 | on("2020-06-01")), "770.00"),
        (booking("laa", product="day-ahead", **JUNE_2020 | on("2020-06-01")), "1155.00"),  # 770 × 1.5
        (booking(product="month", auction_premium="0.1"), "36150.00"),  # 850 × 30 × 1.3 + 100 × 30
        (booking("mosonmagyarovar", incremental_booked_on="2015-03-02", **JUNE_2016), "437000.00"),  # 0.90 + 3.47
    ],
)
def test_prices(quote, request_, net):
    assert quote(request_)["net"] == net


@pytest.mark.parametrize(
    ("request_", "code"),
    [
        (booking("laa", product="within-day", hours=2, **JUNE_2020 | on("2020-06-01")), "not-eligible"),
        (booking("storage-mab", "exit", "month"), "not-eligible"),
        (booking("biogenic", product="quarter", **JUNE_2020), "not-eligible"),
        (booking("biogenic", quality="interruptible", **JUNE_2020), "not-eligible"),
        (booking("laa", incremental_markup=1, **JUNE_2020), "not-eligible"),
        (booking(product="month", incremental_markup=1), "not-eligible"),
        (booking(product="month", implicit_factor="1.31"), "not-eligible"),
        (booking(product="month", implicit_allocation=True, **JUNE_2016), "not-eligible"),
        (booking("laa", product="day", implicit_factor="1.2", **JUNE_2020 | on("2020-06-01")), "not-eligible"),
        (booking(product="month", **JANUARY_2015), "no-tariff"),
        (booking("mosonmagyarovar", **JANUARY_2015), "no-tariff"),
        (booking("petrzalka", **JUNE_2016), "no-tariff"),
        (booking("laa", network="distribution"), "no-tariff"),
        (booking("arnoldstein", quality="dynamic", paired_point="baumgarten"), "no-tariff"),
        (booking(incremental_booked_on="2021-01-04"), "no-tariff"),
        (booking(first_day="2016-12-01", last_day="2017-01-31"), "no-tariff"),
        (booking(quality="interruptible", provided_capacity=0), "no-tariff"),
        (booking("laa"), "invalid-input"),
        (booking("arnoldstein", quality="dynamic"), "invalid-input"),
        (booking(paired_point="oberkappel"), "invalid-input"),
        (booking(product="within-day", hours=24, **on("2021-03-27")), "invalid-input"),
        (booking(product="within-day", hours=2, first_day="2021-05-31", last_day="2021-06-01"), "invalid-input"),
        (booking(restrictions=[lost("2021-06-02", 1, 1_200_001)]), "invalid-input"),
        (booking(restrictions=[lost("2021-07-01", 1)]), "invalid-input"),
        (
            booking(quality="interruptible", refund_factor="0.9", interruptions=[lost("2016-06-02", 1)], **JUNE_2016),
            "invalid-input",
        ),
    ],
)
def test_refusals(quote, request_, code):
    with pytest.raises(Refusal) as refusal:
        quote(request_)
    assert refusal.value.code == code


@pytest.mark.parametrize(
    ("fields", "reduction"),
    [
        # 70,000 × 2 × 18 × ½ / 720
        ({"refund_factor": 2, "interruptions": [lost("2016-06-02", 18)], **JUNE_2016}, "-1750.00"),
        # 70,000 × 23 × ½ / 743
        ({"interruptions": [lost("2016-03-26", 23)], "first_day": "2016-03-01", "last_day": "2016-03-31"}, "-1083.45"),
        # 0.85 / 365 × 1.5 × 3 × 365,000 = 3825 for a whole day, however long
        ({"interruptions": [lost("2021-06-02", 12, 365_000)]}, "-1912.50"),
        ({"interruptions": [lost("2021-03-27", 23, 365_000)], "first_day": "2021-03-01"}, "-3825.00"),
        ({"interruptions": [lost("2021-10-30", 5, 365_000)], "last_day": "2021-10-31"}, "-765.00"),
        # 85,000 × 18 × ½ / 720, with 41 days' notice
        ({"restrictions": [lost("2021-06-12", 18, announced_on="2021-05-02")]}, "-1062.50"),
        ({"restrictions": [lost("2021-06-12", 18, announced_on="2021-05-01")]}, None),
        # 9 of the 18 hours are beyond the 360th
        (
            {"restrictions": [lost("2021-06-12", 18, announced_on="2021-05-01")], "restricted_hours_before": 351},
            "-531.25",
        ),
        (
            {"restrictions": [lost("2016-06-12", 18, announced_on="2016-01-01")], "restricted_hours_before": 400}
            | JUNE_2016,
            None,
        ),
        (
            {"restrictions": [lost("2021-10-12", 18, announced_on="2021-05-01")], "restricted_hours_before": 400}
            | {"first_day": "2021-10-01", "last_day": "2021-10-31"},
            None,
        ),
    ],
)
def test_refunds(quote, fields, reduction):
    assert totals(quote(booking(quality="interruptible", **fields))).get("reduction") == reduction


def test_both_annexes_together_take_the_charge_but_leave_the_premium(quote):
    outages = {"interruptions": [lost("2016-06-02", 24)], "restrictions": [lost("2016-06-03", 24)]}
    result = quote(booking(quality="interruptible", refund_factor=59.5, auction_premium="0.1", **outages, **JUNE_2016))
    assert totals(result) == {"capacity": "70000.00", "premium": "10000.00", "reduction": "-70000.00"}


@pytest.mark.parametrize(
    "request_",
    [
        booking(interruptions=[lost("2021-06-02", 5)]),
        booking("arnoldstein", quality="dynamic", paired_point="murfeld", interruptions=[lost("2021-06-02", 5)]),
        booking("ueberackern", quality="interruptible", interruptions=[lost("2021-06-02", 5)]),
        booking("laa", restrictions=[lost("2020-06-02", 5)], **JUNE_2020),
    ],
)
def test_an_outage_without_a_refund_is_explained(quote, request_):
    result = quote(request_)
    assert (set(totals(result)), len(result["notices"])) == ({"capacity"}, 1)


@pytest.mark.parametrize(
    ("point", "fields", "expected"),
    [
        ("storage-mab", {}, {"capacity": "44000.00"}),
        ("storage-mab", {"quality": "dynamic", "paired_point": "oberkappel", **JUNE_2016}, {"capacity": "14000.00"}),
        (
            "storage",
            {"level": 3, "provided_capacity": 1_199_000, **JUNE_2020},
            {"capacity": "42000.00", "provision": "5000.00"},
        ),
    ],
)
def test_storage_capacity(quote, point, fields, expected):
    assert totals(quote(booking(point, "exit", **fields))) == expected


@pytest.mark.parametrize(
    ("point", "fields", "reduction"),
    [
        ("storage-mab", {"interruptions": [lost("2021-06-02", 12, 365_000)]}, "-330.00"),  # 440 × 1.5 × ½
        ("storage-mab", {"restrictions": [lost("2021-06-02", 18)]}, "-550.00"),  # 44,000 × 18 × ½ / 720
        ("storage", {"interruptions": [lost("2020-06-02", 18)], **JUNE_2020}, "-525.00"),  # of 42,000
        ("laa", {"interruptions": [lost("2020-06-02", 18)], **JUNE_2020}, "-1400.00"),  # of 112,000
    ],
)
def test_refunds_for_storage_and_at_distribution_borders(quote, point, fields, reduction):
    assert totals(quote(booking(point, "exit", quality="interruptible", **fields)))["reduction"] == reduction
