"""A year of time-of-use and demand charges, against NREL's PySAM (Utilityrate5)."""

from datetime import UTC, date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from statistics import median
from timeit import timeit
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from billing.quotes import price_request
from billing.rating.electricity.supply import ElectricitySupply, ElectricityTerms
from billing.rating.pricing import rate_supply
from core.clock import Commodity
from core.periods import Period, Timeline
from core.series import to_micro_kwh
from metering.series import StoredSeries, store_series
from metering.vocabulary import Delivery
from tariffs.loading import load_book
from tariffs.vocabulary import Tariff
from tests import factories as make

pytestmark = [pytest.mark.benchmark, pytest.mark.django_db]

QUARTER_HOUR, QUARTERS, UNLIMITED = timedelta(minutes=15), 365 * 96, 1e38
ELECTRICITY = Commodity.ELECTRICITY
WINDOWS = ("summer peak", "summer off-peak", "winter peak", "winter off-peak")
#: From § 5(1) of 2018: area, level, EUR per kW and year, and ct/kWh in each of the windows.
TARIFFS = [("upper-austria", 5, 39.36, (0.91, 0.74, 1.03, 0.82)), ("carinthia", 6, 48.00, (1.42, 0.92, 1.84, 1.07))]


def year_of_load():
    """Each quarter hour's kWh, in real order and on a clock face that never changes.

    PySAM's year has no clock change. The skipped hour stays empty and the repeated one is added to its twin, at
    night, when even twice the load is no peak.
    """
    random, start, vienna = (
        np.random.default_rng(2018),
        datetime(2017, 12, 31, 23, tzinfo=UTC),
        ZoneInfo("Europe/Vienna"),
    )
    real, by_clock = [], np.zeros(QUARTERS)
    for index in range(QUARTERS):
        clock = (start + QUARTER_HOUR * index).astimezone(vienna).replace(tzinfo=None)
        watt_hours = int(random.integers(20_000, 400_000 if 5 <= clock.hour < 23 else 90_000))
        real.append(Decimal(watt_hours).scaleb(-3))
        by_clock[(clock - datetime(2018, 1, 1)) // QUARTER_HOUR] += watt_hours / 1000
    return real, by_clock


def pysam_model(kwh, capacity_rate, energy_rates):
    from PySAM import Utilityrate5  # here, so that collecting the other tests does not need it

    schedule = [
        [(1 if 4 <= month <= 9 else 3) + (0 if 6 <= hour < 22 else 1) for hour in range(24)] for month in range(1, 13)
    ]
    model = Utilityrate5.new()
    model.assign(
        {
            "Lifetime": {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0},
            "SystemOutput": {"gen": [0] * QUARTERS, "degradation": [0]},
            "Load": {"load": (kwh * 4).tolist()},
            "ElectricityRates": {
                "en_electricity_rates": 1,
                "ur_metering_option": 4,
                "ur_ec_sched_weekday": schedule,
                "ur_ec_sched_weekend": schedule,
                "ur_ec_tou_mat": [[n, 1, UNLIMITED, 0, cent / 100, 0] for n, cent in enumerate(energy_rates, 1)],
                "ur_dc_enable": 1,
                "ur_dc_flat_mat": [[month, 1, UNLIMITED, capacity_rate / 12] for month in range(12)],
                "ur_dc_sched_weekday": [[1] * 24] * 12,
                "ur_dc_sched_weekend": [[1] * 24] * 12,
                "ur_dc_tou_mat": [[1, 1, UNLIMITED, 0]],
            },
        }
    )
    return model


def pysam_bill(*load_and_rates):
    """Returns the energy charge of each window, and the demand charge of each month."""
    model = pysam_model(*load_and_rates)
    model.execute()
    outputs, energy = model.Outputs.export(), dict.fromkeys(WINDOWS, 0.0)
    for month in ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"):
        for period, charge, *_ in outputs[f"charge_wo_sys_ec_{month}_tp"][1:-1]:  # between heading and total
            energy[WINDOWS[int(period) - 1]] += charge
    return energy, outputs["charge_wo_sys_dc_fixed_ym"][1]


def cents(euros):
    return str(Decimal(f"{euros:.7f}").quantize(Decimal("0.01"), ROUND_HALF_UP))


@pytest.mark.parametrize(("area", "level", "capacity_rate", "energy_rates"), TARIFFS)
def test_every_line_of_a_year_agrees_to_the_cent(area, level, capacity_rate, energy_rates):
    real, by_clock = year_of_load()
    energy, demand = pysam_bill(by_clock, capacity_rate, energy_rates)
    request = {"kind": "electricity", "area": area, "level": level, "tariff": "load-metered", "interval_kwh": real}
    lines = price_request(request | {"first_day": "2018-01-01", "last_day": "2018-12-31"}, load_book())["lines"]

    assert {line["description"]: line["amount"] for line in lines if line["component"] == "energy"} == {
        f"Energy, {window}": cents(euros) for window, euros in energy.items()
    }
    assert [line["amount"] for line in lines if line["component"] == "capacity"] == [cents(euros) for euros in demand]
    assert len(set(demand)) == 12


def test_a_year_from_its_stored_form_to_priced_lines(report):
    (area, level, *rates), (real, by_clock) = TARIFFS[0], year_of_load()
    point, year = make.make_point(commodity="electricity", area=area, level=level), Period.year_of(date(2018, 1, 1))
    values = np.array([to_micro_kwh(kwh) for kwh in real])
    store_series(point, "consumption", Delivery(ELECTRICITY.day_start(year.start), values, np.ones(QUARTERS, np.uint8)))
    rows, book, model = list(point.series.all()), load_book(), pysam_model(by_clock, *rates)

    def rate():
        terms = Timeline([(year, ElectricityTerms(tariff=Tariff.LOAD_METERED))])
        series = StoredSeries(ELECTRICITY, rows).complete(year)
        facts = {"period": year, "area": book.area(area), "level": level, "contract_first_day": year.start}
        return rate_supply(ElectricitySupply(terms=terms, series=series, **facts), [], {}, book).lines

    assert len(rate()) == 4 + 12 + 1
    pairs = [(timeit(rate, number=20) / 20, timeit(model.execute, number=2) / 2) for _ in range(20)]
    ours, theirs = (median(times) * 1000 for times in zip(*pairs, strict=True))
    report("Rating against PySAM", theirs / ours, "≥ 20", theirs / ours >= 20, f"{ours:.2f} ms, {theirs:.1f} ms")
