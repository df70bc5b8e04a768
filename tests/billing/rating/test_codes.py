import pytest

from billing.quotes import price_request
from tariffs.loading import load_book
from tests.billing.rating.test_cases import CASES

pytestmark = pytest.mark.django_db

GAS = {"kind": "gas", "area": "vienna", "level": 3, "first_day": "2020-01-01", "last_day": "2020-12-31"}
POWER = {"kind": "electricity", "area": "vienna", "level": 7, "first_day": "2026-06-01", "last_day": "2026-06-01"}


def codes(request, component):
    return [line["code"] for line in price_request(request, load_book())["lines"] if line["component"] == component]


def test_gas_energy_is_coded_by_its_band():
    request = GAS | {"tariff": "non-load-metered", "energy_kwh": "50000"}
    assert codes(request, "energy") == ["energy-band-1", "energy-band-2"]


def test_electricity_is_coded_by_its_window():
    request = POWER | {"tariff": "non-load-metered", "interval_kwh": ["1"] * 96}
    assert codes(request, "energy") == ["energy-summer-midday", "energy"]


def test_a_levy_has_its_own_code():
    request = GAS | {"tariff": "non-load-metered", "energy_kwh": "1000", "municipality": "vienna"}
    assert codes(request, "levy") == ["natural-gas-levy", "vienna-usage-levy"]


def test_a_code_belongs_to_one_component_in_all_worked_cases():
    results = [price_request(case["request"], load_book()) for case in CASES if "refused" not in case]
    pairs = {(line["code"], line["component"]) for result in results for line in result["lines"]}
    assert len(pairs) == len({code for code, _ in pairs if code}) > 15
