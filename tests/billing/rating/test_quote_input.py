import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from billing.management.commands import quote as command
from billing.quotes import REQUESTS
from core.refusals import InvalidInput, Refusal
from tests.billing.rating.examples import household, plant

pytestmark = pytest.mark.django_db

HOME = household(standard_volume_m3=1000)
ODD_VALUES = [None, True, [], [None], [{}], {"x": None}, "", "{x}", -1, 0, 1e308, 10**11, "1e-9999999", "NaN"]


@pytest.fixture
def run(tmp_path, monkeypatch, book):
    """What the command prints for a file of these bytes, and whether it succeeds."""
    monkeypatch.setattr(command, "load_book", lambda: book)

    def run(content):
        path, out = tmp_path / "request.json", StringIO()
        path.write_bytes(content)
        try:
            call_command("quote", str(path), stdout=out)
        except CommandError:
            return json.loads(out.getvalue().encode()), False
        return json.loads(out.getvalue().encode()), True

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding_and_spelling_is_read(run, encoding):
    charges = [{"item": "gas-admission", "price": 0, "description": "Straße"}]
    request = HOME | {"area": " Vienna", "last_day": "31.12.2016", "charges": charges}
    result, succeeded = run(json.dumps(request, ensure_ascii=False).encode(encoding))
    assert (result["gross"], succeeded) == ("363.62", True)
    assert "Admission charge: Straße" in [line["description"] for line in result["lines"]]


def test_a_list_keeps_its_order_and_fails_if_one_is_refused(run):
    results, succeeded = run(json.dumps([household("2017-01-01", "2017-01-31"), HOME, 5]).encode())
    assert [result.get("gross") or result["error"]["code"] for result in results] == [
        "no-tariff",
        "363.62",
        "invalid-input",
    ]
    assert not succeeded


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b"[1e9999999999999999999]", "not valid JSON"),
        (b'{"kind": "gas", "level": 2, "level": 3}', '"level" is given twice'),
        (rb'{"kind": "gas", "\ud800": 1}', "no such field"),
        (b" " * (2**20 + 1), "larger than 1 MB"),
    ],
    ids=["empty", "deep", "exponent", "repeated", "surrogate", "large"],
)
def test_a_bad_file_gets_an_error_in_json(run, monkeypatch, content, reason):
    monkeypatch.setattr(command, "MAX_FILE_MB", 1)
    result, succeeded = run(content)
    assert (result["error"]["code"], succeeded) == ("invalid-input", False)
    assert reason in result["error"]["message"]


@pytest.mark.parametrize(
    ("wanted", "reason"),
    [
        (household(energy=1), "energy: There is no such field"),
        (household(equipment=[{"item": "gas-pulser", "colour": 1}]), "equipment.0.colour"),
        (
            household(equipment=[{"item": "gas-pulser", "first_day": "2016-02-01", "last_day": "2016-01-31"}]),
            "0.last_day",
        ),
        (household(charges=[{"item": "gas-disconnection"}] * 101), "charges: .* 100"),
        (household(energy_kwh="1,5"), "energy_kwh: Give a number"),
        (household(last="2015-12-31"), "last_day"),
        (household(last="2021-12-31"), "at most 1830 days"),
        (household(area="bavaria"), "no network area"),
        (household(operating_volume_m3=1), "state_factor"),
        (household(last="2016-01-31", monthly_profile=[0] * 12), "not all zero"),
        (household(tariff="load-metered"), "interval_kwh"),
        (HOME | {"energy_kwh": 1}, "exactly one"),
        (plant(interval_kwh=[]), "720 intervals, not 0"),
        (plant(peaks={"2016-06-02": -1}), "interval_kwh.24"),
        (plant(contracted_capacity=0), "contracted capacity"),
        (plant(contract_first_day="2016-06-02"), "within the contract"),
        (plant(balancing_days=["2016-07-01"]), "balancing_days: 2016-07-01"),
    ],
)
def test_an_invalid_request_says_what_is_wrong(quote, wanted, reason):
    with pytest.raises(InvalidInput, match=reason):
        quote(wanted)


@pytest.mark.parametrize("field", REQUESTS["gas"]().fields)
def test_any_value_is_priced_or_refused_with_a_code(quote, field):
    def outcome(value):
        try:
            return "priced" if quote(plant(last="2016-06-01") | {field: value})["lines"] else "empty"
        except Refusal as refusal:
            return refusal.code

    assert set(map(outcome, ODD_VALUES)) <= {"priced", "invalid-input", "no-tariff", "not-eligible"}
