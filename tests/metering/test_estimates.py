from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest

from billing.models import InvoiceFlag
from core.admin.display import record_url
from core.clock import Commodity
from core.i18n import say
from core.periods import Period
from core.refusals import InvalidInput
from metering.estimates import estimate_gaps, estimate_reading, fill_gaps
from metering.formats import read_file
from metering.imports.importing import import_series
from metering.plausibility import check_readings
from metering.series import store_series
from metering.vocabulary import Delivery, Register
from tests import factories as make
from tests.browsing import submit, text_of
from tests.files import csv_file

pytestmark = pytest.mark.django_db
JANUARY = Period.month_of(date(2020, 1, 1))


def plant_lacking(hours):
    """In January it draws as many kWh as the hour's number."""
    plant, qualities = make.make_plant(), np.ones(744, np.uint8)
    qualities[hours] = 0
    delivery = Delivery(Commodity.GAS.day_start(JANUARY.start), np.arange(744) * 10**6, qualities)
    store_series(plant.metering_point, Register.CONSUMPTION, delivery)
    return plant


def estimates(plant, days=JANUARY):
    found = estimate_gaps(plant.metering_point, Register.CONSUMPTION, days)
    return [(say(each.method), (each.micro_kwh / 10**6).tolist()) for each in found]


def test_a_short_gap_is_interpolated_and_a_long_one_taken_from_the_week_before():
    assert estimates(plant_lacking([23, 24, 200, 201, 202])) == [
        ("Interpolated between its neighbours", [23]),
        ("Interpolated between its neighbours", [24]),
        ("The same hours of 2020-01-02", [32, 33, 34]),
    ]


def test_without_a_comparable_day_the_load_profile_is_scaled():
    plant = make.make_plant(point=make.make_point(profile="heating"))
    make.add_series(plant, "2020-01-01", "2020-01-31", 170)
    july = Period.day_of(date(2020, 7, 1))
    assert [values for _, values in estimates(plant, july)] == [[13] * 24]
    with pytest.raises(InvalidInput, match="No whole day"):
        estimates(make.make_plant(), july)


def test_an_estimate_is_previewed_billed_marked_and_flagged_by_the_true_value(clerk):
    plant = plant_lacking([30])
    assert "estimate them" in str(make.draft_month("2020-01").holds.get())
    page = text_of(clerk.get(record_url(plant.metering_point)))
    assert "Intervals without a value in 2020-01: 1." in page
    assert "The peak is 743 kWh/h, at 2020-02-01 05:00." in page
    url = record_url(plant.metering_point, "estimate")
    assert "2020-01-02 12:00 Interpolated between its neighbours 1 30.000" in text_of(clerk.get(url))
    assert "Check the preview" in text_of(submit(clerk, url, {"last_day": "2020-02-01"}, follow=True))
    assert "Estimated values added: 1." in text_of(submit(clerk, url, follow=True))
    (invoice,) = make.issue_month("2020-01")
    assert "Davon geschätzt: 1." in invoice.printed.notes[0]
    make.add_series(plant, "2020-01-02", "2020-01-02", 5)
    flag = InvoiceFlag.objects.get(invoice=invoice, cause="estimate")
    assert "§ 16(2)" in text_of(clerk.get(record_url(invoice)))
    submit(clerk, record_url(flag, "accept"), {"reason": "Mit dem Kunden vereinbart"})
    assert "Accepted Mit dem Kunden vereinbart" in text_of(clerk.get(record_url(invoice)))
    assert fill_gaps(plant.metering_point, Register.CONSUMPTION, JANUARY) == 0


def test_a_reading_is_estimated_by_the_profile_and_flagged_by_the_next_true_one(clerk):
    _, meter = make.make_household(point=make.make_point(profile="heating"))
    with pytest.raises(InvalidInput, match="two true readings"):
        estimate_reading(meter, "total", date(2020, 2, 29), "billing")
    make.add_reading(meter, "2020-01-31", 1700, "interim")
    url = f"{record_url(meter, 'estimate')}?day=2020-02-29&occasion=billing"
    assert "3,200" in text_of(clerk.get(url))
    submit(clerk, url)
    (invoice,) = make.issue_month("2020-02")
    assert "Rechnerisch ermittelt" in invoice.printed.tables[0].rows[-1]
    make.add_reading(meter, "2020-03-31", 9000, "interim")
    assert invoice.flags.get().cause == "estimate"
    assert estimate_reading(meter, "total", date(2020, 2, 29), "billing")[0].value == 1700 + round(7300 * 15 / 28)


@pytest.mark.parametrize(
    ("kwh", "findings"),
    [
        (300, []),
        (10_000, ["ten times the contracted 1,000", "ten times the highest so far, 500"]),
        (40, ["a tenth of the contracted 1,000", "a tenth of the lowest month's"]),
    ],
)
def test_values_off_by_an_order_of_magnitude_are_pointed_out(kwh, findings):
    plant = make.make_plant()
    make.add_series(plant, "2020-01-01", "2020-01-31", 500)
    start = Commodity.GAS.day_start(JANUARY.end)
    rows = (f"{plant.metering_point.code};{start + timedelta(hours=hour)};{kwh}" for hour in range(168))
    (report,) = import_series(read_file(csv_file("Zählpunkt;von;kWh", *rows)).series)
    assert len(report.findings) == len(findings)
    assert all(part in say(found) for part, found in zip(findings, report.findings, strict=True))


def test_a_reading_with_a_digit_too_many_is_pointed_out():
    _, meter = make.make_household(contracted_capacity=Decimal(10))
    for day, value in (("2020-01-31", 1000), ("2020-03-02", 2000), ("2020-04-02", 30_000)):
        make.add_reading(meter, day, value)
    assert [say(each).partition("means ")[2] for each in check_readings(meter, "total")] == [
        "more than the contracted capacity, drawn day and night.",
        "28 times the earlier consumption.",
    ]
