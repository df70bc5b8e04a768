"""The ordinances' own matrices follow from their row and column totals."""

from collections import Counter
from decimal import Decimal

import pytest

from settlements.cascade.allocation import pro_rata
from settlements.cascade.equalisation import Position, equalise
from settlements.cascade.results import Named
from tariffs.models import OrdainedPayment

pytestmark = pytest.mark.django_db

TOLERANCE = Decimal(100)
GAS_YEARS = ("gas-2015", "gas-2016", "gas-2020")
POOLS = [
    *(
        (year, area, "")
        for year in GAS_YEARS
        for area in ("carinthia", "upper-austria", "styria", "tyrol", "vorarlberg")
    ),
    *(("electricity-2018", area, "") for area in ("lower-austria", "styria", "tyrol", "vorarlberg")),
    ("electricity-2018", "upper-austria", "netz-oberoesterreich"),
    ("electricity-2018", "linz", "linz-netz"),
]


def printed(version, **filters):
    rows = OrdainedPayment.objects.filter(version__code=version, **filters)
    return {
        (payer, payee): amount
        for payer, payee, amount in rows.values_list("payer__code", "payee__code", "annual_amount")
    }


def totals(cells, side):
    sums = Counter()
    for parties, amount in cells.items():
        sums[parties[side]] += amount
    return sums


def assert_close(derived, cells):
    assert cells
    assert derived.keys() == cells.keys()
    assert {
        parties: derived[parties] - amount
        for parties, amount in cells.items()
        if abs(derived[parties] - amount) > TOLERANCE
    } == {}


@pytest.mark.parametrize("version", GAS_YEARS)
def test_the_net_payments_of_the_east(version):
    cells = printed(version, kind="cost-cascading", area__market_area__code="east")
    assert len(cells) == 14
    assert_close(pro_rata(totals(cells, 0), totals(cells, 1)), cells)


@pytest.mark.parametrize(("version", "area", "handler"), POOLS)
def test_an_equalisation_pool(version, area, handler):
    cells = printed(version, kind="equalisation", area__code=area)
    pays, receives = totals(cells, 0), totals(cells, 1)
    positions = [
        Position(Named(code, code), Decimal(receives[code]), Decimal(pays[code]), code == handler)
        for code in {*pays, *receives}
    ]
    flows = equalise(Named(area, area), positions).flows
    assert_close({(flow.payer.code, flow.payee.code): flow.amount for flow in flows}, cells)
