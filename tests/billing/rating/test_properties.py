from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from billing.rating.gas.utilisation import rate_gas
from core.periods import ALWAYS
from tests.billing.rating.examples import column, days, household, plant, plant_supply, terms

pytestmark = pytest.mark.django_db

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=25)
quantities = st.decimals(0, 400_000, places=3)
profiles = st.lists(st.integers(1, 200), min_size=12, max_size=12)


@st.composite
def spans(draw, longest):
    first = draw(st.dates(date(2015, 1, 1), date(2016, 12, 31)))
    last = min(first + timedelta(draw(st.integers(0, longest))), date(2016, 12, 31))
    return str(first), str(last)


@st.composite
def requests(draw):
    extras = {"municipality": "vienna", "equipment": [{"item": "gas-unlisted-device", "value": draw(quantities)}]}
    if draw(st.booleans()):
        tariff = draw(st.sampled_from(["non-load-metered", "fuelling-station"]))
        fields = {"tariff": tariff, "standard_volume_m3": draw(quantities), "monthly_profile": draw(profiles)}
        return household(*draw(spans(500)), **fields, **extras)
    first, last = draw(spans(50))
    fields = {
        "contracted_capacity": 60_000,
        "balancing_days": [last],
        "curtailments": [{"day": first, "capacity": draw(st.integers(1, 60_000)), "notice": "week"}],
    }
    return plant(first, last, load=draw(st.integers(0, 70_000)), peaks={first: draw(quantities)}, **fields, **extras)


def printed_share(text):
    return prod(sum(map(Fraction, factor.split(" + "))) for factor in text.split(" × "))


@seeded
@given(requests())
def test_a_reader_can_check_every_line_and_total(quote, wanted):
    result = quote(wanted)
    for line in result["lines"]:
        exact = Fraction(line["quantity"]) * Fraction(line["rate"]) * printed_share(line["time_share"])
        assert abs(Fraction(line["amount"]) - exact) <= Fraction(1, 200)
        assert line["legal_basis"]
    assert sum(Decimal(line["amount"]) for line in result["lines"]) == Decimal(result["net"])
    assert Decimal(result["net"]) + Decimal(result["vat"]) == Decimal(result["gross"])


@seeded
@given(spans(700), quantities, profiles)
def test_the_parts_of_a_divided_reading_add_up(quote, span, kwh, profile):
    result = quote(household(*span, energy_kwh=kwh, monthly_profile=profile))
    assert sum(map(Decimal, column(result, "energy", "quantity"))) == kwh


def billed_quantities(bills):
    totals = Counter()
    for line in (line for bill in bills for line in bill.lines):
        totals[line.component, line.rate] += Fraction(line.quantity) * line.share.value
    return {price: total for price, total in totals.items() if total}


@settings(seeded, max_examples=8)
@given(st.integers(1, 30_000), st.sampled_from(["2016-12-31", "2016-09-17"]))
def test_the_months_add_up_to_the_year_even_if_it_ends_early(book, load, last):
    year = days("2016-01-01", last)
    facts = {"known": year, "load": load, "peaks": {"2016-05-05": 25_000}, "load_metered_span": year}

    def bill(period):
        return rate_gas(plant_supply(book, period, [(ALWAYS, terms(20_000))], **facts), book)

    assert billed_quantities(map(bill, year.by_month())) == billed_quantities([bill(year)])
