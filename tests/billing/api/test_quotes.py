import pytest

from billing.api.quotes import HOUSEHOLD
from tariffs.models import GasBand


def quote(api, **changes):
    return api.post("/api/v1/quotes/", HOUSEHOLD | changes, content_type="application/json")


def test_the_documented_example_is_priced(api):
    band = GasBand.objects.get(version__code="gas-2020", area__code="vienna", level=3, band="1")
    response = quote(api)
    assert response.status_code == 200
    (energy,) = (line for line in response.json()["lines"] if line["component"] == "energy")
    assert energy["amount"] == f"{band.energy_rate * 150:.2f}"


def test_a_json_number_and_a_string_give_the_same_quote(api):
    assert quote(api, energy_kwh=1234.5).json()["gross"] == quote(api, energy_kwh="1234.5").json()["gross"]


def test_an_invalid_request_names_its_fields(api):
    response = quote(api, energy_kwh="-1")
    assert (response.status_code, response.json()["error"]["code"]) == (400, "invalid-input")
    assert list(response.json()["error"]["fields"]) == ["energy_kwh"]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"first_day": "2010-01-01", "last_day": "2010-12-31"}, "no-tariff"),
        (
            {
                "tariff": "load-metered-daily",
                "last_day": "2020-01-01",
                "energy_kwh": None,
                "interval_kwh": [1] * 24,
                "contracted_capacity": 10,
            },
            "not-eligible",
        ),
    ],
)
def test_a_valid_request_that_cannot_be_priced(api, changes, code):
    request = {name: value for name, value in (HOUSEHOLD | changes).items() if value is not None}
    response = api.post("/api/v1/quotes/", request, content_type="application/json")
    assert (response.status_code, response.json()["error"]["code"]) == (422, code)
